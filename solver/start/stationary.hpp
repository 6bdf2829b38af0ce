// The noise of a circuit that has been at its operating point for ever.
//
// The implicit midpoint rule keeps the stationary covariance of a linear circuit exactly, at any
// step, and a step near twice a mode's time constant wipes out that mode's past. So a few dozen
// steps of very different lengths stand for all time before 0. This is the ADI iteration for
// Lyapunov's equation, with random numbers.
#pragma once

#include <optional>

#include "noise/noise_path.hpp"
#include "solver/adjoint/coloured_noise.hpp"
#include "solver/adjoint/tangent.hpp"

namespace hiss::solver {

struct Past {
  Slopes slopes;              ///< at the operating point
  std::vector<double> steps;  ///< the latest first
  bool is_whole = false;      ///< else a resonance rings for longer, and gets too little
};

/// Nothing if the noise grows without bound: the operating point is unstable, or a charge has no
/// way to leak. `step` is a typical time step.
std::optional<Past> past_of(const Tangent& tangent, const mna::Point& rest, double step,
                            std::size_t most_steps);

/// How far the charges of a block's paths are from rest at time 0, in summed rows. Flicker noise
/// leads up to the values with which the paths start.
LaneVector draw_stationary_charges(const Past& past, const Tangent& tangent,
                                   const noise::NoisePlan& plan, std::int64_t block);

/// Adds, by process, the variance of a functional whose adjoint at time 0 is given.
void add_past_variance(const Past& past, const Tangent& tangent, double noise_scale,
                       LaneVector adjoint, ColouredSums& coloured, LaneVector& variances);

}  // namespace hiss::solver
