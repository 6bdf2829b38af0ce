// When a run is as precise as was asked, and what its control variates add to its findings.
#pragma once

#include "analysis/ensemble/controls.hpp"
#include "analysis/ensemble/tally.hpp"
#include "analysis/running/outcome.hpp"

namespace hiss::analysis {

/// The widest interval on the sigma of a measure, or of a probe at the stop time, as a share of it.
double imprecision_of(const Problem& problem, const Controls& controls, const Tally& tally);

/// Puts each estimate that a control has made better in the place of the plain one.
void apply_controls(const Problem& problem, const Controls& controls, const Tally& tally,
                    Outcome& outcome, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
