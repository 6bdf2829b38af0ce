// The equations over an instant, in which the charges cannot move and only the constraints count:
//   (C / instant + G) dx = r,
// with the rows of each group whose charges cancel replaced, in its first row, by their sum. C
// drops out of that sum exactly, so G is not lost in its rounding.
#pragma once

#include <memory>
#include <vector>

#include "solver/newton/engine.hpp"

namespace hiss::solver {

class FrozenSystem {
 public:
  /// `step` is a typical time step; the instant is far shorter.
  FrozenSystem(Engine& engine, double step);

  /// Takes the Jacobian and the capacitances that were last loaded. Returns the singular lanes.
  LaneMask factor();

  /// Solves for the residual `current + charge_change / instant`. The change may be null.
  void solve(const LaneVector& current, const LaneVector* charge_change, LaneVector& solution);

  [[nodiscard]] int singular_unknown() const { return solver_->singular_unknown(); }

 private:
  using Move = numeric::Move;

  void gather(const std::vector<Move>& moves, numeric::Values from, double factor);

  Engine& engine_;
  double rate_;  ///< 1 / instant
  numeric::SparsePattern pattern_;

  std::vector<Move> from_jacobian_, from_linear_, from_nonlinear_;
  std::vector<Move> summed_rows_, charged_rows_;
  bool is_varied_;
  numeric::Coefficients values_;
  std::unique_ptr<LinearSolver> solver_;
  std::int64_t version_ = -1;
  LaneMask singular_ = 0;
  LaneVector side_;
};

}  // namespace hiss::solver
