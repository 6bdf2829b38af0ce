// Expressions after elaboration: parameters and user functions are gone, and every dialect's
// function is written with the few operations below.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace hiss::netlist {

using NodeId = std::int32_t;
inline constexpr NodeId ground = 0;

/// v(positive, negative), or i(element) if `element` is set. The current into one terminal has the
/// terminal's name after the element's: "q1 c", or "x1 out" for a subcircuit's pin.
struct Signal {
  NodeId positive = ground;
  NodeId negative = ground;
  std::string element;  ///< flat, lower-case name

  [[nodiscard]] bool is_current() const { return !element.empty(); }
  bool operator==(const Signal&) const = default;
};

enum class Operation : std::uint8_t {
  // Leaves.
  constant,
  time,
  signal,
  variable,  ///< number `index` of whoever evaluates: a measurement's result, an assembler's input
  // One operand.
  negate,
  abs,
  sign,
  floor,
  ceil,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  // Two operands. A comparison gives 1 or 0.
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  min,
  max,
  less,
  less_equal,
  equal,
  select,  ///< operand 1 where operand 0 is not zero, else operand 2
  // Operations with a state or a random process. Each node is one state or one process, however
  // many times it is shared.
  derivative,     ///< ddt(x)
  integral,       ///< idt(x, initial value); the second operand is a constant
  white_noise,    ///< (one-sided density)
  flicker_noise,  ///< (one-sided density at 1 Hz, exponent); the second operand is a constant
};

struct ExpressionNode;
/// Immutable, so subtrees are shared: walk it with a memo, as `transform` does.
using Expression = std::shared_ptr<const ExpressionNode>;

struct ExpressionNode {
  Operation operation = Operation::constant;
  double value = 0;  ///< of a constant
  int index = 0;     ///< of a variable
  Signal signal;
  std::vector<Expression> operands;
  int depth = 0;  ///< operations on the longest way down to a leaf
};

/// Whether the operation is ddt, idt or a noise, whose value its operands alone do not give.
constexpr bool has_state(Operation operation) { return operation >= Operation::derivative; }

constexpr bool is_noise(Operation operation) {
  return operation == Operation::white_noise || operation == Operation::flicker_noise;
}

/// Of an operation without a state.
constexpr int operand_count(Operation operation) {
  if (operation < Operation::negate) return 0;
  return operation < Operation::add ? 1 : operation < Operation::select ? 2 : 3;
}

/// Whether the node is linear in those of its operands that vary, of which it has at least one.
bool is_linear_in(const ExpressionNode& node, const std::function<bool(const Expression&)>& varies);

Expression constant(double value);
Expression time_leaf();
Expression signal_leaf(Signal signal);
Expression variable(int index);

/// Folds to a constant where every operand is one and the operation has no state. It never
/// simplifies by value (x * 0 stays), so a tree's shape does not depend on parameter values.
Expression make(Operation operation, std::vector<Expression> operands);

/// Where exp reaches 1e99.
inline constexpr double exp_limit = 228;
/// The bound on a result, under which the product of two results is still finite.
inline constexpr double largest_value = 1e150;

/// The value of an operation of one or two operands. Like SPICE's, these stay finite where Newton
/// may stray: a division by zero, the logarithm or root of a negative number, a huge exponential.
///   x / 0 = x / 1e-32          sqrt(x) = 0 for x < 0        log(x) = log(DBL_MIN) for x <= 0
///   power(x, y) = |x|^y        exp goes on along its tangent above `exp_limit`
///   asin, acos, acosh and atanh hold their argument to their domain; results stay within 1e150
double apply(Operation operation, double first, double second = 0);

/// Rebuilds a tree from the leaves up, visiting each shared node once. `replace` gets each node
/// with its operands already rebuilt, and returns it or its replacement.
Expression transform(const Expression& root,
                     const std::function<Expression(const Expression&)>& replace);

/// The exact partial derivative by a leaf (time, a signal or a variable); null where it is zero by
/// structure. The tree must have no operation with a state or a random process.
Expression differentiate(const Expression& root, const Expression& leaf);

/// The distinct signals that a tree reads, in order of first use.
std::vector<Signal> signals_of(const Expression& root);

/// The value of a tree without states or random processes; `leaf` gives time, signals and
/// variables.
double evaluate(const Expression& root, const std::function<double(const ExpressionNode&)>& leaf);

}  // namespace hiss::netlist
