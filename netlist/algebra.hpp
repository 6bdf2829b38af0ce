// Arithmetic notation for building expression trees.
#pragma once

#include "netlist/expression.hpp"

namespace hiss::netlist::algebra {

/// An expression, or a number that stands for one.
struct Term {
  Term(Expression expression) : tree(std::move(expression)) {}
  Term(double value) : tree(constant(value)) {}
  operator Expression() const { return tree; }

  Expression tree;
};

// Defined out of line: inlined, each use would expand to a vector of shared pointers.
Term call(Operation operation, const Term& x);
Term call(Operation operation, const Term& x, const Term& y);
Term select(const Term& condition, const Term& if_true, const Term& if_false);

/// The lesser or greater of x and the limit, with a parabola from `reach` before the corner to
/// `reach` behind it.
Term rounded_min(const Term& x, const Term& limit, const Term& reach);
Term rounded_max(const Term& x, const Term& limit, const Term& reach);

inline Term operator-(const Term& x) { return call(Operation::negate, x); }
inline Term operator+(const Term& x, const Term& y) { return call(Operation::add, x, y); }
inline Term operator-(const Term& x, const Term& y) { return call(Operation::subtract, x, y); }
inline Term operator*(const Term& x, const Term& y) { return call(Operation::multiply, x, y); }
inline Term operator/(const Term& x, const Term& y) { return call(Operation::divide, x, y); }
inline Term operator<(const Term& x, const Term& y) { return call(Operation::less, x, y); }
inline Term operator<=(const Term& x, const Term& y) { return call(Operation::less_equal, x, y); }
inline Term equal(const Term& x, const Term& y) { return call(Operation::equal, x, y); }

}  // namespace hiss::netlist::algebra
