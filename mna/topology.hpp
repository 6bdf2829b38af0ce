// What the circuit's graph says before any equation is solved.
#pragma once

#include <string>
#include <vector>

#include "mna/equations.hpp"

namespace hiss::mna {

/// Element numbers.
using ElementGroup = std::vector<int>;

struct Topology {
  /// Each group of nodes that has no path to ground for direct current.
  std::vector<std::vector<int>> floating_nodes;
  /// Loops of capacitors with at least one voltage source; each makes the index 2.
  std::vector<ElementGroup> capacitor_loops;
  /// Cutsets of inductors and current sources; each with an inductor makes the index 2.
  std::vector<ElementGroup> inductor_cutsets;
  /// Cutsets of current sources alone, which leave a voltage undefined.
  std::vector<ElementGroup> source_cutsets;
};

/// Of loops and cutsets, the first hundred of each kind.
Topology topology_of(const Equations& equations);

/// Refuses loops of voltage sources. Gives floating nodes and shorted inductors the small terms
/// without which the equations would be singular, and warns of each.
void make_solvable(Equations& equations, netlist::Diagnostics& diagnostics);

std::vector<std::string> names_of(const ElementGroup& group, const Equations& equations);

}  // namespace hiss::mna
