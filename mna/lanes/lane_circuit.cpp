#include "mna/lanes/lane_circuit.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>

#include "mna/devices/device_types.hpp"
#include "mna/lanes/controls.hpp"
#include "mna/lanes/noise_columns.hpp"
#include "numeric/disjoint_sets.hpp"

namespace hiss::mna {
namespace {

using numeric::lane_count;
using numeric::SparsePattern;
using Entry = SparsePattern::Entry;

/// A current or charge of a device or an expression, as far as the patterns care.
struct Stamp {
  bool is_charge = false;
  Pair row;
  std::vector<int> columns;
};

Stamp stamp_of(const Behaviour& behaviour) {
  Stamp stamp{behaviour.is_charge, behaviour.row, {}};
  for (std::size_t k = 0; k < behaviour.controls.size(); ++k) {
    if (behaviour.program.results[1 + k] < 0) continue;
    stamp.columns.insert(stamp.columns.end(),
                         {behaviour.controls[k].plus, behaviour.controls[k].minus});
  }
  return stamp;
}

bool is_noise(const DeviceOutput& output) {
  return output.kind == DeviceOutput::Kind::noise || output.kind == DeviceOutput::Kind::flicker;
}

Stamp stamp_of(const DeviceOutput& output) {
  return {output.kind == DeviceOutput::Kind::charge, output.row, output.columns};
}

class Layout {
 public:
  Layout(LaneCircuit& circuit, std::span<const Pair> observed, bool merges_noise)
      : circuit_(circuit), equations_(circuit.equations()) {
    find_ties(observed);
    build_operators();
    build_patterns();
    intensity_slots_ = lay_out_noise(circuit, merges_noise);
    wire_devices();
    wire_behaviours();
    circuit.controls = controls_of(equations_, [this](int unknown) { return is_free(unknown); });
  }

 private:
  void find_ties(std::span<const Pair> observed) {
    std::vector<int> readers(circuit_.size(), 0);
    const auto read = [&](Pair column) { ++readers[column.plus], ++readers[column.minus]; };
    for (const Pair signal : observed) read(signal);
    for (const Coupling& coupling : equations_.couplings) read(coupling.column);
    for (const Behaviour& behaviour : equations_.behaviours)
      std::ranges::for_each(behaviour.controls, read);
    for (const DeviceInstance& device : equations_.devices) {
      for (const int terminal : device.terminals) ++readers[terminal];
    }

    circuit_.row_of.resize(circuit_.size());
    std::iota(circuit_.row_of.begin(), circuit_.row_of.end(), 0);
    tie_current_.assign(circuit_.size(), 0);
    for (int k = 0; k < std::ssize(equations_.drives); ++k) {
      const Drive& drive = equations_.drives[k];
      if ((drive.held.plus == 0) == (drive.held.minus == 0)) continue;
      const int node = drive.held.plus + drive.held.minus;
      circuit_.ties.push_back({node, k, drive.held.plus != 0 ? 1.0 : -1.0});
      tie_current_[node] = drive.row.minus;
      if (readers[drive.row.minus] == 1) circuit_.row_of[node] = 0;  // its own incidence only
    }
  }

  [[nodiscard]] bool is_free(int unknown) const {
    return unknown != 0 && tie_current_[unknown] == 0;
  }

  /// `couplings_of(equations)` gives the terms of one lane.
  template <class Source>
  LinearOperator make_operator(Source couplings_of) {
    const auto for_each_entry = [&](int lane, auto function) {
      couplings_of(circuit_.equations(lane), [&](Pair rows, Pair columns, double value) {
        for (const auto& [row, row_sign] : {std::pair{rows.plus, 1.0}, {rows.minus, -1.0}}) {
          for (const auto& [column, sign] :
               {std::pair{columns.plus, row_sign}, {columns.minus, -row_sign}}) {
            const bool is_wanted = circuit_.row_of[row] != 0 || column == tie_current_[row];
            if (column != 0 && is_wanted) function(row, column, sign * value);
          }
        }
      });
    };
    std::vector<Entry> entries;
    for_each_entry(0, [&](int row, int column, double) { entries.emplace_back(row, column); });
    LinearOperator result{SparsePattern(circuit_.size(), entries)};
    result.values = numeric::Coefficients(result.pattern.entry_count(), circuit_.varied);
    for (int lane = 0; lane < circuit_.distinct_lanes(); ++lane) {
      for_each_entry(lane, [&](int row, int column, double value) {
        result.values.at(result.pattern.slot(row, column), lane) += value;
      });
    }
    return result;
  }

  LinearOperator operator_of(Coupling::Kind first, Coupling::Kind second) {
    return make_operator([=](const Equations& equations, auto add) {
      for (const Coupling& term : equations.couplings) {
        if (term.kind == first || term.kind == second) add(term.row, term.column, term.value);
      }
    });
  }

  LinearOperator operator_of(const std::vector<Preset>& presets) {
    std::vector<bool> is_preset(circuit_.size(), false);
    for (const Preset& preset : presets) is_preset[preset.unknown] = true;
    return diagonal([&](int unknown) { return is_preset[unknown]; });
  }

  template <class Predicate>
  LinearOperator diagonal(Predicate includes) {
    return make_operator([&](const Equations&, auto add) {
      for (int k = 0; k < circuit_.size(); ++k) {
        if (is_free(k) && includes(k)) add({k, 0}, {k, 0}, 1.0);
      }
    });
  }

  void build_operators() {
    using enum Coupling::Kind;
    circuit_.conductance = operator_of(conductance, incidence);
    circuit_.capacitance = operator_of(charge, charge);
    circuit_.at_dc = operator_of(dc_aid, delayed);
    circuit_.pins = operator_of(equations_.pinned);
    circuit_.guesses = operator_of(equations_.guesses);
    circuit_.shunts =
        diagonal([&](int k) { return equations_.unknowns[k].kind == Unknown::Kind::voltage; });
    circuit_.lags = make_operator([&](const Equations&, auto add) {
      for (const Edge& edge : equations_.edges) {
        const char letter = equations_.element(edge.element).letter;
        if (edge.current != 0 && (letter == 'b' || letter == 'e' || letter == 'h'))
          add({edge.current, 0}, edge.nodes, 1.0);
      }
    });
  }

  void build_patterns() {
    const std::array operators{&circuit_.conductance, &circuit_.capacitance, &circuit_.at_dc,
                               &circuit_.shunts,      &circuit_.lags,        &circuit_.pins,
                               &circuit_.guesses};
    std::vector<Entry> entries{{0, 0}};
    for (const LinearOperator* one : operators) {
      one->pattern.for_each([&](int row, int column, int) { entries.emplace_back(row, column); });
    }

    numeric::DisjointSets groups(circuit_.size());
    for (const LaneCircuit::Tie& tie : circuit_.ties) groups.join(tie.node, 0);
    for (const Coupling& term : equations_.couplings) {
      if (term.kind == Coupling::Kind::charge) groups.join(term.row.plus, term.row.minus);
    }

    std::vector<Entry> charge_entries;
    circuit_.jacobian_is_constant = equations_.devices.empty();
    const auto add = [&](const Stamp& stamp) {
      if (stamp.is_charge) groups.join(stamp.row.plus, stamp.row.minus);
      circuit_.has_nonlinear_charge |= stamp.is_charge;
      for_each_entry(stamp, [&](int row, int column) {
        if (row == 0) return;
        entries.emplace_back(row, column);
        if (stamp.is_charge) charge_entries.emplace_back(row, column);
        circuit_.jacobian_is_constant = false;
      });
    };
    for (const DeviceInstance& device : equations_.devices) {
      for (const DeviceOutput& output : outputs_of(device)) {
        if (!is_noise(output)) add(stamp_of(output));
      }
    }
    for (const Behaviour& behaviour : equations_.behaviours) add(stamp_of(behaviour));

    circuit_.jacobian = SparsePattern(circuit_.size(), entries);
    circuit_.nonlinear_capacitance = SparsePattern(circuit_.size(), charge_entries);
    for (LinearOperator* one : operators) {
      one->pattern.for_each([&](int row, int column, int) {
        one->jacobian_slots.push_back(circuit_.jacobian.slot(row, column));
      });
    }
    for (int row = 0; row < circuit_.size(); ++row)
      circuit_.constraint_of.push_back(groups.find(row));
  }

  /// In the order of the wiring list; row 0 stands for an entry that is not wanted.
  template <class Function>
  void for_each_entry(const Stamp& stamp, Function function) const {
    for (const int column : stamp.columns) {
      for (const int row : {stamp.row.plus, stamp.row.minus})
        function(is_free(column) ? circuit_.row_of[row] : 0, column);
    }
  }

  void wire(const Stamp& stamp, std::vector<int>& wiring) const {
    wiring.insert(wiring.end(),
                  {circuit_.row_of[stamp.row.plus], circuit_.row_of[stamp.row.minus]});
    for_each_entry(stamp, [&](int row, int column) {
      wiring.push_back(row == 0 ? -1 : circuit_.jacobian.slot(row, column));
      if (stamp.is_charge)
        wiring.push_back(row == 0 ? -1 : circuit_.nonlinear_capacitance.slot(row, column));
    });
  }

  /// Appends a device's constants as packs, and returns where they start.
  int store_constants(std::size_t device, std::vector<double>& store) const {
    const int offset = static_cast<int>(store.size());
    const int width = circuit_.kernels.pack_width;
    for (int first = 0; first < (circuit_.varied ? lane_count : width); first += width) {
      for (std::size_t k = 0; k < equations_.devices[device].constants.size(); ++k) {
        for (int lane = first; lane < first + width; ++lane)
          store.push_back(circuit_.equations(lane).devices[device].constants[k]);
      }
    }
    return offset;
  }

  void wire_devices() {
    for (int type = 0; type < std::ssize(device_types()); ++type) {
      LaneCircuit::DeviceGroup group{type};
      std::vector<double> store;
      std::map<std::vector<double>, int>
          offsets;  // equal devices share constants, and so the cache
      for (std::size_t k = 0; k < equations_.devices.size(); ++k) {
        const DeviceInstance& device = equations_.devices[k];
        if (device.type != type) continue;
        const auto [known, is_new] = offsets.try_emplace(device.constants);
        if (is_new || circuit_.varied) known->second = store_constants(k, store);
        group.wiring.insert(group.wiring.end(), {known->second, device.starts_off ? 1 : 0});
        group.wiring.insert(group.wiring.end(), device.terminals.begin(), device.terminals.end());
        int source = device.first_noise;
        for (const DeviceOutput& output : outputs_of(device)) {
          is_noise(output) ? group.wiring.push_back(intensity_slots_[source++])
                           : wire(stamp_of(output), group.wiring);
        }
        ++group.count;
      }
      if (group.count == 0) continue;
      group.constants.resize(store.size() / lane_count + 1);
      for (std::size_t k = 0; k < store.size(); ++k)
        group.constants[k / lane_count].lane[k % lane_count] = store[k];
      circuit_.devices.push_back(std::move(group));
    }
  }

  void wire_behaviours() {
    for (std::size_t k = 0; k < equations_.behaviours.size(); ++k) {
      const Behaviour& behaviour = equations_.behaviours[k];
      const auto first_slot = intensity_slots_.begin() + behaviour.first_noise;
      LaneCircuit::BehaviourWiring wired{{first_slot, first_slot + behaviour.noise_count()},
                                         {behaviour.program.constants.size(), circuit_.varied}};
      wire(stamp_of(behaviour), wired.wiring);
      for (int lane = 0; lane < circuit_.distinct_lanes(); ++lane) {
        const std::vector<double>& constants =
            circuit_.equations(lane).behaviours[k].program.constants;
        for (std::size_t j = 0; j < constants.size(); ++j)
          wired.constants.at(j, lane) = constants[j];
      }
      circuit_.behaviours.push_back(std::move(wired));
    }
  }

  LaneCircuit& circuit_;
  const Equations& equations_;

  std::vector<int> tie_current_;      ///< for a tied node, the current of its source; else 0
  std::vector<int> intensity_slots_;  ///< of each noise source
};

}  // namespace

LaneCircuit::LaneCircuit(LaneEquations lane_equations, std::span<const Pair> observed,
                         bool merges_noise)
    : lanes(std::move(lane_equations)), varied(lanes.size() > 1) {
  const Layout layout(*this, observed, merges_noise);
}

}  // namespace hiss::mna
