// Sigma against time with no sampling, and who is to blame for it.
#pragma once

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// Up to here the covariance is dense, so that its memory grows as the square of the size. Past it,
/// sigma is given at fewer times.
inline constexpr int most_covariance_unknowns = 2000;

Outcome run_covariance(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
