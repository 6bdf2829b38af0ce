// Forward differentiation of a graph, by its controls and its noise.
#pragma once

#include "compiler/ir/dependence.hpp"

namespace hiss::compiler {

struct Slope {
  Leaf by;
  Id value = Graph::zero;
};

/// A value with its slopes, which are in the order of their leaves; those that are 0 are left out.
struct Tangent {
  Id value = Graph::zero;
  std::vector<Slope> slopes;
};

/// Makes the roots' nodes again, with their slopes, where all noise is 0.
std::vector<Tangent> differentiate(Graph& graph, std::span<const Id> roots);

/// Replaces the roots by nodes that have no `slope` operation beneath them.
void expand_slopes(Graph& graph, std::span<Id> roots);

}  // namespace hiss::compiler
