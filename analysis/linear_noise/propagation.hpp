// The covariance of (y, p) of tangent_step.hpp, carried forward step by step. With M = rate C J^-1,
// y[n] = M b, so cov(y) = M cov(b) M'.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/linear_noise/lane_matrix.hpp"
#include "analysis/linear_noise/tangent_step.hpp"
#include "solver/newton/frozen_system.hpp"

namespace hiss::analysis {

/// A direct signal as the constraints give it: charge' y - current' (all noise currents).
struct DirectGains {
  std::vector<double> charge, current;
};

class Propagation {
 public:
  Propagation(const Problem& problem, Engine& engine, std::span<const ColouredTerm> terms);

  void advance(const TangentStep& step);

  /// After the last step, for each probe.
  [[nodiscard]] const std::vector<double>& variances() const { return variances_; }

  /// The largest variance of an unknown that a device depends on, times that device's curvature
  /// squared.
  double largest_nonlinearity(const TangentStep& step);

 private:
  [[nodiscard]] int column_of(const ColouredTerm& term) const;
  /// Of columns that share a process, each with itself too.
  void for_each_white_pair(const std::function<void(int, int)>& function) const;
  void gather_right_side(const TangentStep& step);
  void add_colour(const TangentStep& step);
  void solve(const LaneMatrix& sides, LaneMatrix& solutions);
  void charges_of(const TangentStep& step, const LaneMatrix& solutions, LaneMatrix& charges) const;
  void find_smooth_variances(const TangentStep& step);
  void find_direct_gains();
  double direct_variance(const TangentStep& step, const DirectGains& gains);

  const Problem& problem_;
  Engine& engine_;
  const mna::LaneCircuit& circuit_;
  const numeric::VectorKernels& vectors_;
  std::span<const ColouredTerm> terms_;
  int size_;
  LaneLu lu_;
  double last_middle_ = -1;
  std::int64_t steps_ = 0;

  LaneMatrix yy_, yp_, pp_, py_, bb_, bp_, solved_, work_;
  LaneMatrix y_term_, p_term_, b_term_, solved_term_;  ///< covariances with the coloured terms
  LaneMatrix probe_sides_, probe_solutions_;
  std::vector<double> variances_;
  std::optional<FrozenSystem> frozen_;
  std::vector<DirectGains> gains_;
};

}  // namespace hiss::analysis
