// The parts of an outcome that every kind of run fills in the same way.
#pragma once

#include <functional>

#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

/// The settings, the time axis and the noise-free run. If that failed, or was interrupted, it says
/// so and sets the status.
Outcome begin_outcome(const Problem& problem, const Course& course, const BlockRecord& nominal,
                      netlist::Diagnostics& diagnostics);

std::vector<results::RunFacts::SourceCount> noise_sources_of(const mna::Equations& equations);

/// Fills the findings' signals from the result's.
void summarise_signals(const Problem& problem, Outcome& outcome);

/// Lets `add` add to the outcome's findings and tables, and passes on its warnings.
void add_findings(Outcome& outcome, netlist::Diagnostics& diagnostics,
                  const std::function<void(const results::Report&)>& add);

}  // namespace hiss::analysis
