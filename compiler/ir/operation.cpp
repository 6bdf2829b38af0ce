#include "compiler/ir/operation.hpp"

#include <array>
#include <cmath>

namespace hiss::compiler {
namespace {

/// Verilog's integers have 32 bits.
std::uint32_t bits_of(double integer) {
  return std::abs(integer) < 0x1p62 ? static_cast<std::uint32_t>(static_cast<std::int64_t>(integer))
                                    : 0;
}
double integer_of(std::uint32_t bits) { return static_cast<std::int32_t>(bits); }

}  // namespace

std::string_view name_of(Op op) {
  constexpr auto names = std::to_array<std::string_view>(
      {"literal",     "input",     "control",  "time",       "is_static", "noise",   "memory",
       "negate",      "abs",       "sqrt",     "exp",        "log",       "tanh",    "floor",
       "not",         "log10",     "log1p",    "expm1",      "sin",       "cos",     "tan",
       "asin",        "acos",      "atan",     "sinh",       "cosh",      "asinh",   "acosh",
       "atanh",       "slope",     "add",      "subtract",   "multiply",  "divide",  "min",
       "max",         "power",     "less",     "less_equal", "equal",     "and",     "or",
       "atan2",       "remainder", "quotient", "bit_and",    "bit_or",    "bit_xor", "shift_left",
       "shift_right", "given_or",  "carry",    "repeat",     "leave",     "select"});
  static_assert(names.size() == static_cast<std::size_t>(Op::select) + 1);
  return names.at(static_cast<std::size_t>(op));
}

double compute(Op op, double a, double b, double c) {
  switch (op) {
    case Op::negate: return -a;
    case Op::abs: return std::abs(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::tanh: return std::tanh(a);
    case Op::floor: return std::floor(a);
    case Op::logical_not: return a == 0 ? 1 : 0;
    case Op::log10: return std::log10(a);
    case Op::log1p: return std::log1p(a);
    case Op::expm1: return std::expm1(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::asin: return std::asin(a);
    case Op::acos: return std::acos(a);
    case Op::atan: return std::atan(a);
    case Op::sinh: return std::sinh(a);
    case Op::cosh: return std::cosh(a);
    case Op::asinh: return std::asinh(a);
    case Op::acosh: return std::acosh(a);
    case Op::atanh: return std::atanh(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::min: return b < a ? b : a;
    case Op::max: return a < b ? b : a;
    case Op::power: return std::pow(a, b);
    case Op::less: return a < b ? 1 : 0;
    case Op::less_equal: return a <= b ? 1 : 0;
    case Op::equal: return a == b ? 1 : 0;
    case Op::logical_and: return a != 0 && b != 0 ? 1 : 0;
    case Op::logical_or: return a != 0 || b != 0 ? 1 : 0;
    case Op::atan2: return std::atan2(a, b);
    case Op::remainder: return std::fmod(a, b);
    case Op::quotient: return b == 0 ? NAN : std::trunc(a / b);
    case Op::bit_and: return integer_of(bits_of(a) & bits_of(b));
    case Op::bit_or: return integer_of(bits_of(a) | bits_of(b));
    case Op::bit_xor: return integer_of(bits_of(a) ^ bits_of(b));
    case Op::shift_left: return bits_of(b) < 32 ? integer_of(bits_of(a) << bits_of(b)) : 0;
    case Op::shift_right: return bits_of(b) < 32 ? integer_of(bits_of(a) >> bits_of(b)) : 0;
    case Op::given_or: return std::isnan(a) ? b : a;
    case Op::select: return a != 0 ? b : c;
    default: return NAN;
  }
}

}  // namespace hiss::compiler
