// What expansions say: statistics against time, tables, and findings.
#pragma once

#include "analysis/chaos/expansion.hpp"
#include "analysis/running/outcome.hpp"

namespace hiss::analysis::chaos {

/// Adds to an outcome that has its time axis and signals. `nominal_measures` has a value for each
/// measure.
void report_expansions(const Problem& problem, const Basis& basis, const Grid& grid,
                       Expansions expansions, std::span<const double> nominal_measures,
                       Outcome& outcome, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis::chaos
