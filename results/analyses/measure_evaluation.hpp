// The values of .measure cards on one path. Signals are linear between steps.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "netlist/measure.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::results {

/// The distinct signals that the measures read.
std::vector<netlist::Signal> measured_signals(std::span<const netlist::Measure> measures);

/// One value for each measure: NaN if it never triggers, or builds on one that does not. The path
/// holds `signals`.
std::vector<double> evaluate_measures(std::span<const netlist::Measure> measures,
                                      std::span<const netlist::Signal> signals,
                                      const PathView& path);

/// The unit of each measure, where its expression is simple enough to tell; else empty.
std::vector<std::string> measure_units(std::span<const netlist::Measure> measures);

/// Whether a time lies within the path's, give or take rounding.
bool is_within(const PathView& path, double time);

}  // namespace hiss::results
