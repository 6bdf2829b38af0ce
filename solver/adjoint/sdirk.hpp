// The constants of the L-stable Runge-Kutta method of two stages (Alexander, 1977), by which the
// continuous adjoint equation is taken back.
#pragma once

#include <numbers>

#include "noise/laws.hpp"

namespace hiss::solver::sdirk {

/// The first stage lies this share into the step, and the second has this weight.
inline constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
/// Of the second stage less its extrapolation, which is 0.2 (step / time constant)^2. It leaves the
/// variance right to about 0.1%.
inline constexpr double tolerance = 4e-3;
/// The first steps behind a sample make the adjoint consistent, and may hold an impulse.
inline constexpr int settling_steps = 2;

/// A variance below this is rounding, for an adjoint whose energy has had that peak.
constexpr double rounding_variance(double noise_scale, double energy) {
  constexpr double least_share_of_kt = 1e-12;
  return least_share_of_kt * 300 * noise::boltzmann * noise_scale * noise_scale * energy;
}

}  // namespace hiss::solver::sdirk
