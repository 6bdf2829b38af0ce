// A run of many paths: the choice of grid and steps, and then all blocks.
#pragma once

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// It may change the problem's bandwidth.
Outcome run_ensemble(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
