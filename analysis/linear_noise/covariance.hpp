// Sigma against time with no sampling, and who is to blame for it.
#pragma once

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// The covariance is dense, so its memory grows as the square of this, and its time faster.
inline constexpr int most_covariance_unknowns = 2000;

Outcome run_covariance(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
