// Which controls and noise the nodes of a graph depend on.
#pragma once

#include <bitset>

#include "compiler/ir/graph.hpp"
#include "compiler/limits.hpp"

namespace hiss::compiler {

/// A control or a noise, as the leaf of a graph has it.
struct Leaf {
  Op op = Op::control;
  int index = 0;

  auto operator<=>(const Leaf&) const = default;  // NOLINT(modernize-use-nullptr): it sees a 0 here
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

}  // namespace hiss::compiler
