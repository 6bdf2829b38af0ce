#include "compiler/specialising/memory.hpp"

#include <algorithm>
#include <bitset>
#include <map>
#include <random>
#include <unordered_map>

#include <fmt/core.h>

namespace hiss::compiler {
namespace {

/// One bit for each trial.
using Trials = std::bitset<1024>;

class Reach {
 public:
  Reach(const Graph& graph, std::vector<Id> roots)
      : graph_(graph), roots_(std::move(roots)), needed_(needed_for(graph.nodes(), roots_)) {}

  [[nodiscard]] const std::vector<Id>& needed() const { return needed_; }

  bool reaches_roots(Id leaf) {
    std::unordered_map<Id, Trials> felt{{leaf, Trials().set()}};
    const auto in = [&](Id id) { return felt.contains(id) ? felt[id] : Trials(); };
    for (int pass = 0; pass < 3; ++pass) {  // a loop's variables hand it on from pass to pass
      for (const Id id : needed_) {
        const Node node = graph_[id];
        if (std::ranges::none_of(node.used(), [&](Id used) { return felt.contains(used); }))
          continue;
        const auto [a, b, c] = node.operands;
        Trials here = in(a) | in(b);
        if (node.op == Op::select) here = in(a) | (truth(a) & in(b)) | (~truth(a) & in(c));
        if (node.op == Op::multiply || node.op == Op::logical_and)
          here = (in(a) & (in(b) | truth(b))) | (in(b)&truth(a));
        if (here.any()) felt[id] = here;
      }
    }
    return std::ranges::any_of(roots_, [&](Id root) { return felt.contains(root); });
  }

 private:
  /// In which trials the node is not 0.
  Trials truth(Id wanted) {
    for (; next_ < needed_.size() && needed_[next_] <= wanted; ++next_)
      truths_[needed_[next_]] = truth_of(needed_[next_]);
    return truths_[wanted];
  }

  Trials truth_of(Id id) {
    const Node node = graph_[id];
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::logical_not: return ~truths_[a];
      case Op::logical_and:
      case Op::multiply: return truths_[a] & truths_[b];
      case Op::logical_or: return truths_[a] | truths_[b];
      case Op::select: return (truths_[a] & truths_[b]) | (~truths_[a] & truths_[c]);
      case Op::less: return chance({Op::less, a, b});
      case Op::less_equal: return ~chance({Op::less, b, a});
      case Op::equal: return chance({Op::equal, a, b});
      case Op::is_static: return chance({Op::is_static, 0, 0});
      default: return id == Graph::zero ? Trials() : Trials().set();
    }
  }

  Trials chance(const std::tuple<Op, Id, Id>& comparison) {
    const auto [entry, is_new] = chances_.try_emplace(comparison);
    for (std::size_t k = 0; is_new && k < entry->second.size(); k += 64)
      entry->second = entry->second << 64 | Trials(random_());
    return entry->second;
  }

  const Graph& graph_;
  std::vector<Id> roots_, needed_;
  std::size_t next_ = 0;
  std::unordered_map<Id, Trials> truths_;
  std::map<std::tuple<Op, Id, Id>, Trials> chances_;
  std::mt19937_64 random_;
};

}  // namespace

std::vector<Remark> check_memory(const syntax::Module& module, const Inputs& inputs,
                                 Assumptions assumptions, const Trace& trace, Graph& graph) {
  constexpr int most_tried = 50;
  for (const Trace::Variable& changed : trace.changed) assumptions.remembered.insert(changed.slot);
  Network network = network_of(module, inputs, assumptions, graph);
  network.trace.fault = Graph::zero;
  Reach reach(graph, network.roots());

  std::vector<Remark> remarks;
  int tried = 0;
  for (const Id id : reach.needed()) {
    if (graph[id].op != Op::memory || (++tried <= most_tried && !reach.reaches_roots(id))) continue;
    const auto changed = std::ranges::find(trace.changed, graph[id].index, &Trace::Variable::slot);
    const syntax::Variable& variable = module.variables[changed->variable];
    remarks.push_back(
        {netlist::Severity::warning, variable.place, Graph::one,
         fmt::format(
             "'{}' may be read before it is set. hiss keeps no value from one evaluation to "
             "the next, so it then has its initial value",
             variable.name)});
  }
  return remarks;
}

}  // namespace hiss::compiler
