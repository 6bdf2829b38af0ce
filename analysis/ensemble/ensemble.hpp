// A run of many paths: the choice of grid and steps, and then all blocks.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "analysis/running/outcome.hpp"

namespace hiss::analysis {

/// It may change the problem's bandwidth.
Outcome run_ensemble(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

/// The same. If it succeeds, `sequel` may add to it on the first rank, with the run's grid and
/// steps.
using Sequel = std::function<void(Resolver&, Outcome&)>;
Outcome run_ensemble_then(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics,
                          const Sequel& sequel);

}  // namespace hiss::analysis
