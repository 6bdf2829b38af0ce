// How the variance of an expansion divides among the parameters and the degrees. The basis is
// orthonormal, so each term but the constant adds the square of its coefficient.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "analysis/chaos/expansion.hpp"

namespace hiss::analysis::chaos {

struct VarianceShares {
  results::Series sigma;
  bool varies = false;  ///< by more than the solver's own error; if not, all shares are 0

  /// Sobol's indices of each variable, of the variance integrated over time.
  std::vector<double> alone;  ///< from the terms in that variable only
  std::vector<double> total;  ///< from all terms that hold it

  /// The share of the highest degree, at the row where it is greatest.
  double highest_degree = 0;
  std::size_t highest_degree_row = 0;
};

/// `times` has one for each row of the expansion.
VarianceShares shares_of(const Expansion& expansion, const Basis& basis,
                         std::span<const double> times, std::string_view unit);

}  // namespace hiss::analysis::chaos
