// What a run says of its systematic errors.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "results/findings.hpp"

namespace hiss::analysis {

/// Puts each error beside its number. The findings must have their signals, measures, jitter and
/// spectra.
void attach_errors(const Problem& problem, const Guide& guide,
                   std::span<const Judgement> judgements, results::Findings& findings);

/// Notes what hiss has chosen, and warns of the judgements' errors that remain.
void report_resolution(const Problem& problem, const Resolver& resolver,
                       std::span<const Judgement> judgements, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
