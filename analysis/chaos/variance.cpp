#include "analysis/chaos/variance.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::analysis::chaos {
namespace {

/// Where a variance passes near 0, its highest degree is judged against this share of its peak.
constexpr double least_judged_variance = 0.01;

/// A smaller sigma may be the error of Newton's method.
double least_sigma(const results::Series& mean, std::string_view unit) {
  const auto [lowest, highest] = std::ranges::minmax(mean);
  return 1e-8 * std::max(highest, -lowest) + (unit == "V" ? 1e-11 : unit == "A" ? 1e-17 : 0);
}

/// The trapezoidal rule's weight.
double duration_of(std::span<const double> times, std::size_t row) {
  if (times.size() == 1) return 1;
  return (times[std::min(row + 1, times.size() - 1)] - times[row == 0 ? 0 : row - 1]) / 2;
}

}  // namespace

VarianceShares shares_of(const Expansion& expansion, const Basis& basis,
                         std::span<const double> times, std::string_view unit) {
  results::Series variance(times.size(), 0.0);
  results::Series highest = variance;
  std::vector<double> integrals(basis.size(), 0.0);
  double whole = 0;
  const bool is_truncated = !basis.is_complete();
  for (int term = 1; term < basis.size(); ++term) {
    const bool is_highest = degree_of(basis.terms[term]) == basis.degree && is_truncated;
    for (std::size_t row = 0; row < times.size(); ++row) {
      const double square = expansion[term][row] * expansion[term][row];
      variance[row] += square;
      if (is_highest) highest[row] += square;
      integrals[term] += square * duration_of(times, row);
    }
    whole += integrals[term];
  }

  VarianceShares shares{.alone = std::vector(basis.variables.size(), 0.0)};
  shares.total = shares.alone;
  for (const double value : variance) shares.sigma.push_back(std::sqrt(value));
  const double peak = std::ranges::max(variance);
  shares.varies = std::sqrt(peak) > least_sigma(expansion.front(), unit);
  if (!shares.varies) return shares;

  for (int term = 1; term < basis.size(); ++term) {
    for (const Factor& factor : basis.terms[term]) {
      shares.total[factor.variable] += integrals[term] / whole;
      if (basis.terms[term].size() == 1) shares.alone[factor.variable] += integrals[term] / whole;
    }
  }
  for (std::size_t row = 0; row < times.size(); ++row) {
    const double share = highest[row] / std::max(variance[row], least_judged_variance * peak);
    if (share <= shares.highest_degree) continue;
    shares.highest_degree = share;
    shares.highest_degree_row = row;
  }
  return shares;
}

}  // namespace hiss::analysis::chaos
