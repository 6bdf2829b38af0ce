// The orthonormal polynomials of one standard variable, and their Gauss rules: Hermite's for the
// normal law, Legendre's for the uniform one, and 1 and x for the two-point one.
#pragma once

#include <vector>

#include "netlist/netlist.hpp"

namespace hiss::analysis::chaos {

using Law = netlist::RandomVariable::Law;

/// On two points, every polynomial is one of degree 1.
constexpr int degree_within(Law law, int degree) {
  return law == Law::two_point && degree > 1 ? 1 : degree;
}

/// The values at `x` of the polynomials of degrees 0 to `degree`.
std::vector<double> polynomials_at(Law law, int degree, double x);

struct GaussPoint {
  double place = 0, weight = 0;
};

/// Exact up to the degree 2 `count` - 1. The weights add up to 1, and the places ascend.
std::vector<GaussPoint> gauss_rule(Law law, int count);

}  // namespace hiss::analysis::chaos
