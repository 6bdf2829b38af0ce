// The operators and built-in functions of every dialect, written with the few `Operation`s.
#pragma once

#include <span>

#include "netlist/algebra.hpp"
#include "netlist/netlist.hpp"
#include "netlist/reading/source.hpp"

namespace hiss::netlist {

struct Arguments {
  std::span<const Expression> values;
  Span where;
  bool in_law = false;  ///< ngspice's pow and pwr differ between B sources and parameters

  algebra::Term operator[](std::size_t index) const { return values[index]; }
  [[nodiscard]] std::size_t size() const { return values.size(); }
};

struct Builtin {
  std::size_t least_arguments = 0;
  std::size_t most_arguments = 0;
  algebra::Term (*build)(const Arguments&) = nullptr;
  /// Whether the function is defined for constant arguments; null if it always is.
  bool (*is_defined)(double first, double second) = nullptr;
};

const Builtin* find_builtin(std::string_view name);

/// Why a function is refused, if it is another simulator's; else a hint at the nearest name.
std::string unknown_function_message(std::string_view name);

std::optional<double> find_constant(std::string_view name);

/// kT/q.
double thermal_voltage(double celsius);

/// A function that gives a part's tolerance: `build` has the standard variable as last argument.
struct RandomFunction {
  RandomVariable::Law law = RandomVariable::Law::normal;
  algebra::Term (*build)(const Arguments&) = nullptr;
};

const RandomFunction* find_random_function(std::string_view name, std::size_t arguments);

enum class Ends { held, extended };

/// The broken line through `points`, which are x, y, x, y...
Expression piecewise_linear(const Expression& x, std::span<const Expression> points, Ends ends,
                            Span where);

/// The same with held ends, and each corner cut by a parabola over a tenth of the shorter segment
/// on either side, as ngspice does for TABLE.
Expression rounded_table(const Expression& x, std::span<const Expression> points, Span where);

/// SPICE's POLY: c0 + c1 x1 + c2 x2 + ... + x1 x1 + x1 x2 ... A null coefficient is zero.
Expression polynomial(std::span<const Expression> inputs, std::span<const Expression> coefficients,
                      Span where);

/// Throws a Fault if the tree is deeper than the limit.
void check_depth(const Expression& tree, Span where);

}  // namespace hiss::netlist
