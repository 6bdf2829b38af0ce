// The shape of every expression here follows from the circuit's structure and never from its
// values, so that paths with different parameters can share a block.
#include "analysis/constraint/explicit_form.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analysis/constraint/additions.hpp"
#include "analysis/constraint/states.hpp"
#include "mna/devices/device_types.hpp"
#include "netlist/algebra.hpp"

namespace hiss::analysis::constraint {
namespace {

using mna::Pair;
using netlist::Operation;
using netlist::algebra::Term;

void add_to(Expression& sum, const Term& term) { sum = sum ? (sum + term).tree : term.tree; }

class MotionReader {
 public:
  MotionReader(const mna::Equations& equations, netlist::Netlist& netlist, std::string prefix)
      : equations_(equations), netlist_(netlist), prefix_(std::move(prefix)), states_(equations) {}

  Motion read(const Expression& g) && {
    motion_.through_time = netlist::differentiate(g, netlist::time_leaf());
    for (const Signal& signal : netlist::signals_of(g)) {
      const Expression slope = netlist::differentiate(g, netlist::signal_leaf(signal));
      if (!slope) {
        throw NotExplicit(fmt::format("the expression must be a smooth function of {}",
                                      netlist::name_of(signal, netlist_)));
      }
      RowWeights weights = states_.rate_weights(signal);
      if (const Expression rate = rate_of_held(equations_.locate(signal)))
        add_to(motion_.through_time, Term(slope) * rate);
      if (weights.by_row.empty()) continue;
      motion_.states.push_back({signal, slope});
      add_to(motion_.through_states, Term(slope) * drift_of(weights));
      weights_.push_back(std::move(weights));
    }
    if (motion_.states.empty()) throw NotExplicit("the expression reads no state of the circuit");
    read_noise();
    return std::move(motion_);
  }

 private:
  [[nodiscard]] const std::string& element_name(int element) const {
    return equations_.element(element).name;
  }

  /// The unknowns as a signal of the netlist, which `element` reads.
  Expression input(Pair unknowns, int element) {
    Signal signal{unknowns.plus, unknowns.minus};
    const int last = std::max(unknowns.plus, unknowns.minus);
    if (last >= std::ssize(equations_.netlist->node_names)) {
      const auto current = std::ranges::find(equations_.currents, unknowns.plus,
                                             [](const auto& entry) { return entry.second; });
      if (current == equations_.currents.end()) {
        throw NotExplicit(fmt::format(
            "{} acts on the states through {}, which lies inside an element; write that part out "
            "with capacitors, inductors and sources",
            element_name(element), equations_.unknowns[last].name));
      }
      signal = {.element = current->first};
    }
    motion_.drift_inputs.push_back(signal);
    return netlist::signal_leaf(signal);
  }

  /// The rate of the part of a voltage that sources hold; null if that is constant.
  Expression rate_of_held(Pair nodes) {
    Expression rate;
    for (const auto& [node, sign] : {std::pair{nodes.plus, 1.0}, {nodes.minus, -1.0}}) {
      const mna::Drive* holder = states_.holder_of(node);
      if (holder == nullptr) continue;
      const netlist::Element& source = equations_.element(holder->element);
      if (is_control(netlist_, source.name)) {
        throw NotExplicit(
            fmt::format("the control {} sets {} outright, where it should act on its rate, as "
                        "through a resistor",
                        source.name, equations_.unknowns[node].name));
      }
      if (std::get<netlist::IndependentSource>(source.kind).waveform.shape !=
          netlist::Waveform::Shape::none)
        add_to(rate, sign * call(Operation::derivative, Term(voltage_at(node))));
    }
    return rate;
  }

  Expression drift_of(const RowWeights& weights) {
    Expression drift = netlist::constant(0);
    const auto add = [&](Pair row, double factor, const Expression& value) {
      if (value) add_to(drift, weights.of(row) * factor * Term(value));
    };
    for (const mna::Coupling& term : equations_.couplings) {
      if (weights.reaches(term.row)) add(term.row, term.value, column_of(term, weights));
    }
    for (const mna::Drive& drive : equations_.drives) {
      if (weights.reaches(drive.row)) add(drive.row, drive.gain, waveform_of(drive.element));
    }
    for (const mna::Behaviour& behaviour : equations_.behaviours) {
      if (weights.reaches(behaviour.row)) add(behaviour.row, 1, law_of(behaviour));
    }
    for (const mna::DeviceInstance& device : equations_.devices) {
      if (std::ranges::none_of(mna::outputs_of(device), [&](const mna::DeviceOutput& output) {
            return weights.reaches(output.row);
          }))
        continue;
      for (const auto& [node, current] : currents_into(device)) {
        if (weights.reaches({node, 0})) add({node, 0}, 1, current);
      }
    }
    return drift;
  }

  /// What a linear term multiplies in f; null if it is no part of f.
  Expression column_of(const mna::Coupling& term, const RowWeights& weights) {
    using enum mna::Coupling::Kind;
    if (term.kind == dc_aid) return nullptr;
    if (term.kind == charge) return rate_of_held(term.column);
    if (term.kind == delayed)
      throw NotExplicit(
          fmt::format("{} acts on the states with a delay", element_name(term.element)));
    const auto level_of = [&](int unknown) {
      return weights.eliminated.contains(unknown) ? weights.eliminated.at(unknown) : 0;
    };
    const auto [plus, minus] = term.column;
    if (level_of(plus) == level_of(minus)) return input(term.column, term.element);
    Expression difference;
    for (const auto& [end, sign] : {std::pair{plus, 1.0}, {minus, -1.0}}) {
      if (end != level_of(end))
        add_to(difference, sign * Term(input({end, level_of(end)}, term.element)));
    }
    return difference;
  }

  /// The value of an independent source: its control, or else a noiseless twin's voltage.
  Expression waveform_of(int element) {
    const netlist::Element& source = equations_.element(element);
    motion_.drivers.push_back(source.name);
    if (is_control(netlist_, source.name)) {
      const auto control = std::ranges::find(netlist_.node_names, source.name + "#control");
      return voltage_at(static_cast<netlist::NodeId>(control - netlist_.node_names.begin()));
    }
    const auto [known, is_new] = waveforms_.try_emplace(element);
    if (!is_new) return known->second;
    netlist::IndependentSource twin = std::get<netlist::IndependentSource>(source.kind);
    twin.output = netlist::Output::voltage;
    const netlist::NodeId node = add_node(netlist_, prefix_ + source.name);
    netlist_.elements.push_back({.name = prefix_ + source.name,
                                 .letter = 'v',
                                 .nodes = {node, netlist::ground},
                                 .kind = twin,
                                 .noisy = false,
                                 .position = source.position});
    return known->second = voltage_at(node);
  }

  Expression law_of(const mna::Behaviour& behaviour) {
    if (behaviour.is_charge) {
      throw NotExplicit(fmt::format("the capacitance or inductance of {} is not constant",
                                    element_name(behaviour.element)));
    }
    std::vector<Expression> inputs;
    inputs.reserve(behaviour.controls.size());
    for (const Pair control : behaviour.controls)
      inputs.push_back(input(control, behaviour.element));
    const std::vector<Expression> results = mna::decompile(behaviour.program, inputs);
    for (int k = 0; k < behaviour.noise_count(); ++k)
      amplitudes_[behaviour.first_noise + k] = results[1 + inputs.size() + k];
    return results.front();
  }

  /// The currents from its nodes into a compact model, without their noise: those of a noiseless
  /// twin, whose nodes follow the model's own.
  const std::map<int, Expression>& currents_into(const mna::DeviceInstance& device) {
    const auto [known, is_new] = twin_currents_.try_emplace(device.element);
    if (!is_new) return known->second;
    motion_.devices.push_back(device.element);
    for (const int terminal : device.terminals) {
      if (terminal != 0) input({terminal, 0}, device.element);
    }
    netlist::Element twin = equations_.element(device.element);
    twin.name = prefix_ + twin.name;
    twin.noisy = false;
    std::map<int, netlist::NodeId> followers{{netlist::ground, netlist::ground}};
    for (netlist::NodeId& node : twin.nodes) {
      if (!followers.contains(node)) {
        const std::string name = twin.name + "#" + netlist_.node_names[node];
        followers[node] = add_node(netlist_, name);
        add_law(netlist_, name, followers[node], netlist::Output::voltage, voltage_at(node),
                twin.position);
        known->second[node] = -Term(netlist::signal_leaf({.element = name}));
      }
      node = followers[node];
    }
    netlist_.elements.push_back(std::move(twin));
    return known->second;
  }

  void read_noise() {
    std::map<int, std::vector<int>> by_process;
    for (int number = 0; number < std::ssize(equations_.noise); ++number) {
      const mna::NoiseSource& source = equations_.noise[number];
      Expression loading;
      for (std::size_t i = 0; i < weights_.size() && source.active; ++i) {
        if (weights_[i].reaches(source.row))
          add_to(loading, weights_[i].of(source.row) * Term(motion_.states[i].slope));
      }
      if (!loading) continue;
      if (!source.is_white()) {
        throw NotExplicit(
            fmt::format("{0} has {1} noise that is not white; switch off the noise {1}:{0}",
                        element_name(source.element), noise::name_of(source.kind)));
      }
      motion_.loadings[number] = loading;
      if (source.strength == mna::NoiseSource::Strength::constant)
        amplitudes_[number] = netlist::constant(std::sqrt(source.density));
      by_process[number - source.lead].push_back(number);
    }
    for (const auto& [first, sources] : by_process) add_process(first, sources);
  }

  void add_process(int first, const std::vector<int>& sources) {
    Motion::Process process{first, element_name(equations_.noise[first].element)};
    const bool is_known =
        std::ranges::all_of(sources, [&](int source) { return amplitudes_[source] != nullptr; });
    for (const int source : sources) {
      if (is_known) {
        add_to(process.response, Term(motion_.loadings[source]) * amplitudes_[source]);
        std::ranges::copy(netlist::signals_of(amplitudes_[source]), back_inserter(process.inputs));
      }
      for (const int other : sources) {
        const Expression curvature = along(motion_.loadings[source], equations_.noise[other].row);
        if (curvature && !is_known) {
          throw NotExplicit(fmt::format(
              "the expression must be linear in the states that the noise of {} reaches",
              process.element));
        }
        if (curvature)
          add_to(motion_.ito, 0.5 * Term(curvature) * amplitudes_[source] * amplitudes_[other]);
      }
    }
    motion_.processes.push_back(std::move(process));
  }

  /// How an expression changes as a current in that row moves the states; null if it does not.
  [[nodiscard]] Expression along(const Expression& expression, Pair row) const {
    Expression sum;
    for (std::size_t j = 0; j < weights_.size(); ++j) {
      const Expression slope =
          netlist::differentiate(expression, netlist::signal_leaf(motion_.states[j].signal));
      if (slope && weights_[j].reaches(row)) add_to(sum, weights_[j].of(row) * Term(slope));
    }
    return sum;
  }

  const mna::Equations& equations_;
  netlist::Netlist& netlist_;
  std::string prefix_;
  States states_;
  Motion motion_;
  std::vector<RowWeights> weights_;       ///< of each of the motion's states
  std::map<int, Expression> waveforms_;   ///< by element
  std::map<int, Expression> amplitudes_;  ///< by noise source, where an expression gives one
  std::map<int, std::map<int, Expression>> twin_currents_;  ///< by element and node
};

}  // namespace

bool is_control(const netlist::Netlist& netlist, const std::string& source) {
  return std::ranges::any_of(netlist.constraints, [&](const netlist::Constraint& card) {
    return card.source == source || std::ranges::count(card.cancellers, source) > 0;
  });
}

Motion motion_of(const Expression& g, const mna::Equations& equations, netlist::Netlist& netlist,
                 const std::string& prefix) {
  return MotionReader(equations, netlist, prefix).read(g);
}

}  // namespace hiss::analysis::constraint
