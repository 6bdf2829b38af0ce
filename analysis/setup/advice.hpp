// The diagnosis in a designer's words.
#pragma once

#include <span>
#include <string>

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// Warns of what touches the probes of a noisy run, and refuses a run whose noise has no meaning.
/// A default probe without meaning is dropped instead.
void review_noise(Problem& problem, netlist::Diagnostics& diagnostics);

/// Each block lands on the corners of its own sources, but only the pilot's are among the rows.
void warn_of_moving_corners(const mna::LaneCircuit& pilot, netlist::Diagnostics& diagnostics);

/// Names the noise sources and the elements behind a signal that is a derivative of white noise.
std::string explain_differentiated(const Problem& problem, const std::string& name,
                                   mna::Pair signal);

/// Names the devices, and the nodes that want a capacitance.
std::vector<std::string> driven_elements(const Problem& problem,
                                         std::span<const mna::NonlinearControl> controls);
std::string explain_nonlinear(const Problem& problem,
                              std::span<const mna::NonlinearControl> controls);

}  // namespace hiss::analysis
