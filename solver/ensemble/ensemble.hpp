// A run of many paths: the pilot, the noise-free run, the bandwidth check, and then all blocks.
#pragma once

#include "solver/host.hpp"
#include "solver/outcome.hpp"
#include "solver/problem.hpp"

namespace hiss::solver {

/// With --fmax auto, it changes the problem's bandwidth.
Outcome run_ensemble(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::solver
