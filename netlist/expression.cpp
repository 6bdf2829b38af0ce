// Builds, rebuilds and evaluates expression trees.
#include "netlist/expression.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <stdexcept>
#include <tuple>
#include <unordered_map>

namespace hiss::netlist {
namespace {

Expression share(ExpressionNode node) {
  return std::make_shared<const ExpressionNode>(std::move(node));
}

double guarded(Operation operation, double x, double y) {
  constexpr double almost_zero = 1e-32;
  constexpr double almost_one = 1 - std::numeric_limits<double>::epsilon();
  switch (operation) {
    case Operation::negate: return -x;
    case Operation::abs: return std::abs(x);
    case Operation::sign: return x == 0 ? 0 : std::copysign(1.0, x);
    case Operation::floor: return std::floor(x);
    case Operation::ceil: return std::ceil(x);
    case Operation::sqrt: return std::sqrt(std::max(x, 0.0));
    case Operation::exp:
      return x > exp_limit ? std::exp(exp_limit) * (1 + x - exp_limit) : std::exp(x);
    case Operation::log: return std::log(std::max(x, std::numeric_limits<double>::min()));
    case Operation::sin: return std::sin(x);
    case Operation::cos: return std::cos(x);
    case Operation::tan: return std::tan(x);
    case Operation::asin: return std::asin(std::clamp(x, -1.0, 1.0));
    case Operation::acos: return std::acos(std::clamp(x, -1.0, 1.0));
    case Operation::atan: return std::atan(x);
    case Operation::sinh: return std::sinh(x);
    case Operation::cosh: return std::cosh(x);
    case Operation::tanh: return std::tanh(x);
    case Operation::asinh: return std::asinh(x);
    case Operation::acosh: return std::acosh(std::max(x, 1.0));
    case Operation::atanh: return std::atanh(std::clamp(x, -almost_one, almost_one));
    case Operation::add: return x + y;
    case Operation::subtract: return x - y;
    case Operation::multiply: return x * y;
    case Operation::divide: return x / (y == 0 ? almost_zero : y);
    case Operation::power: return std::pow(x == 0 && y < 0 ? almost_zero : std::abs(x), y);
    case Operation::atan2: return std::atan2(x, y);
    case Operation::min: return std::min(x, y);
    case Operation::max: return std::max(x, y);
    case Operation::less: return x < y ? 1 : 0;
    case Operation::less_equal: return x <= y ? 1 : 0;
    case Operation::equal: return x == y ? 1 : 0;
    default: throw std::invalid_argument("the operation is no function of one or two numbers");
  }
}

/// The value of an operation, with `value_of` giving that of an operand.
template <class ValueOf>
double combine(Operation operation, const std::vector<Expression>& operands, ValueOf&& value_of) {
  const double first = value_of(operands[0]);
  if (operation == Operation::select) return value_of(operands[first != 0 ? 1 : 2]);
  return apply(operation, first, operands.size() > 1 ? value_of(operands[1]) : 0);
}

struct Rebuilder {
  const std::function<Expression(const Expression&)>& replace;
  std::unordered_map<const ExpressionNode*, Expression> done;

  Expression operator()(const Expression& node) {
    if (const auto found = done.find(node.get()); found != done.end()) return found->second;
    std::vector<Expression> operands;
    operands.reserve(node->operands.size());
    for (const Expression& operand : node->operands) operands.push_back((*this)(operand));
    const bool unchanged = operands == node->operands;
    Expression rebuilt = replace(unchanged ? node : make(node->operation, std::move(operands)));
    return done[node.get()] = std::move(rebuilt);
  }
};

struct TreeValue {
  const std::function<double(const ExpressionNode&)>& leaf;
  std::unordered_map<const ExpressionNode*, double> shared;

  double operator()(const Expression& node) {
    if (node->operation == Operation::constant) return node->value;
    if (node->operands.empty()) return leaf(*node);
    // A node with one owner is reached once, so plain trees are evaluated without allocating.
    if (node.use_count() == 1) return combine(node->operation, node->operands, *this);
    if (const auto found = shared.find(node.get()); found != shared.end()) return found->second;
    const double value = combine(node->operation, node->operands, *this);
    return shared[node.get()] = value;
  }
};

}  // namespace

Expression constant(double value) { return share({.value = value}); }

Expression time_leaf() { return share({.operation = Operation::time}); }

Expression signal_leaf(Signal signal) {
  return share({.operation = Operation::signal, .signal = std::move(signal)});
}

Expression variable(int index) { return share({.operation = Operation::variable, .index = index}); }

Expression make(Operation operation, std::vector<Expression> operands) {
  bool folds = !has_state(operation);
  int depth = 0;
  for (const Expression& operand : operands) {
    folds = folds && operand->operation == Operation::constant;
    depth = std::max(depth, operand->depth + 1);
  }
  if (folds) {
    return constant(combine(operation, operands, [](const Expression& x) { return x->value; }));
  }
  return share({.operation = operation, .operands = std::move(operands), .depth = depth});
}

bool is_linear_in(const ExpressionNode& node,
                  const std::function<bool(const Expression&)>& varies) {
  switch (node.operation) {
    case Operation::negate:
    case Operation::add:
    case Operation::subtract: return true;
    case Operation::multiply: return !std::ranges::all_of(node.operands, varies);
    case Operation::divide: return !varies(node.operands[1]);
    case Operation::select: return !varies(node.operands[0]);
    default: return false;
  }
}

double apply(Operation operation, double first, double second) {
  return std::clamp(guarded(operation, first, second), -largest_value, largest_value);
}

Expression transform(const Expression& root,
                     const std::function<Expression(const Expression&)>& replace) {
  return Rebuilder{replace}(root);
}

std::vector<Signal> signals_of(const Expression& root) {
  std::vector<Signal> signals;
  std::set<std::tuple<NodeId, NodeId, std::string_view>> seen;
  transform(root, [&](const Expression& node) {
    const auto& [positive, negative, element] = node->signal;
    if (node->operation == Operation::signal && seen.emplace(positive, negative, element).second) {
      signals.push_back(node->signal);
    }
    return node;
  });
  return signals;
}

double evaluate(const Expression& root, const std::function<double(const ExpressionNode&)>& leaf) {
  if (root->operands.empty())
    return root->operation == Operation::constant ? root->value : leaf(*root);
  return combine(root->operation, root->operands, TreeValue{leaf});
}

}  // namespace hiss::netlist
