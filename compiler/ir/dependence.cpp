#include "compiler/ir/dependence.hpp"

#include <algorithm>

namespace hiss::compiler {

Dependence::Dependence(const Graph& graph, std::span<const Id> needed)
    : position_(graph.nodes().size(), 0), sets_(needed.size()) {
  const auto is_leaf = [&](Id id) {
    return graph[id].op == Op::control || graph[id].op == Op::noise;
  };
  for (std::size_t k = 0; k < needed.size(); ++k) {
    position_[needed[k]] = static_cast<int>(k);
    if (is_leaf(needed[k])) leaves_.push_back({graph[needed[k]].op, graph[needed[k]].index});
  }
  std::ranges::sort(leaves_);
  leaves_.erase(std::unique(leaves_.begin(), leaves_.end()), leaves_.end());
  if (leaves_.size() > limits::variables) throw TooLarge{};

  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (const Id id : needed) {
      const Node node = graph[id];
      Set set;
      if (is_leaf(id))
        set.set(std::ranges::find(leaves_, Leaf{node.op, node.index}) - leaves_.begin());
      for (const Id operand : node.used()) set |= of(operand);
      has_grown |= std::exchange(sets_[position_[id]], set) != set;
    }
  }
}

}  // namespace hiss::compiler
