// From the tally of an ensemble to its outcome.
#pragma once

#include "analysis/ensemble/tally.hpp"
#include "analysis/running/outcome.hpp"

namespace hiss::analysis {

/// Adds the statistics, the findings of the paths and what went wrong on them to an outcome that
/// has the noise-free run.
void report_tally(const Problem& problem, const Tally& tally, Outcome& outcome,
                  netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
