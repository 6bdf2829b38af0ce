// The variance that sampled paths have, as far as they are linear: the transpose of their own
// steps, on their own noise grid. For the step of method.hpp, with multiplier m[n],
//
//   (rate C + G)' p[n] = weights + C' (l[n+1] + (rate[n+1] memory[n+1] + rate carry[n+1]) m[n+1]),
//   m[n] = p[n] - carry[n+1] m[n+1],      l[n] = rate m[n] - rate[n+1] memory[n+1] m[n+1].
//
// J changes by l[n] for each charge of white noise in step n, and by p[n] for each current.
#pragma once

#include "noise/loading.hpp"
#include "solver/adjoint/stimulus.hpp"

namespace hiss::solver {

enum class Increments {
  on_grid,    ///< as paths have them
  each_step,  ///< each step has its own, as the covariance has them
};

/// For up to sixteen functionals.
std::vector<Variance> discrete_variances(const AdjointTask& task,
                                         std::span<const Functional> functionals,
                                         Increments increments);

/// Each of up to sixteen functionals as a linear function of the noise that paths have. Where the
/// weights of all would take more than `most_bytes`, the earlier noise is left out. A functional
/// whose adjoint grows without bound gets no weights.
std::vector<noise::Loading> discrete_loadings(const AdjointTask& task,
                                              std::span<const Functional> functionals,
                                              double most_bytes);

}  // namespace hiss::solver
