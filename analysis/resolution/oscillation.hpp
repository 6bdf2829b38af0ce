// Two errors of circuits that oscillate, which no linearisation about the stepped path can see.
#pragma once

#include <optional>

#include "analysis/resolution/guide.hpp"
#include "results/analyses/edges.hpp"

namespace hiss::analysis {

/// A signal of the guide that goes on oscillating while all sources rest.
struct FreeOscillation {
  std::size_t signal = 0;
  results::Clock clock;
};

std::optional<FreeOscillation> free_oscillation(const Problem& problem, const Guide& guide);

/// Paths that have drifted apart meet the shared steps at different points of their cycle, and the
/// steps' error then acts as noise. These are its variances, in s^2.
struct NumericalJitter {
  double of_period = 0;
  double per_cycle = 0;  ///< over many
};

/// Lets the paths of `setup` drift, takes their noise away, and measures the jitter that is left.
NumericalJitter numerical_jitter(const Problem& problem, const Course& course, BlockSetup setup,
                                 const Guide& guide, const FreeOscillation& oscillation,
                                 solver::Interrupt interrupt);

/// Whether the method damps, and an inductor, a line or a dependent source could make a resonance.
bool can_ring(const Problem& problem);

/// What the method's damping makes of a resonance's swing, over the true one, less 1.
struct SwingError {
  std::size_t signal = 0;
  double error = 0;
};

/// Of the guide's signal in which it is worst, from a run of `setup` at half the steps. That is
/// made only if the steps could have damped something.
SwingError swing_error(const Problem& problem, const Course& course, BlockSetup setup,
                       const Guide& guide, solver::Interrupt interrupt);

}  // namespace hiss::analysis
