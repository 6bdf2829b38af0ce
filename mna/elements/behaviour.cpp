#include "mna/elements/behaviour.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

namespace hiss::mna {
namespace {

using netlist::constant;
using netlist::Expression;
using netlist::ExpressionNode;
using netlist::make;
using netlist::Operation;

/// Replaces ddt(u) and idt(u) by unknowns y, with the rows du/dt - y = 0 and dy/dt - u = 0.
Expression without_states(const Site& site, const Expression& root) {
  return netlist::transform(root, [&](const Expression& node) {
    if (node->operation == Operation::derivative) {
      const Pair state{site.add_unknown("ddt", Unknown::Kind::internal), 0};
      site.couple(Coupling::Kind::incidence, state, state, -1);
      add_behaviour(site, {state, node->operands[0], true});
      return leaf_of(state);
    }
    if (node->operation == Operation::integral)
      return add_integral(site, node->operands[0], node->operands[1]->value);
    return node;
  });
}

/// Replaces each signal by the variable of its place in `controls`.
Expression in_variables(const Equations& equations, const Expression& root,
                        std::vector<Pair>& controls) {
  return netlist::transform(root, [&](const Expression& node) {
    if (node->operation != Operation::signal) return node;
    const Pair control = equations.locate(node->signal);
    const auto index = static_cast<int>(std::ranges::find(controls, control) - controls.begin());
    if (index == std::ssize(controls)) controls.push_back(control);
    return netlist::variable(index);
  });
}

/// Which variables stand under an operation that is not linear in them.
std::vector<bool> nonlinear_variables(const Expression& root, std::size_t count) {
  std::unordered_set<const ExpressionNode*> varying;
  std::vector<const ExpressionNode*> pending;
  netlist::transform(root, [&](const Expression& node) {
    const auto varies = [&](const Expression& operand) { return varying.contains(operand.get()); };
    if (node->operation == Operation::variable) varying.insert(node.get());
    if (std::ranges::none_of(node->operands, varies)) return node;
    varying.insert(node.get());
    if (!is_linear_in(*node, varies)) pending.push_back(node.get());
    return node;
  });

  std::vector<bool> result(count, false);
  while (!pending.empty()) {
    const ExpressionNode* node = pending.back();
    pending.pop_back();
    if (varying.erase(node) == 0) continue;
    if (node->operation == Operation::variable) result[node->index] = true;
    for (const Expression& operand : node->operands) pending.push_back(operand.get());
  }
  return result;
}

/// Adds a source for each noise call, and returns their amplitudes.
std::vector<Expression> add_noise_calls(const Site& site, const Law& law, const Expression& root,
                                        int first_variable) {
  int next_variable = first_variable;
  const Expression with_processes = netlist::transform(root, [&](const Expression& node) {
    if (!is_noise(node->operation)) return node;
    NoiseSource source{
        .row = law.row, .kind = law.white_kind, .strength = NoiseSource::Strength::amplitude};
    Expression density = node->operands[0];
    if (density->operation == Operation::constant && density->value < 0) {
      site.error("a noise density must not be negative");
    }
    if (node->operation == Operation::white_noise) {
      density = make(Operation::multiply, {constant(0.5), density});  // to two-sided
    } else {
      const double exponent = node->operands[1]->value;
      if (!(exponent > 0 && exponent <= 2)) site.error("a flicker exponent must be in (0, 2]");
      source.kind = noise::Kind::flicker;
      source.process = noise::Flicker{exponent};
    }
    if (law.is_charge) site.error("noise cannot stand inside ddt() or a charge");
    site.add_noise(source);
    const Expression amplitude = make(Operation::sqrt, {make(Operation::abs, {density})});
    return make(Operation::multiply, {amplitude, netlist::variable(next_variable++)});
  });

  std::vector<Expression> amplitudes;
  for (int k = first_variable; k < next_variable; ++k) {
    const Expression slope = netlist::differentiate(with_processes, netlist::variable(k));
    amplitudes.push_back(
        netlist::transform(slope ? slope : constant(0), [&](const Expression& node) {
          const bool is_process =
              node->operation == Operation::variable && node->index >= first_variable;
          return is_process ? constant(0) : node;
        }));
  }
  return amplitudes;
}

}  // namespace

Expression leaf_of(Pair pair) { return netlist::signal_leaf({pair.plus, pair.minus, {}}); }

Pair add_value(const Site& site, const Expression& value) {
  const Pair unknown{site.add_unknown("input", Unknown::Kind::internal), 0};
  site.couple(Coupling::Kind::incidence, unknown, unknown, 1);
  add_behaviour(site, {{0, unknown.plus}, value});
  return unknown;
}

Expression add_integral(const Site& site, const Expression& rate, double start) {
  const Pair state{site.add_unknown("idt", Unknown::Kind::internal), 0};
  site.couple(Coupling::Kind::charge, state, state, integral_weight);
  site.equations().pinned.push_back({state.plus, start});
  add_behaviour(site,
                {{0, state.plus}, make(Operation::multiply, {constant(integral_weight), rate})});
  return leaf_of(state);
}

void add_behaviour(const Site& site, const Law& law) {
  Equations& equations = site.equations();
  Behaviour behaviour{.element = site.number(), .row = law.row, .is_charge = law.is_charge};
  const Expression whole =
      in_variables(equations, without_states(site, law.expression), behaviour.controls);
  const int control_count = static_cast<int>(behaviour.controls.size());

  const Expression drift = netlist::transform(
      whole, [](const Expression& node) { return is_noise(node->operation) ? constant(0) : node; });
  behaviour.is_nonlinear = nonlinear_variables(drift, control_count);

  std::vector<Expression> results{drift};
  for (int k = 0; k < control_count; ++k) {
    results.push_back(netlist::differentiate(drift, netlist::variable(k)));
  }
  behaviour.first_noise = static_cast<int>(equations.noise.size());
  for (Expression& amplitude : add_noise_calls(site, law, whole, control_count)) {
    results.push_back(std::move(amplitude));
  }
  behaviour.program = compile(results, control_count);
  equations.behaviours.push_back(std::move(behaviour));
}

}  // namespace hiss::mna
