// What expansions say: statistics against time, tables, and the summary. docs/tolerances.md has the
// JSON fields.
#pragma once

#include "solver/chaos/expansion.hpp"
#include "solver/outcome.hpp"

namespace hiss::solver::chaos {

/// Adds to an outcome that has its time axis and signals. `nominal_measures` has a value for each
/// measure.
void report_expansions(const Problem& problem, const Basis& basis, const Grid& grid,
                       Expansions expansions, std::span<const double> nominal_measures,
                       Outcome& outcome, netlist::Diagnostics& diagnostics);

}  // namespace hiss::solver::chaos
