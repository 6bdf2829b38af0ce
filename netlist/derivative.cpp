// The chain rule, d f(x, y) = f_x dx + f_y dy, for the guarded functions of `apply`. Where a guard
// holds a function constant its slope is zero, and so it is where the true slope is infinite.
#include <stdexcept>
#include <unordered_map>

#include "netlist/algebra.hpp"
#include "netlist/expression.hpp"

namespace hiss::netlist {
namespace {

using algebra::Term;

Term reciprocal_where_positive(const Term& x) { return select(0 < x, 1 / x, 0); }

Term side_of_zero(const Term& x) { return select(x < 0, -1, 1); }

/// df/dx of a function of one operand, given f and x.
Term unary_slope(const Term& f, const Term& x) {
  using enum Operation;
  switch (f.tree->operation) {
    case negate: return -1;
    case abs: return side_of_zero(x);
    case sqrt: return reciprocal_where_positive(2 * f);
    case exp: return call(min, f, apply(exp, exp_limit));
    case log: return reciprocal_where_positive(x);
    case sin: return call(cos, x);
    case cos: return -call(sin, x);
    case tan: return 1 + f * f;
    case asin: return reciprocal_where_positive(call(sqrt, 1 - x * x));
    case acos: return -reciprocal_where_positive(call(sqrt, 1 - x * x));
    case atan: return 1 / (1 + x * x);
    case sinh: return call(cosh, x);
    case cosh: return call(sinh, x);
    case tanh: return 1 - f * f;
    case asinh: return 1 / call(sqrt, 1 + x * x);
    case acosh: return algebra::select(1 < x, 1 / call(sqrt, x * x - 1), 0);
    case atanh: return reciprocal_where_positive(1 - x * x);
    default: throw std::invalid_argument("an operation with a state has no partial derivative");
  }
}

/// df/dx of f(x, y).
Term first_slope(const Term& f, const Term& x, const Term& y) {
  using enum Operation;
  switch (f.tree->operation) {
    case multiply: return y;
    case divide: return 1 / y;
    case power:
      return algebra::select(algebra::equal(x, 0), algebra::equal(y, 1),
                             y * side_of_zero(x) * call(power, x, y - 1));
    case atan2: return y / (x * x + y * y);
    default: throw std::invalid_argument("an operation with a state has no partial derivative");
  }
}

/// df/dy of f(x, y).
Term second_slope(const Term& f, const Term& x, const Term& y) {
  using enum Operation;
  switch (f.tree->operation) {
    case multiply: return x;
    case divide: return -f / y;
    case power: return f * call(log, call(abs, x));
    case atan2: return -x / (x * x + y * y);
    default: throw std::invalid_argument("an operation with a state has no partial derivative");
  }
}

/// Null stands for a derivative that is zero by structure.
class Differentiator {
 public:
  explicit Differentiator(const ExpressionNode& leaf) : leaf_(leaf) {}

  Expression operator()(const Expression& node) {
    if (node->operands.empty()) return is_the_leaf(*node) ? one_ : nullptr;
    if (const auto found = done_.find(node.get()); found != done_.end()) return found->second;
    Expression derivative = of_operation(node);
    return done_[node.get()] = std::move(derivative);
  }

 private:
  [[nodiscard]] bool is_the_leaf(const ExpressionNode& node) const {
    return node.operation == leaf_.operation && node.index == leaf_.index &&
           node.signal == leaf_.signal;
  }

  Expression of_operation(const Expression& f) {
    const std::vector<Expression>& operands = f->operands;
    switch (f->operation) {
      case Operation::sign:
      case Operation::floor:
      case Operation::ceil:
      case Operation::less:
      case Operation::less_equal:
      case Operation::equal: return nullptr;
      case Operation::select:
        return either(operands[0], (*this)(operands[1]), (*this)(operands[2]));
      default: break;
    }
    const Expression dx = (*this)(operands[0]);
    if (operands.size() == 1) return dx ? chain(unary_slope(f, operands[0]), dx) : nullptr;
    const Expression dy = (*this)(operands[1]);
    return dx || dy ? of_binary(f, dx, dy) : nullptr;
  }

  [[nodiscard]] Expression of_binary(const Term& f, const Expression& dx,
                                     const Expression& dy) const {
    const Term x = f.tree->operands[0];
    const Term y = f.tree->operands[1];
    switch (f.tree->operation) {
      case Operation::add: return sum(dx, dy);
      case Operation::subtract: return sum(dx, dy ? (-Term(dy)).tree : nullptr);
      case Operation::min: return either(x <= y, dx, dy);
      case Operation::max: return either(y <= x, dx, dy);
      default:
        return sum(dx ? chain(first_slope(f, x, y), dx) : nullptr,
                   dy ? chain(second_slope(f, x, y), dy) : nullptr);
    }
  }

  [[nodiscard]] Expression chain(const Term& slope, const Expression& inner) const {
    return inner == one_ ? slope : slope * inner;
  }

  static Expression sum(const Expression& a, const Expression& b) {
    if (!a || !b) return a ? a : b;
    return Term(a) + b;
  }

  static Expression either(const Term& condition, const Expression& a, const Expression& b) {
    if (!a && !b) return nullptr;
    return select(condition, a ? a : constant(0), b ? b : constant(0));
  }

  const ExpressionNode& leaf_;
  Expression one_ = constant(1);
  std::unordered_map<const ExpressionNode*, Expression> done_;
};

}  // namespace

Expression differentiate(const Expression& root, const Expression& leaf) {
  return Differentiator(*leaf)(root);
}

}  // namespace hiss::netlist
