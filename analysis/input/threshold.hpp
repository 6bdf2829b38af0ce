// The input-referred noise of a condition, such as a comparator's decision, with no sweep. hiss
// moves the input to where the noise-free run tips, and linearises there.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

/// Fills in the finding of the measure with that number, which the report has.
void refer_condition(const Problem& problem, Resolver& resolver, std::size_t measure,
                     solver::Interrupt interrupt, const results::Report& report);

}  // namespace hiss::analysis
