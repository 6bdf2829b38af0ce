#include "compiler/ir/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "compiler/limits.hpp"

namespace hiss::compiler {
namespace {

constexpr int ends_shift = 16;
static_assert(limits::unknowns < (1 << (ends_shift - 1)));

std::uint32_t hash_of(const Node& node) {
  std::uint64_t hash = std::bit_cast<std::uint64_t>(node.value) + static_cast<unsigned>(node.op);
  for (const Id word : {node.index, node.operands[0], node.operands[1], node.operands[2]})
    hash = (std::rotl(hash, 29) ^ static_cast<std::uint32_t>(word)) * 0x9e3779b97f4a7c15;
  return static_cast<std::uint32_t>(hash >> 32);
}

bool commutes(Op op) {
  return op == Op::add || op == Op::multiply || op == Op::equal || op == Op::logical_and ||
         op == Op::logical_or;
}

}  // namespace

Graph::Graph() {
  rehash(1024);
  literal(0);
  literal(1);
}

Id Graph::append(const Node& node, Stage stage, double value) {
  if (nodes_.size() - pass_start_ > limits::steps) throw TooLarge{};
  nodes_.push_back(node);
  stages_.push_back(stage);
  values_.push_back(value);
  return static_cast<Id>(nodes_.size()) - 1;
}

Id Graph::intern(const Node& node, Stage stage, double value) {
  if (2 * table_count_ > table_.size()) rehash(4 * table_.size());
  const std::uint32_t hash = hash_of(node);
  for (std::size_t at = hash;; ++at) {
    Entry& entry = table_[at & (table_.size() - 1)];
    if (entry.id >= 0 && (entry.hash != hash || nodes_[entry.id] != node)) continue;
    if (entry.id < 0) {
      entry = {append(node, stage, value), hash};
      ++table_count_;
    }
    return entry.id;
  }
}

/// Nodes of the bias from earlier passes are dropped.
void Graph::rehash(std::size_t size) {
  table_count_ = 0;
  for (const Entry entry : std::exchange(table_, std::vector<Entry>(size))) {
    if (entry.id < 0 || (entry.id < pass_start_ && is_bias(entry.id))) continue;
    std::size_t at = entry.hash;
    while (table_[at & (size - 1)].id >= 0) ++at;
    table_[at & (size - 1)] = entry;
    ++table_count_;
  }
}

void Graph::start_pass() {
  pass_start_ = static_cast<Id>(nodes_.size());
  rehash(table_.size());
}

Id Graph::literal(double value) {
  // NaN equals nothing, so it stands as the operation that makes it.
  if (std::isnan(value)) return intern({Op::divide, 0, {zero, zero}}, Stage::fixed, value);
  return intern({.value = value + 0.0}, Stage::literal, value + 0.0);
}

Id Graph::input(int index, double value, bool varies) {
  return intern({Op::input, index}, varies ? Stage::varying : Stage::fixed, value);
}

Id Graph::leaf(Op op, int index) { return intern({op, index}, Stage::bias); }

Id Graph::control(Ends ends) {
  if (ends.plus == ends.minus) return zero;
  if (ends.plus < ends.minus) return negate(control({ends.minus, ends.plus}));
  return leaf(Op::control, ends.plus << ends_shift | ends.minus);
}

Ends Graph::ends_of(const Node& control) {
  return {control.index >> ends_shift, control.index & ((1 << ends_shift) - 1)};
}

Id Graph::carry(int loop, Id first) { return append({Op::carry, loop, {first}}, Stage::bias, 0); }

double Graph::decide(Id id) {
  if (stages_[id] != Stage::literal && decided_.insert(id).second) decisions_.push_back(id);
  return values_[id];
}

bool Graph::is(Id id, double value) {
  if (stages_[id] == Stage::literal) return values_[id] == value;
  return stages_[id] == Stage::fixed && decide(apply(Op::equal, id, literal(value))) != 0;
}

Id Graph::truth(Id a) {
  return gives_truth(nodes_[a].op) ? a : apply(Op::logical_not, apply(Op::equal, a, zero));
}

Id Graph::apply(Op op, Id a, Id b, int index) {
  // The operand that is known sooner comes first.
  if (commutes(op) && std::pair(stages_[b], b) < std::pair(stages_[a], a)) std::swap(a, b);
  const Stage stage = op >= Op::carry ? Stage::bias : std::max(stages_[a], stages_[b]);
  if (op == Op::slope && stage != Stage::bias) return zero;
  if (stage == Stage::literal) return literal(compute(op, values_[a], values_[b]));
  if (const std::optional<Id> folded = fold(op, a, b)) return *folded;
  return intern({op, index, {a, b}}, stage,
                stage == Stage::bias ? 0 : compute(op, values_[a], values_[b]));
}

Id Graph::select(Id condition, Id a, Id b, int branch) {
  if (a == b) return a;
  if (stages_[condition] <= Stage::fixed) return decide(truth(condition)) != 0 ? a : b;
  condition = truth(condition);
  if (nodes_[condition].op == Op::logical_not &&
      gives_truth(nodes_[nodes_[condition].operands[0]].op))
    return select(nodes_[condition].operands[0], b, a, branch);
  const auto is_same_choice = [&](Id side) {
    return nodes_[side].op == Op::select && nodes_[side].operands[0] == condition;
  };
  if (is_same_choice(a)) return select(condition, nodes_[a].operands[1], b, branch);
  if (is_same_choice(b)) return select(condition, a, nodes_[b].operands[2], branch);
  if (a == one && b == zero) return condition;
  const Stage stage = std::max({stages_[condition], stages_[a], stages_[b]});
  return intern({Op::select, stage == Stage::bias ? branch : 0, {condition, a, b}}, stage,
                compute(Op::select, values_[condition], values_[a], values_[b]));
}

std::optional<Id> Graph::fold(Op op, Id a, Id b) {
  const Node first = nodes_[a];
  switch (op) {
    case Op::negate:
      if (first.op == Op::negate) return first.operands[0];
      break;
    case Op::logical_not:
      if (first.op == Op::logical_not) return truth(first.operands[0]);
      break;
    case Op::logical_and:
    case Op::logical_or:
      if (stages_[a] > Stage::fixed || (stages_[a] == Stage::fixed && !is_bias(b))) break;
      if (is(a, 0)) return op == Op::logical_and ? zero : truth(b);
      return op == Op::logical_and ? truth(b) : one;
    case Op::less:
    case Op::less_equal:
    case Op::equal: return fold_flag(op, a, b);
    case Op::power: return fold_power(a, b);
    default: return fold_arithmetic(op, a, b);
  }
  return std::nullopt;
}

std::optional<Id> Graph::fold_arithmetic(Op op, Id a, Id b) {
  const Node first = nodes_[a], second = nodes_[b];
  switch (op) {
    case Op::add:
      if (a == zero) return b;
      if (second.op == Op::negate) return subtract(a, second.operands[0]);
      if (first.op == Op::negate) return subtract(b, first.operands[0]);
      break;
    case Op::subtract:
      if (b == zero) return a;
      if (a == zero) return negate(b);
      if (second.op == Op::negate) return add(a, second.operands[0]);
      // V(a) - V(b) is V(a, b), which is what Newton's steps must be limited in.
      if (first.op == Op::control && second.op == Op::control &&
          ends_of(first).minus == ends_of(second).minus) {
        return control({ends_of(first).plus, ends_of(second).plus});
      }
      break;
    case Op::multiply:
      if (a == zero || (stages_[b] > Stage::fixed && is(a, 0))) return zero;
      if (a == one) return b;
      if (stages_[a] == Stage::literal && values_[a] == -1) return negate(b);
      if (first.op == Op::negate) return negate(multiply(first.operands[0], b));
      if (second.op == Op::negate) return negate(multiply(a, second.operands[0]));
      // Constant factors meet at set-up.
      if (!is_bias(a) && is_bias(b) && second.op == Op::multiply && !is_bias(second.operands[0]))
        return multiply(multiply(a, second.operands[0]), second.operands[1]);
      break;
    case Op::divide:
      if (b == one) return a;
      // A quotient costs many products, and slopes need the reciprocal anyway.
      if (a != one && (is_bias(a) || is_bias(b))) return multiply(a, divide(one, b));
      break;
    default: break;
  }
  return std::nullopt;
}

std::optional<Id> Graph::fold_power(Id base, Id exponent) {
  constexpr double most_factors = 16;
  if (!is_bias(base) || stages_[exponent] > Stage::fixed) return std::nullopt;
  const Id halves = multiply(literal(2), exponent);
  const Id is_simple =
      apply(Op::logical_and, apply(Op::equal, halves, apply(Op::floor, halves)),
            apply(Op::less_equal, apply(Op::abs, exponent), literal(most_factors)));
  if (decide(is_simple) == 0) return std::nullopt;
  const auto count = static_cast<int>(decide(halves));
  Id product = count % 2 != 0 ? apply(Op::sqrt, base) : one;
  for (int rest = std::abs(count) / 2; rest != 0; rest /= 2, base = multiply(base, base)) {
    if (rest % 2 != 0) product = multiply(product, base);
  }
  return count < 0 ? divide(one, product) : product;
}

/// Models note a condition in a flag, as in `sign = v < 0 ? -1 : 1`, and test that later.
std::optional<Id> Graph::fold_flag(Op op, Id a, Id b) {
  const bool is_first = stages_[b] == Stage::literal;
  if (!is_first && stages_[a] != Stage::literal) return std::nullopt;
  const Id flag = is_first ? a : b;
  const auto [condition, yes, no] =
      gives_truth(nodes_[flag].op) ? std::array{flag, one, zero} : nodes_[flag].operands;
  if (condition != flag && nodes_[flag].op != Op::select) return std::nullopt;
  if (stages_[yes] != Stage::literal || stages_[no] != Stage::literal) return std::nullopt;
  const auto compare = [&](Id side) { return is_first ? apply(op, side, b) : apply(op, a, side); };
  if (compare(yes) == compare(no)) return compare(yes);
  return compare(yes) == one ? condition : apply(Op::logical_not, condition);
}

}  // namespace hiss::compiler
