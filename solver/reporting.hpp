// The parts of an outcome that every kind of run fills in the same way.
#pragma once

#include <functional>

#include "results/analyses/path_analysis.hpp"
#include "solver/block.hpp"
#include "solver/outcome.hpp"

namespace hiss::solver {

/// The settings, the time axis and the noise-free run. If that failed, or was interrupted, it says
/// so and sets the status.
Outcome begin_outcome(const Problem& problem, const Course& course, const BlockRecord& nominal,
                      netlist::Diagnostics& diagnostics);

/// Fills the summary's signals from the result's.
void summarise_signals(const Problem& problem, Outcome& outcome);

/// Lets `report` add to the outcome's findings and tables, and passes on its warnings.
void add_findings(Outcome& outcome, netlist::Diagnostics& diagnostics,
                  const std::function<void(const results::Findings&)>& report);

}  // namespace hiss::solver
