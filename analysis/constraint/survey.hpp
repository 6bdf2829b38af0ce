// What the choice of a gain needs to know, found along the noise-free solution of the constraints.
#pragma once

#include <set>
#include <span>
#include <vector>

#include "analysis/constraint/feedback.hpp"
#include "analysis/running/host.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis::constraint {

struct Survey {
  double start = 0;  ///< g at time 0
  /// The greatest |Dg sigma|^2 on the solution and at epsilon to either side, at noise scale 1.
  double intensity = 0;
  std::set<int> moving_sources;  ///< the first of each process that adds to that
};

/// One for each card of the problem, whose loops are closed. Throws Stopped.
std::vector<Survey> survey(const Problem& problem, std::span<const Motion> motions,
                           std::span<const Feedback> feedbacks, const Host& host,
                           netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis::constraint
