// Forward differentiation of a graph, by its controls and its noise.
#pragma once

#include <bitset>
#include <unordered_map>

#include "compiler/ir/graph.hpp"
#include "compiler/limits.hpp"

namespace hiss::compiler {

/// A control or a noise, as the leaf of a graph has it.
struct Leaf {
  Op op = Op::control;
  int index = 0;

  auto operator<=>(const Leaf&) const = default;
};

/// Which leaves the nodes depend on, by any way at all.
class Dependence {
 public:
  using Set = std::bitset<limits::variables>;

  /// `needed` must hold the operands of all its nodes. Throws TooLarge for too many leaves.
  Dependence(const Graph& graph, std::span<const Id> needed);

  [[nodiscard]] const std::vector<Leaf>& leaves() const { return leaves_; }
  /// Bit k stands for leaf k.
  [[nodiscard]] const Set& of(Id id) const { return sets_[position_[id]]; }

 private:
  std::vector<Leaf> leaves_;
  std::vector<int> position_;
  std::vector<Set> sets_;
};

struct Slope {
  Leaf by;
  Id value = Graph::zero;
};

/// A value with its slopes, which are in the order of their leaves; those that are 0 are left out.
struct Tangent {
  Id value = Graph::zero;
  std::vector<Slope> slopes;
};

/// Makes the roots' nodes again, each followed by its slopes, where all noise is 0. Gives the
/// tangent of each node that was needed.
std::unordered_map<Id, Tangent> differentiate(Graph& graph, std::span<const Id> roots);

/// Replaces the roots by nodes that have no `slope` operation beneath them.
void expand_slopes(Graph& graph, std::span<Id> roots);

}  // namespace hiss::compiler
