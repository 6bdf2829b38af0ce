// Lets noisy steps go on with an earlier step's Jacobian, and its factors, while that hardly moves.
//
// Such a step evaluates currents, charges and noise afresh, but no slopes. Its update is then off
// by the Jacobian's relative change. Whenever the slopes are renewed, the old factors solve the
// same residual once more, which shows that error at its largest. Each unknown may then drift as
// far as it did that time, and a little further if the error was small.
#pragma once

#include <optional>

#include "solver/newton/engine.hpp"

namespace hiss::solver {

class SlopeReuse {
 public:
  explicit SlopeReuse(Engine& engine);

  /// As Engine::load. Only the first iteration of a step whose lanes differ by noise `may_reuse`.
  LaneMask load(Point& point, const LaneVector& previous, Iteration iteration,
                const LaneVector& known, const Point& origin, bool may_reuse);
  /// As Engine::solve_linear, once the residual is complete.
  NonlinearSystem::Trouble solve_linear(LaneMask limited, LaneVector& update);

  /// Only accepted steps teach it, so that a replay of the pilot's steps has the pilot's bits.
  void commit();
  /// The next step takes its slopes anew, as it would after a rejected attempt.
  void forget() { version_ = -1; }

 private:
  [[nodiscard]] bool has_factors() const;
  [[nodiscard]] Drift between(const LaneVector& x, const LaneVector& reference) const;
  void learn(RelativeError error);

  Engine& engine_;
  NewtonKernels kernels_ = numeric::kernels<NewtonKernels>();
  bool is_possible_;
  std::int64_t version_ = -1;  ///< of the Jacobian, when the slopes were last taken
  LaneVector where_;           ///< they were taken
  int age_ = 0;                ///< in steps
  std::vector<int> watched_;
  std::vector<double> drifts_;  ///< of each of those from there, at the latest check
  std::vector<double> reach_;
  bool is_checking_ = false;
  LaneVector stale_update_;
  std::optional<RelativeError> checked_;  ///< by this attempt
  bool has_renewed_ = false;              ///< likewise
  int rest_ = 0, next_rest_ = 1;  ///< steps without a check, after checks that allow nothing
};

}  // namespace hiss::solver
