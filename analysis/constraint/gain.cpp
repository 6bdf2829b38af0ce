#include "analysis/constraint/gain.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <boost/math/special_functions/lambert_w.hpp>

namespace hiss::analysis::constraint {

double escape_bound(double gain, double intensity, double epsilon, double duration) {
  if (intensity == 0) return 0;
  const double rate = 2 * gain / 3;
  return std::min((1 + rate * duration) * std::exp(-rate * epsilon * epsilon / intensity), 1.0);
}

double gain_for_probability(double alpha, double intensity, double epsilon, double duration) {
  if (intensity == 0) return 0;
  // With y = 1 + 2 b T / 3 the bound is y exp(-k (y - 1)), and the root wanted is the larger one.
  const double k = epsilon * epsilon / (intensity * duration);
  const double argument = -alpha * k * std::exp(-k);
  const double y = std::isnormal(argument) ? -boost::math::lambert_wm1(argument) / k
                                           : 1 - std::log(alpha) / (k - 1);
  return 1.5 * (y - 1) / duration;
}

double least_barrier_gain(double intensity, double epsilon) {
  return std::pow(std::numbers::pi / epsilon, 2) * intensity / 8;
}

}  // namespace hiss::analysis::constraint
