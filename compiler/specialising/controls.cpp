#include "compiler/specialising/controls.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::compiler {
namespace {

using Role = Network::Part::Role;

/// How some values depend on the controls.
struct Bends {
  std::set<Ends> nonlinear;
  std::set<Ends> factors;  ///< linear in each, but multiplied by another
};

Bends bends_of(const std::vector<Id>& roots, const Graph& graph) {
  const std::vector<Id> needed = needed_for(graph.nodes(), roots);
  const Dependence dependence(graph, needed);
  Dependence::Set nonlinear, factors;
  for (const Id id : needed) {
    const Node node = graph[id];
    const auto [a, b, c] = node.operands;
    if (node.op == Op::multiply) {
      nonlinear |= dependence.of(a) & dependence.of(b);
      if (dependence.of(a).any() && dependence.of(b).any()) factors |= dependence.of(id);
    } else if (node.op == Op::select) {
      nonlinear |= dependence.of(a);
    } else if (node.op != Op::control && node.op != Op::negate && node.op != Op::add &&
               node.op != Op::subtract) {
      nonlinear |= dependence.of(id);
    }
  }
  Bends bends;
  for (std::size_t k = 0; k < dependence.leaves().size(); ++k) {
    const Ends ends = Graph::ends_of({Op::control, dependence.leaves()[k].index});
    if (nonlinear[k]) bends.nonlinear.insert(ends);
    if (factors[k]) bends.factors.insert(ends);
  }
  return bends;
}

/// For each control, the largest gain from it to an argument, where the parameters alone set that.
std::map<Ends, Id> gains_of(std::span<const Tangent> arguments, Graph& graph) {
  std::map<Ends, Id> gains;
  for (const Tangent& argument : arguments) {
    for (const auto& [by, slope] : argument.slopes) {
      if (by.op != Op::control || graph.is_bias(slope)) continue;
      Id& gain = gains[Graph::ends_of({by.op, by.index})];
      gain = graph.apply(Op::max, gain, graph.apply(Op::abs, slope));
    }
  }
  return gains;
}

}  // namespace

std::vector<Id> steep_arguments(std::span<const Id> roots, const Graph& graph) {
  std::vector<Id> arguments;
  for (const Id id : needed_for(graph.nodes(), roots)) {
    const Op op = graph[id].op;
    const bool has_scale = op == Op::exp || op == Op::tanh || (op >= Op::expm1 && op <= Op::asinh);
    if (has_scale && graph.is_bias(id)) arguments.push_back(graph[id].operands[0]);
  }
  return arguments;
}

std::map<Ends, ControlFacts> study_controls(const std::vector<LinearisedPart>& parts,
                                            std::span<const Tangent> arguments, const Trace& trace,
                                            const syntax::Module& module, const Inputs& inputs,
                                            Graph& graph) {
  constexpr double charge_over_boltzmann = 11604.5;  // K/V
  constexpr double thermal_curvature = 0.1;          // 1/K: a current that doubles in 3.5 K
  constexpr double longest_voltage_step = 0.3, longest_temperature_step = 10;
  std::vector<Id> all, potentials, amplitudes;
  std::set<Ends> sloped;
  for (const auto& [part, value, charge] : parts) {
    all.insert(all.end(), {value.value, charge.value});
    if (part.role == Role::potential_law || part.role == Role::switch_law)
      potentials.push_back(value.value);
    for (const Tangent* tangent : {&value, &charge}) {
      for (const auto& [by, slope] : tangent->slopes) {
        if (by.op == Op::control) sloped.insert(Graph::ends_of({by.op, by.index}));
        if (by.op == Op::noise && by.index >= 0) amplitudes.push_back(slope);
      }
    }
  }
  const Bends bends = bends_of(all, graph);
  const std::set<Ends> in_potentials = bends_of(potentials, graph).nonlinear;
  std::map<Ends, Id> gains = gains_of(arguments, graph);
  // Nothing in a semiconductor is steeper than exp(qV/kT).
  const Id steepest = graph.divide(graph.literal(charge_over_boltzmann),
                                   environment(syntax::Environment::temperature, inputs, graph));

  std::map<Ends, ControlFacts> found;
  // Noise is taken from the last iterate, so what it depends on must have come to rest there.
  for (const Id id : needed_for(graph.nodes(), amplitudes)) {
    if (graph[id].op == Op::control)
      found[Graph::ends_of(graph[id])].curvature = graph.literal(INFINITY);
  }
  for (const Ends ends : bends.factors) found.try_emplace(ends, ControlFacts{false, Graph::one});
  for (const Ends ends : bends.nonlinear) {
    const auto is_of = [&](std::string_view access) {
      if (ends.plus >= std::ssize(module.nets)) return false;
      const auto& discipline = module.nets[ends.plus].discipline;
      return discipline && discipline->potential == access;
    };
    ControlFacts& facts = found[ends] = {true, graph.literal(INFINITY)};
    if (is_of("Temp")) {
      facts.curvature = graph.literal(thermal_curvature);
      facts.longest_step = longest_temperature_step;
    } else if (is_of("V")) {
      facts.longest_step = longest_voltage_step;
      // An error in a source of potential is the node's at once, and a pure switch has no slope.
      if (!in_potentials.contains(ends) && sloped.contains(ends))
        facts.curvature =
            graph.multiply(graph.literal(0.5), graph.apply(Op::max, steepest, gains[ends]));
      const auto junction = std::ranges::find(trace.junctions, ends, &Trace::Junction::ends);
      if (junction != trace.junctions.end()) facts.junction = *junction;
    }
  }
  return found;
}

}  // namespace hiss::compiler
