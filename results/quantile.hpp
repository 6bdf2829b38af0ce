// Quantiles of a sample, by Hyndman and Fan's definition 8: each is as likely to come out too high
// as too low, whatever the distribution.
#pragma once

#include <algorithm>
#include <span>

namespace hiss::results {

/// The sample is in ascending order, and not empty.
template <class Number>
double quantile_of(std::span<const Number> sorted, double level) {
  const auto count = static_cast<double>(sorted.size());
  const double rank = std::clamp((count + 1.0 / 3) * level - 2.0 / 3, 0.0, count - 1);
  const auto below = static_cast<std::size_t>(rank);
  const double lower = sorted[below];
  return lower + (rank - below) * (sorted[std::min(below + 1, sorted.size() - 1)] - lower);
}

}  // namespace hiss::results
