// .constrain: which drive keeps a noisy circuit on a trajectory? docs/constraints.md has the
// methods.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// How one card is met.
struct ConstraintPlan {
  netlist::Constraint card;
  bool is_bounded = false;
  double gain = 0;       ///< 1/s
  double intensity = 0;  ///< J; above 0 exactly if the problem is ill-posed
  /// A bound on the probability that a path leaves epsilon, if one can be given.
  std::optional<double> promise;
  std::vector<std::size_t> cancelled;  ///< see constraint::Feedback
  std::vector<std::string>
      left_noise;  ///< the element of each process that still moves the expression

  [[nodiscard]] int controls() const { return 1 + static_cast<int>(cancelled.size()); }
  /// 1 + d of lemma 3.1.
  [[nodiscard]] int needed_controls() const {
    return controls() + static_cast<int>(left_noise.size());
  }
};

/// Makes the problem that of the circuit with its controls, which any analysis can then run.
/// Without a .constrain card it does nothing. Throws Stopped.
std::vector<ConstraintPlan> impose_constraints(Problem& problem, const Host& host,
                                               netlist::Diagnostics& diagnostics);

/// Adds the plans, and how well the paths kept to them.
void report_constraints(std::span<const ConstraintPlan> plans, Outcome& outcome,
                        netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
