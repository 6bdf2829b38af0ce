// The standard normal distribution.
#pragma once

#include <cmath>
#include <numbers>

namespace hiss::numeric {

inline double normal_density(double z) {
  return std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
}

/// The probability of a value below z. Of a normal number, it is uniform on (0, 1).
inline double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

}  // namespace hiss::numeric
