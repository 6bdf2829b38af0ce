#include "mna/lanes/structure.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "compiler/lanes/kernel.hpp"
#include "mna/devices/device_types.hpp"
#include "mna/lanes/noise_columns.hpp"
#include "numeric/disjoint_sets.hpp"

namespace hiss::mna {
namespace {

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
  Layout(Structure& structure, const Equations& equations)
      : structure_(structure), equations_(equations) {}

  void find_ties(std::span<const Pair> observed) {
    std::vector<int> readers(structure_.size, 0);
    const auto read = [&](Pair column) { ++readers[column.plus], ++readers[column.minus]; };
    for (const Pair signal : observed) read(signal);
    for (const Coupling& coupling : equations_.couplings) read(coupling.column);
    for (const Behaviour& behaviour : equations_.behaviours)
      std::ranges::for_each(behaviour.controls, read);
    for (const DeviceInstance& device : equations_.devices) {
      for (const int terminal : device.terminals) ++readers[terminal];
    }

    structure_.row_of.resize(structure_.size);
    std::iota(structure_.row_of.begin(), structure_.row_of.end(), 0);
    structure_.tie_current.assign(structure_.size, 0);
    for (int k = 0; k < std::ssize(equations_.drives); ++k) {
      const Drive& drive = equations_.drives[k];
      if ((drive.held.plus == 0) == (drive.held.minus == 0)) continue;
      const int node = drive.held.plus + drive.held.minus;
      structure_.ties.push_back({node, k, drive.held.plus != 0 ? 1.0 : -1.0});
      structure_.tie_current[node] = drive.row.minus;
      if (readers[drive.row.minus] == 1) structure_.row_of[node] = 0;  // its own incidence only
    }
  }

  void build_patterns() {
    std::vector<Entry> entries{{0, 0}};
    for (const LinearTerms terms : all_linear_terms) {
      std::vector<Entry> own;
      structure_.for_each_entry(
          terms, equations_, [&](int row, int column, double) { own.emplace_back(row, column); });
      structure_.operators.at(static_cast<std::size_t>(terms)).pattern = {structure_.size, own};
      entries.insert(entries.end(), own.begin(), own.end());
    }

    numeric::DisjointSets groups(structure_.size);
    for (const Structure::Tie& tie : structure_.ties) groups.join(tie.node, 0);
    for (const Coupling& term : equations_.couplings) {
      if (term.kind == Coupling::Kind::charge) groups.join(term.row.plus, term.row.minus);
    }

    std::vector<Entry> charge_entries;
    structure_.jacobian_is_constant = equations_.devices.empty();
    const auto add = [&](const Stamp& stamp) {
      if (stamp.is_charge) groups.join(stamp.row.plus, stamp.row.minus);
      structure_.has_nonlinear_charge |= stamp.is_charge;
      for_each_slope(stamp, [&](int row, int column) {
        if (row == 0) return;
        entries.emplace_back(row, column);
        if (stamp.is_charge) charge_entries.emplace_back(row, column);
        structure_.jacobian_is_constant = false;
      });
    };
    for (const DeviceInstance& device : equations_.devices) {
      for (const DeviceOutput& output : outputs_of(device)) {
        if (!is_noise(output)) add(stamp_of(output));
      }
    }
    for (const Behaviour& behaviour : equations_.behaviours) add(stamp_of(behaviour));

    structure_.jacobian = SparsePattern(structure_.size, entries);
    structure_.nonlinear_capacitance = SparsePattern(structure_.size, charge_entries);
    for (OperatorShape& shape : structure_.operators) {
      shape.pattern.for_each([&](int row, int column, int) {
        shape.jacobian_slots.push_back(structure_.jacobian.slot(row, column));
      });
    }
    for (int row = 0; row < structure_.size; ++row)
      structure_.constraint_of.push_back(groups.find(row));
  }

  void list_currents() {
    std::vector<int>& starts = structure_.currents.starts;
    starts.assign(structure_.size + 1, 0);
    structure_.for_each_current(equations_, [&](int row, Pair, double) { ++starts[row + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    structure_.currents.terms.resize(starts.back());
    std::vector<int> next = starts;
    structure_.for_each_current(equations_, [&](int row, Pair column, double) {
      structure_.currents.terms[next[row]++] = {column.plus, column.minus};
    });
  }

  /// The built-in types come first, and then each kernel in the order of its first use.
  void wire_devices() {
    std::vector<Structure::DeviceGroup>& groups = structure_.devices;
    for (int type = 0; type < std::ssize(device_types()); ++type) groups.push_back({type});
    std::unordered_map<const compiler::Kernel*, int> group_of;
    for (int k = 0; k < std::ssize(equations_.devices); ++k) {
      const DeviceInstance& device = equations_.devices[k];
      if (device.kernel && group_of.emplace(device.kernel.get(), groups.size()).second)
        groups.push_back({.type = device.type, .kernel = device.kernel});
      Structure::DeviceGroup& group =
          groups[device.kernel ? group_of[device.kernel.get()] : device.type];
      group.members.push_back(k);
      if (device.kernel) {
        group.compiled.push_back(wire_compiled(device));
        continue;
      }
      group.wiring.add_terminals(device.terminals);
      int source = device.first_noise;
      for (const DeviceOutput& output : outputs_of(device)) {
        is_noise(output) ? group.wiring.add_intensity(intensity_slot(source++))
                         : wire(stamp_of(output), group.wiring);
      }
    }
    std::erase_if(groups,
                  [](const Structure::DeviceGroup& group) { return group.members.empty(); });
  }

  void wire_behaviours() {
    for (const Behaviour& behaviour : equations_.behaviours) {
      Wiring& wiring = structure_.behaviours.emplace_back();
      for (int k = 0; k < behaviour.noise_count(); ++k)
        wiring.add_intensity(intensity_slot(behaviour.first_noise + k));
      wire(stamp_of(behaviour), wiring);
    }
  }

 private:
  [[nodiscard]] int intensity_slot(int source) const {
    const int column = structure_.column_of_source[source];
    return column < 0 ? no_slot : structure_.noise[column].slot;
  }

  /// In the order of the wiring; row 0 stands for a slope that is not wanted.
  template <class Function>
  void for_each_slope(const Stamp& stamp, Function function) const {
    for (const int column : stamp.columns) {
      for (const int row : {stamp.row.plus, stamp.row.minus})
        function(structure_.is_free(column) ? structure_.row_of[row] : 0, column);
    }
  }

  void wire(const Stamp& stamp, Wiring& wiring) const {
    wiring.add_rows({structure_.row_of[stamp.row.plus], structure_.row_of[stamp.row.minus]});
    for_each_slope(stamp, [&](int row, int column) {
      SlopeSlots slots;
      if (row != 0) slots.jacobian = structure_.jacobian.slot(row, column);
      if (row != 0 && stamp.is_charge)
        slots.capacitance = structure_.nonlinear_capacitance.slot(row, column);
      wiring.add_slope(stamp.is_charge, slots);
    });
  }

  [[nodiscard]] CompiledWiring wire_compiled(const DeviceInstance& device) const {
    using compiler::Program;
    const Program& program = device.kernel->program();
    CompiledWiring wiring{device.terminals};
    for (const int terminal : device.terminals) wiring.rows.push_back(structure_.row_of[terminal]);
    for (const Program::Sum& sum : program.rows) {
      const int row = wiring.rows[sum.row];
      if (row == 0) continue;
      if (sum.of_currents != Program::none) wiring.currents.push_back({sum.of_currents, row});
      if (sum.of_charges != Program::none) wiring.charges.push_back({sum.of_charges, row});
    }
    for (const Program::Sum& sum : program.entries) {
      const int row = wiring.rows[sum.row], column = device.terminals[sum.column];
      if (row == 0 || !structure_.is_free(column)) continue;
      const int slot = structure_.jacobian.slot(row, column);
      if (sum.of_currents != Program::none) wiring.conductances.push_back({sum.of_currents, slot});
      if (sum.of_charges != Program::none)
        wiring.capacitances.push_back(
            {sum.of_charges, slot, structure_.nonlinear_capacitance.slot(row, column)});
    }
    for (int number = device.first_noise; const Program::Source& source : program.sources) {
      for (int k = 0; k < std::ssize(source.rows); ++k) {
        if (const int slot = intensity_slot(number++); slot != no_slot)
          wiring.intensities.push_back({source.first_result + k, slot});
      }
    }
    return wiring;
  }

  Structure& structure_;
  const Equations& equations_;
};

}  // namespace

Structure::Structure(const Equations& equations, std::span<const Pair> observed,
                     ParallelNoise parallel_noise)
    : size(equations.size()) {
  Layout layout(*this, equations);
  layout.find_ties(observed);
  layout.build_patterns();
  layout.list_currents();
  lay_out_noise(equations, parallel_noise, *this);
  layout.wire_devices();
  layout.wire_behaviours();
}

}  // namespace hiss::mna
