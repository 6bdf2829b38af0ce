// The common functions, written out for packs.
#include <cmath>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

#include "compiler/lanes/writer.hpp"

namespace hiss::compiler {
namespace {

using Value = Writer::Value;

/// ln 2 in two parts, the first so short that its product with an exponent is exact.
constexpr double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
/// A sum with this has a number's nearest integer in its last bits.
constexpr double rounder = 0x1.8p52;
constexpr int mantissa_bits = 52, exponent_bias = 1023;

/// c[0] + c[1] x + ..., as even and odd halves, which a processor can work on at once.
Value polynomial(Writer& out, const Value& x, const Value& square, std::span<const double> c) {
  std::array<Value, 2> halves;
  for (std::size_t k = c.size(); k-- > 0;) {
    Value& half = halves[k % 2];
    half = half.empty() ? out.real(c[k]) : out.multiply_add(half, square, out.real(c[k]));
  }
  return out.multiply_add(halves[1], x, halves[0]);
}

/// e^x = 2 half_scale (1 + rest), for x from -708 to 710.
struct Exponential {
  Value half_scale, rest;
};

Exponential split_exponential(Writer& out, const Value& x) {
  const Value shifted = out.multiply_add(x, out.real(std::numbers::log2e), out.real(rounder));
  const Value count = out.arithmetic("fsub", shifted, out.real(rounder));
  const Value r =
      out.multiply_add(count, out.real(-ln2_low), out.multiply_add(count, out.real(-ln2_high), x));
  std::vector<double> series{0.5};  // 1/2!, 1/3!... of e^r, with |r| < 0.35
  for (int k = 3; k <= 13; ++k) series.push_back(series.back() / k);
  const Value square = out.arithmetic("fmul", r, r);
  const Value rest = out.multiply_add(polynomial(out, r, square, series), square, r);
  const Value exponent = out.bitwise("add", out.bits_of(shifted), out.integer(exponent_bias - 1));
  return {out.real_of(out.bitwise("shl", exponent, out.integer(mantissa_bits))), rest};
}

/// NaN stays NaN.
Value at_most(Writer& out, const Value& x, double highest) {
  return out.select(out.compare("olt", out.real(highest), x), out.real(highest), x);
}

}  // namespace

Value write_exp(Writer& out, const Value& x) {
  const auto [half_scale, rest] = split_exponential(out, at_most(out, x, 710));
  const Value half = out.multiply_add(half_scale, rest, half_scale);
  const Value whole = out.value("fadd %r {0}, {0}", half);
  return out.select(out.compare("olt", x, out.real(-707.7)), out.real(0), whole);
}

/// x = 2^n m with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
Value write_log(Writer& out, const Value& x) {
  const Value one_bits = out.bits_of(out.real(1)), low_bits = out.bits_of(out.real(std::sqrt(0.5)));
  const Value moved = out.bitwise("add", out.bits_of(x), out.bitwise("sub", one_bits, low_bits));
  const Value exponent = out.bitwise("lshr", moved, out.integer(mantissa_bits));
  const Value as_real = out.real_of(out.bitwise("or", exponent, out.bits_of(out.real(0x1p52))));
  const Value n = out.arithmetic("fsub", as_real, out.real(0x1p52 + exponent_bias));
  const Value mantissa = out.bitwise("and", moved, out.integer((1LL << mantissa_bits) - 1));
  const Value m = out.real_of(out.bitwise("add", mantissa, low_bits));

  const Value below = out.arithmetic("fsub", m, out.real(1));
  const Value s = out.arithmetic("fdiv", below, out.arithmetic("fadd", m, out.real(1)));
  const Value z = out.arithmetic("fmul", s, s);
  std::vector<double> series;
  for (int k = 1; k <= 19; k += 2) series.push_back(2.0 / k);
  const Value sum = polynomial(out, z, out.arithmetic("fmul", z, z), series);
  const Value small = out.multiply_add(s, sum, out.arithmetic("fmul", n, out.real(ln2_low)));
  const Value result = out.multiply_add(n, out.real(ln2_high), small);

  const Value is_tiny = out.compare("olt", x, out.real(std::numeric_limits<double>::min()));
  const Value lowest =
      out.select(out.compare("olt", x, out.real(0)), out.real(NAN), out.real(-INFINITY));
  const Value finite = out.select(is_tiny, lowest, result);
  return out.select(out.compare("olt", x, out.real(INFINITY)), finite, x);
}

/// tanh |x| = (e^2|x| - 1) / (e^2|x| + 1).
Value write_tanh(Writer& out, const Value& x) {
  const Value size = at_most(out, out.intrinsic("fabs", x), 20);
  const auto [half_scale, rest] = split_exponential(out, out.arithmetic("fadd", size, size));
  const Value scale = out.arithmetic("fadd", half_scale, half_scale);
  const Value above = out.multiply_add(scale, rest, out.arithmetic("fsub", scale, out.real(1)));
  const Value result = out.arithmetic("fdiv", above, out.arithmetic("fadd", above, out.real(2)));
  const Value negative = out.value("fneg %r {}", result);
  return out.select(out.compare("olt", x, out.real(0)), negative, result);
}

Value write_floor(Writer& out, const Value& x) {
  if (out.set != numeric::InstructionSet::baseline) return out.intrinsic("floor", x);
  // The baseline has no instruction for it, and lane code calls no library.
  const Value is_negative = out.compare("olt", x, out.real(0));
  const Value large = out.select(is_negative, out.real(-0x1p52), out.real(0x1p52));
  const Value nearest = out.value("fsub %r {}, {}", out.value("fadd %r {}, {}", x, large), large);
  const Value lower = out.arithmetic("fsub", nearest, out.real(1));
  const Value floor = out.select(out.compare("olt", x, nearest), lower, nearest);
  return out.select(out.compare("olt", out.intrinsic("fabs", x), out.real(0x1p52)), floor, x);
}

Value write_power(Writer& out, const Value& x, const Value& y) {
  const Value size =
      write_exp(out, out.arithmetic("fmul", y, write_log(out, out.intrinsic("fabs", x))));
  const Value half = out.arithmetic("fmul", y, out.real(0.5));
  const Value is_even = out.compare("oeq", half, write_floor(out, half));
  const Value sign = out.select(is_even, out.real(1), out.real(-1));
  const Value is_whole = out.compare("oeq", y, write_floor(out, y));
  const Value factor = out.select(is_whole, sign, out.real(NAN));
  const Value negative = out.arithmetic("fmul", size, factor);
  const Value result = out.select(out.compare("olt", x, out.real(0)), negative, size);
  return out.select(out.compare("oeq", y, out.real(0)), out.real(1), result);
}

}  // namespace hiss::compiler
