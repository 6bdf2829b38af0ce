// --covariance: sigma against time with no sampling, and who is to blame for it.
#pragma once

#include "solver/host.hpp"
#include "solver/outcome.hpp"
#include "solver/problem.hpp"

namespace hiss::solver {

/// The covariance is dense, so its memory grows as the square of this, and its time faster.
inline constexpr int most_covariance_unknowns = 2000;

Outcome run_covariance(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::solver
