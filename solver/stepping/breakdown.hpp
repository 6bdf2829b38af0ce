// Why a path could not go on, in the circuit's own names.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/stepping/failure.hpp"
#include "solver/stepping/stall_watch.hpp"

namespace hiss::solver {

/// After Newton's method has failed at the operating point.
Failure explain_start(const mna::LaneCircuit& circuit, const NewtonReport& report, int lane);

/// After it has failed at the shortest step. It recognises an impasse point (Reich, section 4): the
/// constraints lose rank just ahead of the last solution.
Failure explain_step(const mna::LaneCircuit& circuit, const History& history,
                     const NewtonReport& report, int lane);

/// The nonlinear elements that make the constraints lose rank on the straight line from `from` to
/// `to`; none if they keep it. A solution that crosses such a fold has jumped to another branch.
std::vector<std::string> elements_at_fold(const mna::LaneCircuit& circuit, int lane, double time,
                                          double step, std::span<const double> from,
                                          std::span<const double> to);

Failure explain_stall(const mna::LaneCircuit& circuit, const History& history, const Stall& stall,
                      int lane);

}  // namespace hiss::solver
