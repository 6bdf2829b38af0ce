// White noise that no capacitance filters: whether it matters to what a run reports.
//
// Nearly every maker's model has such noise on some inner node, where it is mostly harmless. So
// hiss warns only of what the run shows: that it is a part of a sigma, or that a device rectifies
// it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/resolution/assessment.hpp"

namespace hiss::analysis {

/// Of a variance. With less, doubling fmax raises a sigma by under 1%.
inline constexpr double negligible_direct_share = 0.02;

/// The signals whose noise is not in proportion to its sources, where white noise drives a
/// nonlinear device or depends on the signals. `pilot` is the record of block 0 of the nominal
/// circuit, or null.
std::vector<std::string> rectified_signals(const Problem& problem, const Course& course,
                                           const BlockRecord& nominal, const BlockRecord* pilot,
                                           solver::Interrupt interrupt);

void report_unfiltered_noise(const Problem& problem, const Course& course, const Guide& guide,
                             std::span<const Judgement> judgements,
                             const std::vector<std::string>& rectified,
                             netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
