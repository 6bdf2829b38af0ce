// The variance with unlimited bandwidth and no damping. The adjoint equation
//
//   C' dl/dt = G' l - weights,      Var J = integral of |(noise)' l|^2 dt,
//
// is taken back along a trajectory by an L-stable Runge-Kutta method of two stages (Alexander,
// 1977), with steps of its own. They start afresh from an instant behind each sample and each jump,
// so they resolve a boundary layer however thin it is.
#pragma once

#include <optional>

#include "solver/adjoint/stimulus.hpp"
#include "solver/start/stationary.hpp"

namespace hiss::solver {

/// A stretch of time, and what the white noise in it does to one functional. Noise that is averaged
/// over intervals of length d there loses `roughness` d^2 / 12 of the variance, and at most all.
struct Stretch {
  double start = 0, end = 0;
  double variance = 0;   ///< the integral of the gains squared
  double roughness = 0;  ///< that of their rates squared
};

struct Reference {
  Variance variance;               ///< without a direct part
  std::vector<Stretch> stretches;  ///< the latest first; those without variance are left out
  /// Of each process: what the noise before time 0 would add, if the circuit had been at rest.
  std::vector<double> before_start;
  bool reaches_past_trajectory = false;  ///< earlier solutions were needed than are kept
  bool has_noise = false;                ///< more than rounding reaches it
};

/// Gives the circuit's past, or null if it has none. It is asked only if some functional needs it.
using PastSource = std::function<const Past*()>;

/// For functionals that take up to sixteen lanes; see PhaseKeeper::lanes_for. After `most_steps`,
/// their variances are unknown.
std::vector<Reference> continuous_variances(const AdjointTask& task,
                                            std::span<const Functional> functionals,
                                            const PastSource& past, double most_steps);

}  // namespace hiss::solver
