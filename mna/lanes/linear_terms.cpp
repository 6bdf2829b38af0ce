#include "mna/lanes/linear_terms.hpp"

#include <cmath>

#include "numeric/disjoint_sets.hpp"

namespace hiss::mna {
namespace {

/// The groups of nodes that all but semiconductors and smaller conductances join.
numeric::DisjointSets held_together(const Equations& equations, double least_conductance) {
  numeric::DisjointSets held(equations.size());
  for (const Edge& edge : equations.edges) {
    if (edge.kind != Edge::Kind::resistive && edge.kind != Edge::Kind::current_source)
      held.join(edge.nodes.plus, edge.nodes.minus);
  }
  for (const Coupling& term : equations.couplings) {
    const bool conducts = term.kind == Coupling::Kind::conductance && term.row == term.column &&
                          std::abs(term.value) > least_conductance;
    if (conducts) held.join(term.row.plus, term.row.minus);
  }
  for (const Edge& edge : equations.edges) {
    if (edge.kind == Edge::Kind::resistive &&
        (edge.current != 0 || equations.element(edge.element).letter == 't'))
      held.join(edge.nodes.plus, edge.nodes.minus);
  }
  return held;
}

std::vector<bool> loose_nodes(const Equations& equations) {
  // Models make their noise with resistors of up to a gigaohm, but use teraohms as mere dividers.
  constexpr double at_devices = 1e-6, within_models = 1e-10;  // S
  std::vector<bool> is_loose(equations.size(), false);
  numeric::DisjointSets held = held_together(equations, within_models);
  for (int node = 0; const std::string& name : equations.netlist->node_names) {
    is_loose[node] = name.find('.') != std::string::npos && held.find(node) != held.find(0);
    ++node;
  }
  held = held_together(equations, at_devices);
  for (const DeviceInstance& device : equations.devices) {
    for (const int node : device.terminals) is_loose[node] = held.find(node) != held.find(0);
  }
  return is_loose;
}

}  // namespace

void for_each_term(LinearTerms terms, const Equations& equations,
                   const std::function<bool(int)>& is_free,
                   const std::function<void(Pair row, Pair column, double value)>& add) {
  using Kind = Coupling::Kind;
  const auto couplings = [&](Kind first, Kind second) {
    for (const Coupling& term : equations.couplings) {
      if (term.kind == first || term.kind == second) add(term.row, term.column, term.value);
    }
  };
  const auto diagonal = [&](const auto& includes) {
    for (int k = 0; k < equations.size(); ++k) {
      if (is_free(k) && includes(k)) add({k, 0}, {k, 0}, 1.0);
    }
  };
  const auto presets = [&](const std::vector<Preset>& list) {
    std::vector<bool> is_preset(equations.size(), false);
    for (const Preset& preset : list) is_preset[preset.unknown] = true;
    diagonal([&](int unknown) { return is_preset[unknown]; });
  };

  switch (terms) {
    case LinearTerms::conductance: return couplings(Kind::conductance, Kind::incidence);
    case LinearTerms::capacitance: return couplings(Kind::charge, Kind::charge);
    case LinearTerms::at_dc: return couplings(Kind::dc_aid, Kind::delayed);
    case LinearTerms::pins: return presets(equations.pinned);
    case LinearTerms::guesses: return presets(equations.guesses);
    case LinearTerms::shunts:
      return diagonal([&](int k) { return equations.unknowns[k].kind == Unknown::Kind::voltage; });
    case LinearTerms::stand_ins: {
      // Every node has its entry, so that the pattern does not depend on values.
      const std::vector<bool> is_loose = loose_nodes(equations);
      for (int k = 0; k < equations.size(); ++k) {
        if (is_free(k) && equations.unknowns[k].kind == Unknown::Kind::voltage)
          add({k, 0}, {k, 0}, is_loose[k] ? 1 : 0);
      }
      return;
    }
    case LinearTerms::lags:
      for (const Edge& edge : equations.edges) {
        const char letter = equations.element(edge.element).letter;
        if (edge.current != 0 && (letter == 'b' || letter == 'e' || letter == 'h'))
          add({edge.current, 0}, edge.nodes, 1.0);
      }
  }
}

}  // namespace hiss::mna
