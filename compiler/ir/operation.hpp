// The operations of the IR. Every value is a double; a truth is 0 or 1.
#pragma once

#include <cstdint>
#include <string_view>

namespace hiss::compiler {

enum class Op : std::uint8_t {
  // No operand.
  literal,
  input,    ///< a parameter in set-up code, and a constant of the instance in bias code
  control,  ///< the difference of two unknowns
  time,
  is_static,  ///< whether an operating point is sought
  noise,      ///< a process of unit size; its value is 0, and slopes by it are amplitudes
  memory,     ///< what a variable held in the evaluation before

  // One operand.
  negate,
  abs,
  sqrt,
  exp,
  log,
  tanh,
  floor,
  logical_not,
  log10,
  log1p,
  expm1,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  asinh,
  acosh,
  atanh,
  slope,  ///< ddx: by the unknown in the node's index

  // Two operands.
  add,
  subtract,
  multiply,
  divide,
  min,
  max,
  power,
  less,
  less_equal,
  equal,
  logical_and,
  logical_or,
  atan2,
  remainder,
  quotient,  ///< of integers
  bit_and,
  bit_or,
  bit_xor,
  shift_left,
  shift_right,
  given_or,  ///< the first, or the second if that is NaN
  carry,     ///< a loop's variable: its first value, and its next, which stands later
  repeat,    ///< ends a loop: the condition for another pass, and the first carry
  leave,     ///< a carry after its loop, and that loop's repeat

  // Three operands.
  select,
};

constexpr int arity_of(Op op) {
  return op < Op::negate ? 0 : op < Op::add ? 1 : op < Op::select ? 2 : 3;
}

constexpr bool gives_truth(Op op) {
  return op == Op::logical_not || (op >= Op::less && op <= Op::logical_or);
}

std::string_view name_of(Op op);

/// The meaning of the operations that are plain functions of their operands.
double compute(Op op, double a, double b = 0, double c = 0);

}  // namespace hiss::compiler
