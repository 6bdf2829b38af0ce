// Long stretches of a model are functions of one or two earlier values, whatever the number of
// controls. So a node's change is kept as a weighted sum of the changes of a few bases, and the
// chain rule costs one product for each of those. Only when the bases grow too many is the sum
// multiplied out, and the node becomes a base itself.
#include "compiler/ir/derivatives.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "compiler/ir/rules.hpp"

namespace hiss::compiler {
namespace {

class Differentiator {
 public:
  /// If it `keeps_noise`, the result can be differentiated again.
  Differentiator(Graph& graph, std::span<const Id> roots, bool keeps_noise)
      : graph_(graph),
        roots_(roots),
        needed_(needed_for(graph.nodes(), roots)),
        dependence_(graph, needed_),
        leaf_count_(static_cast<int>(dependence_.leaves().size())),
        keeps_noise_(keeps_noise) {
    for (int leaf = 0; leaf < leaf_count_; ++leaf) bases_.push_back({{leaf, one}});
    made_.reserve(needed_.size());
    for (const Id id : needed_) {
      const Node node = graph[id];
      for (const Id operand : node.used()) ++made_[operand].uses;
      if (node.op == Op::select && node.index != 0) selects_[node.index].push_back(id);
    }
  }

  std::vector<Tangent> run() {
    graph_.start_pass();
    for (const Id id : needed_) {
      Made& made = made_[id];
      made.value = id;
      if (graph_.is_bias(id)) make(id, made);
    }
    std::vector<Tangent> tangents;
    for (const Id root : roots_) {
      Tangent& tangent = tangents.emplace_back(Tangent{made_[root].value});
      for (const auto& [leaf, slope] : by_leaves(made_[root].change))
        tangent.slopes.push_back({dependence_.leaves()[leaf], slope});
    }
    return tangents;
  }

 private:
  static constexpr Id zero = Graph::zero, one = Graph::one;

  /// Weights, in the order of their bases. The first bases are the leaves.
  using Sum = std::vector<std::pair<int, Id>>;

  struct Made {
    Id value = zero;
    Sum change;
    int uses = 0;
    bool lacks_slopes = false;  ///< because a `slope` operation lies beneath
  };

  void make(Id id, Made& made) {
    const Node node = graph_[id];
    const auto [a, b, c] = node.operands;
    made.lacks_slopes = node.op == Op::slope || std::ranges::any_of(node.used(), [&](Id operand) {
                          return made_[operand].lacks_slopes;
                        });
    switch (node.op) {
      case Op::control:
      case Op::noise:
      case Op::time:
      case Op::is_static: return make_leaf(node, made);
      case Op::slope: made.value = partial(node); return;
      case Op::carry: return begin_carry(id, made);
      case Op::repeat: made.value = close_loop(node); return;
      case Op::leave: return leave(node, made);
      case Op::select:
        align_sides(node.index);
        return choose(made_[a].value, b, c, renumbered(node.index), made);
      case Op::min:
        return choose(graph_.apply(Op::less, made_[b].value, made_[a].value), b, a, 0, made);
      case Op::max:
        return choose(graph_.apply(Op::less, made_[a].value, made_[b].value), b, a, 0, made);
      default: return chain(id, made);
    }
  }

  void make_leaf(const Node& node, Made& made) {
    const bool vanishes = node.op == Op::noise && !keeps_noise_;
    made.value = vanishes ? zero : graph_.leaf(node.op, node.index);
    if (!vanishes && node.op != Op::control) return;
    const std::vector<Leaf>& leaves = dependence_.leaves();
    made.change = {{std::ranges::find(leaves, Leaf{node.op, node.index}) - leaves.begin(), one}};
  }

  int renumbered(int old) {
    if (old == 0) return 0;
    int& number = numbers_[old];
    return number != 0 ? number : number = graph_.new_number();
  }

  /// `rule` gives the weight of each base that either sum has, from its weights in both.
  template <class Rule>
  static Sum merged(const Sum& a, const Sum& b, Rule rule) {
    Sum sum;
    for (auto first = a.begin(), second = b.begin(); first != a.end() || second != b.end();) {
      const bool is_first = second == b.end() || (first != a.end() && first->first < second->first);
      const int base = is_first ? first->first : second->first;
      const Id in_a = first != a.end() && first->first == base ? first++->second : zero;
      const Id in_b = second != b.end() && second->first == base ? second++->second : zero;
      if (const Id weight = rule(in_a, in_b); weight != zero) sum.emplace_back(base, weight);
    }
    return sum;
  }

  Sum weighted(Id by_a, const Sum& a, Id by_b, const Sum& b) {
    return merged(a, b, [&](Id in_a, Id in_b) {
      if (in_a == in_b) return graph_.multiply(graph_.add(by_a, by_b), in_a);
      const Id first = graph_.multiply(by_a, in_a);
      return graph_.add(first, graph_.multiply(by_b, in_b));
    });
  }

  Sum by_leaves(const Sum& sum) {
    Sum slopes;
    for (const auto& [base, weight] : sum) slopes = weighted(one, slopes, weight, bases_[base]);
    return slopes;
  }

  Sum as_base(Sum slopes) {
    if (slopes.size() < 2) return slopes;
    bases_.push_back(std::move(slopes));
    return {{bases_.size() - 1, one}};
  }

  void chain(Id id, Made& made) {
    const Node node = graph_[id];
    const Made none;
    const Made& a = made_[node.operands[0]];
    const Made& b = arity_of(node.op) > 1 ? made_[node.operands[1]] : none;
    made.value = graph_.apply(node.op, a.value, b.value);
    if (a.change.empty() && b.change.empty()) return;
    const auto [by_a, by_b] = partials_of(node.op, a.value, b.value, made.value, graph_);
    made.change = weighted(by_a, a.change, by_b, b.change);
    // Each user of a sum would multiply it out again.
    const std::size_t most = made.uses > 1 ? 1 : 2;
    if (made.change.size() > most ||
        (made.change.size() > 1 && made.change.size() >= dependence_.of(id).count()))
      made.change = as_base(by_leaves(made.change));
  }

  /// A base that only one side has may be NaN where the other is taken, so it needs a select too.
  [[nodiscard]] static bool have_same_bases(const Sum& a, const Sum& b) {
    return std::ranges::equal(a, b, {}, &Sum::value_type::first, &Sum::value_type::first);
  }

  /// What a branch's selects take must be made before the first of them, to be skipped with it.
  void align_sides(int branch) {
    const auto selects = selects_.extract(branch);
    if (!selects) return;
    for (const Id id : selects.mapped()) {
      const Sum& a = made_[graph_[id].operands[1]].change;
      const Sum& b = made_[graph_[id].operands[2]].change;
      if (have_same_bases(a, b)) continue;
      by_leaves(a);
      by_leaves(b);
    }
  }

  void choose(Id condition, Id yes, Id no, int branch, Made& made) {
    const Made &a = made_[yes], &b = made_[no];
    const auto select = [&](Id first, Id second) {
      return graph_.select(condition, first, second, branch);
    };
    made.value = select(a.value, b.value);
    if (have_same_bases(a.change, b.change)) {
      made.change = merged(a.change, b.change, select);
    } else {
      const Sum first = by_leaves(a.change);
      made.change = as_base(merged(first, by_leaves(b.change), select));
    }
  }

  /// A slope of a slope has to wait for the next pass.
  Id partial(const Node& node) {
    const Made& of = made_[node.operands[0]];
    if (of.lacks_slopes) return graph_.apply(Op::slope, of.value, zero, node.index);
    Id sum = zero;
    for (const auto& [leaf, slope] : by_leaves(of.change)) {
      const Ends ends = Graph::ends_of({Op::control, dependence_.leaves()[leaf].index});
      if (ends.plus == node.index) sum = graph_.add(sum, slope);
      if (ends.minus == node.index) sum = graph_.subtract(sum, slope);
    }
    return sum;
  }

  static Id slope_by(const Sum& slopes, int leaf) {
    const auto found = std::ranges::find(slopes, leaf, &Sum::value_type::first);
    return found == slopes.end() ? zero : found->second;
  }

  void begin_carry(Id id, Made& made) {
    const Node node = graph_[id];
    std::vector<std::pair<Id, Sum>>& carries = carries_[node.index];
    // The first carry only counts the passes. No other node may come between it and the rest.
    const bool is_counter = carries.empty();
    for (Id next = id;
         is_counter && graph_[next].op == Op::carry && graph_[next].index == node.index; ++next)
      by_leaves(made_[graph_[next].operands[0]].change);

    const int loop = renumbered(node.index);
    const Sum first = by_leaves(made_[node.operands[0]].change);
    made.value = graph_.carry(loop, made_[node.operands[0]].value);
    Sum slopes;
    for (int leaf = 0; leaf < leaf_count_ && !is_counter; ++leaf) {
      if (dependence_.of(id)[leaf] &&
          (dependence_.leaves()[leaf].op == Op::control || !keeps_noise_))
        slopes.emplace_back(leaf, graph_.carry(loop, slope_by(first, leaf)));
    }
    carries.emplace_back(id, slopes);
    made.change = as_base(std::move(slopes));
  }

  Id close_loop(const Node& repeat) {
    for (const auto& [carry, slopes] : carries_[repeat.index]) {
      const Made& next = made_[graph_[carry].operands[1]];
      graph_.set_next(made_[carry].value, next.value);
      const Sum next_slopes = by_leaves(next.change);
      for (const auto& [leaf, slope] : slopes) graph_.set_next(slope, slope_by(next_slopes, leaf));
    }
    return graph_.apply(Op::repeat, made_[repeat.operands[0]].value,
                        made_[repeat.operands[1]].value, renumbered(repeat.index));
  }

  void leave(const Node& node, Made& made) {
    const Id repeat = made_[node.operands[1]].value;
    const Made& carry = made_[node.operands[0]];
    const auto left = [&](Id id, Id = zero) { return graph_.apply(Op::leave, id, repeat); };
    made.value = left(carry.value);
    made.lacks_slopes |= made_[graph_[node.operands[0]].operands[1]].lacks_slopes;
    made.change = as_base(merged(by_leaves(carry.change), {}, left));
  }

  Graph& graph_;
  std::span<const Id> roots_;
  std::vector<Id> needed_;
  Dependence dependence_;
  int leaf_count_;
  bool keeps_noise_;
  std::unordered_map<Id, Made> made_;
  std::vector<Sum> bases_;  ///< each by the leaves
  std::unordered_map<int, int> numbers_;
  std::unordered_map<int, std::vector<Id>> selects_;  ///< by branch
  std::unordered_map<int, std::vector<std::pair<Id, Sum>>>
      carries_;  ///< by loop, with their slopes
};

}  // namespace

std::vector<Tangent> differentiate(Graph& graph, std::span<const Id> roots) {
  return Differentiator(graph, roots, false).run();
}

void expand_slopes(Graph& graph, std::span<Id> roots) {
  constexpr int highest_order = 4;
  const auto is_slope = [&](Id id) { return graph[id].op == Op::slope; };
  for (int order = 1; std::ranges::any_of(needed_for(graph.nodes(), roots), is_slope); ++order) {
    if (order > highest_order) throw TooLarge{};
    std::ranges::transform(Differentiator(graph, roots, true).run(), roots.begin(),
                           &Tangent::value);
  }
}

}  // namespace hiss::compiler
