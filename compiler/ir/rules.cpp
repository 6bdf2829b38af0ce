#include "compiler/ir/rules.hpp"

#include <numbers>

namespace hiss::compiler {
namespace {

Id derivative(Op op, Id x, Id y, Graph& g) {
  constexpr Id zero = Graph::zero, one = Graph::one;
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
    case Op::acos: return g.negate(derivative(Op::asin, x, y, g));
    case Op::atan: return inverse(g.add(one, square(x)));
    case Op::sinh: return g.apply(Op::cosh, x);
    case Op::cosh: return g.apply(Op::sinh, x);
    case Op::asinh: return inverse(root(g.add(square(x), one)));
    case Op::acosh: return inverse(root(g.subtract(square(x), one)));
    case Op::atanh: return inverse(g.subtract(one, square(x)));
    default: return zero;
  }
}

}  // namespace

std::array<Id, 2> partials_of(Op op, Id a, Id b, Id y, Graph& graph) {
  constexpr Id zero = Graph::zero, one = Graph::one;
  Graph& g = graph;
  switch (op) {
    case Op::add: return {one, one};
    case Op::subtract: return {one, g.literal(-1)};
    case Op::multiply: return {b, a};
    case Op::divide: return {g.divide(one, b), g.negate(g.divide(y, b))};
    case Op::power: {
      const Id is_zero = g.apply(Op::equal, a, zero);
      return {g.select(is_zero, g.apply(Op::equal, b, one), g.multiply(b, g.divide(y, a))),
              g.select(is_zero, zero, g.multiply(y, g.apply(Op::log, a)))};
    }
    case Op::atan2: {
      const Id first = g.multiply(a, a);
      const Id size = g.apply(Op::max, g.add(first, g.multiply(b, b)), g.literal(1e-300));
      return {g.divide(b, size), g.negate(g.divide(a, size))};
    }
    case Op::remainder: return {one, g.negate(g.apply(Op::quotient, a, b))};
    default: return {derivative(op, a, y, g), zero};
  }
}

}  // namespace hiss::compiler
