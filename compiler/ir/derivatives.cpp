#include "compiler/ir/derivatives.hpp"

#include <algorithm>
#include <numbers>

namespace hiss::compiler {
namespace {

constexpr Id zero = Graph::zero, one = Graph::one;

class Differentiator {
 public:
  /// If it `keeps_noise`, the result can be differentiated again.
  Differentiator(Graph& graph, std::span<const Id> roots, bool keeps_noise)
      : graph_(graph),
        needed_(needed_for(graph.nodes(), roots)),
        dependence_(graph, needed_),
        keeps_noise_(keeps_noise) {}

  std::unordered_map<Id, Tangent> run() {
    graph_.start_pass();
    tangents_.reserve(needed_.size());
    for (const Id id : needed_) {
      Tangent tangent = graph_.is_bias(id) ? tangent_of(id) : Tangent{id};
      std::erase_if(tangent.slopes, [](const Slope& slope) { return slope.value == zero; });
      tangents_[id] = std::move(tangent);
    }
    return std::move(tangents_);
  }

 private:
  Tangent tangent_of(Id id) {
    const Node node = graph_[id];
    if (node.op != Op::carry) {
      const bool is_late =
          node.op == Op::slope || std::ranges::any_of(node.used(), [&](Id operand) {
            return lacks_slopes_.contains(operand);
          });
      if (is_late) lacks_slopes_.insert(id);
    }
    switch (node.op) {
      case Op::control: return {graph_.leaf(node.op, node.index), {{{node.op, node.index}, one}}};
      case Op::noise:
        if (keeps_noise_) return {graph_.leaf(node.op, node.index)};
        return {zero, {{{node.op, node.index}, one}}};
      case Op::time:
      case Op::is_static: return {graph_.leaf(node.op)};
      case Op::slope: return {partial(node)};
      case Op::carry: return begin_carry(id, node);
      case Op::repeat: return {close_loop(node)};
      case Op::leave: return leave(node);
      case Op::select: {
        const Id condition = tangents_[node.operands[0]].value;
        return choose(condition, tangents_[node.operands[1]], tangents_[node.operands[2]],
                      branch_for(node.index));
      }
      default:
        return arity_of(node.op) == 1
                   ? chain(node.op, tangents_[node.operands[0]])
                   : combine(node.op, tangents_[node.operands[0]], tangents_[node.operands[1]]);
    }
  }

  int branch_for(int old) {
    if (old == 0) return 0;
    int& number = numbers_[old];
    return number != 0 ? number : number = graph_.new_number();
  }

  /// `rule(da, db)` gives the slope by each leaf that either depends on.
  template <class Rule>
  static Tangent merged(Id value, const Tangent& a, const Tangent& b, Rule rule) {
    Tangent result{value};
    auto first = a.slopes.begin(), second = b.slopes.begin();
    while (first != a.slopes.end() || second != b.slopes.end()) {
      const Leaf by =
          second == b.slopes.end() || (first != a.slopes.end() && first->by < second->by)
              ? first->by
              : second->by;
      const Id da = first != a.slopes.end() && first->by == by ? first++->value : zero;
      const Id db = second != b.slopes.end() && second->by == by ? second++->value : zero;
      result.slopes.push_back({by, rule(da, db)});
    }
    return result;
  }

  Tangent weighted(Id value, const Tangent& a, Id by_a, const Tangent& b, Id by_b) {
    return merged(value, a, b, [&](Id da, Id db) {
      const Id first = graph_.multiply(by_a, da);
      return graph_.add(first, graph_.multiply(by_b, db));
    });
  }

  Tangent choose(Id condition, const Tangent& a, const Tangent& b, int branch) {
    return merged(graph_.select(condition, a.value, b.value, branch), a, b,
                  [&](Id da, Id db) { return graph_.select(condition, da, db, branch); });
  }

  Tangent chain(Op op, const Tangent& a) {
    const Id value = graph_.apply(op, a.value);
    if (a.slopes.empty()) return {value};
    return weighted(value, a, derivative(op, a.value, value), {}, zero);
  }

  /// Of y = op(x). Where it is infinite and the value is not, it is capped, so that a factor of 0
  /// further on still gives 0.
  Id derivative(Op op, Id x, Id y) {
    Graph& g = graph_;
    const auto inverse = [&](Id a) { return g.divide(one, a); };
    const auto square = [&](Id a) { return g.multiply(a, a); };
    const auto root = [&](Id a) { return g.apply(Op::sqrt, a); };
    switch (op) {
      case Op::negate: return g.literal(-1);
      case Op::abs: return g.select(g.apply(Op::less, x, zero), g.literal(-1), one);
      case Op::sqrt: return g.divide(g.literal(0.5), g.apply(Op::max, y, g.literal(1e-100)));
      case Op::exp: return g.apply(Op::min, y, g.literal(1e300));
      case Op::log: return inverse(x);
      case Op::tanh: return g.subtract(one, square(y));
      case Op::log10: return g.divide(g.literal(std::numbers::log10e), x);
      case Op::log1p: return inverse(g.add(one, x));
      case Op::expm1: return g.add(one, y);
      case Op::sin: return g.apply(Op::cos, x);
      case Op::cos: return g.negate(g.apply(Op::sin, x));
      case Op::tan: return g.add(one, square(y));
      case Op::asin: return inverse(root(g.subtract(one, square(x))));
      case Op::acos: return g.negate(derivative(Op::asin, x, y));
      case Op::atan: return inverse(g.add(one, square(x)));
      case Op::sinh: return g.apply(Op::cosh, x);
      case Op::cosh: return g.apply(Op::sinh, x);
      case Op::asinh: return inverse(root(g.add(square(x), one)));
      case Op::acosh: return inverse(root(g.subtract(square(x), one)));
      case Op::atanh: return inverse(g.subtract(one, square(x)));
      default: return zero;
    }
  }

  Tangent combine(Op op, const Tangent& a, const Tangent& b) {
    Graph& g = graph_;
    if (op == Op::min) return choose(g.apply(Op::less, b.value, a.value), b, a, 0);
    if (op == Op::max) return choose(g.apply(Op::less, a.value, b.value), b, a, 0);
    const Id y = g.apply(op, a.value, b.value);
    switch (op) {
      case Op::add:
      case Op::subtract: return merged(y, a, b, [&](Id da, Id db) { return g.apply(op, da, db); });
      case Op::multiply:
        if (&a == &b) return weighted(y, a, g.add(a.value, a.value), {}, zero);
        return weighted(y, a, b.value, b, a.value);
      case Op::divide: {
        const Id inverse = g.divide(one, b.value);
        const Id by_b = g.negate(g.apply(Op::min, g.multiply(y, inverse), g.literal(1e300)));
        return weighted(y, a, inverse, b, by_b);
      }
      case Op::power: {
        const Id is_zero = g.apply(Op::equal, a.value, zero);
        const Id by_a = g.multiply(b.value, g.divide(y, a.value));
        const Id by_b = g.multiply(y, g.apply(Op::log, a.value));
        const Id at_zero = g.select(is_zero, g.apply(Op::equal, b.value, one), by_a);
        return weighted(y, a, at_zero, b, g.select(is_zero, zero, by_b));
      }
      case Op::atan2: {
        const Id first = g.multiply(a.value, a.value);
        const Id size =
            g.apply(Op::max, g.add(first, g.multiply(b.value, b.value)), g.literal(1e-300));
        const Id by_a = g.divide(b.value, size);
        return weighted(y, a, by_a, b, g.negate(g.divide(a.value, size)));
      }
      case Op::remainder:
        return weighted(y, a, one, b, g.negate(g.apply(Op::quotient, a.value, b.value)));
      default: return {y};
    }
  }

  /// A slope of a slope has to wait for the next pass.
  Id partial(const Node& node) {
    const Tangent& of = tangents_[node.operands[0]];
    if (lacks_slopes_.contains(node.operands[0]))
      return graph_.apply(Op::slope, of.value, zero, node.index);
    Id sum = zero;
    for (const auto& [by, slope] : of.slopes) {
      const Ends ends = Graph::ends_of({by.op, by.index});
      if (ends.plus == node.index) sum = graph_.add(sum, slope);
      if (ends.minus == node.index) sum = graph_.subtract(sum, slope);
    }
    return sum;
  }

  static Id slope_by(const Tangent& tangent, Leaf by) {
    const auto found = std::ranges::find(tangent.slopes, by, &Slope::by);
    return found == tangent.slopes.end() ? zero : found->value;
  }

  Tangent begin_carry(Id id, const Node& node) {
    const int loop = branch_for(node.index);
    const Tangent& first = tangents_[node.operands[0]];
    if (lacks_slopes_.contains(node.operands[0])) lacks_slopes_.insert(id);
    Tangent tangent{graph_.carry(loop, first.value)};
    // The first carry only counts the passes.
    const bool is_counter = carries_[node.index].empty();
    carries_[node.index].push_back(id);
    for (std::size_t k = 0; k < dependence_.leaves().size() && !is_counter; ++k) {
      const Leaf by = dependence_.leaves()[k];
      if (dependence_.of(id)[k] && (by.op == Op::control || !keeps_noise_))
        tangent.slopes.push_back({by, graph_.carry(loop, slope_by(first, by))});
    }
    return tangent;
  }

  Id close_loop(const Node& repeat) {
    for (const Id carry : carries_[repeat.index]) {
      const Tangent& next = tangents_[graph_[carry].operands[1]];
      graph_.set_next(tangents_[carry].value, next.value);
      for (const auto& [by, slope] : tangents_[carry].slopes)
        graph_.set_next(slope, slope_by(next, by));
    }
    return graph_.apply(Op::repeat, tangents_[repeat.operands[0]].value,
                        tangents_[repeat.operands[1]].value, branch_for(repeat.index));
  }

  Tangent leave(const Node& node) {
    const Id repeat = tangents_[node.operands[1]].value;
    const Tangent& carry = tangents_[node.operands[0]];
    return merged(graph_.apply(Op::leave, carry.value, repeat), carry, {},
                  [&](Id slope, Id) { return graph_.apply(Op::leave, slope, repeat); });
  }

  Graph& graph_;
  std::vector<Id> needed_;
  Dependence dependence_;
  bool keeps_noise_;
  std::unordered_map<Id, Tangent> tangents_;
  std::unordered_set<Id> lacks_slopes_;  ///< because a `slope` operation lies beneath
  std::unordered_map<int, int> numbers_;
  std::unordered_map<int, std::vector<Id>> carries_;  ///< by loop
};

}  // namespace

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

std::unordered_map<Id, Tangent> differentiate(Graph& graph, std::span<const Id> roots) {
  return Differentiator(graph, roots, false).run();
}

void expand_slopes(Graph& graph, std::span<Id> roots) {
  constexpr int highest_order = 4;
  const auto is_slope = [&](Id id) { return graph[id].op == Op::slope; };
  for (int order = 1; std::ranges::any_of(needed_for(graph.nodes(), roots), is_slope); ++order) {
    if (order > highest_order) throw TooLarge{};
    const auto tangents = Differentiator(graph, roots, true).run();
    for (Id& root : roots) root = tangents.at(root).value;
  }
}

}  // namespace hiss::compiler
