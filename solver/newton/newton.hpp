// Newton's method on a block: x -= J^-1 r, until what remains lies well below the noise.
//
// A device's curvature bounds the error that an update leaves, so most time steps need no second
// iteration to confirm the first. That error is the same as a small voltage in series with the
// device, and it is held to half a percent of how far the noise moved the lanes in the same step.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "mna/lanes/assembly.hpp"
#include "solver/linear/linear_solver.hpp"
#include "solver/newton/counters.hpp"
#include "solver/newton/newton_gauge.hpp"

namespace hiss::solver {

using mna::Iteration;
using mna::Point;

struct NewtonReport {
  LaneMask failed = 0;
  bool singular = false;
  int iterations = 0;
  double first_update = 0;  ///< the largest, among the controls
  int worst_unknown = 0;    ///< after a failure

  bool is_loose = false;   ///< it passed only within the widest slack
  mna::ModuleFault fault;  ///< in the first lane that failed

  [[nodiscard]] bool converged() const { return failed == 0; }
};

/// The equations that Newton solves.
class NonlinearSystem {
 public:
  struct Trouble {
    LaneMask limited = 0, singular = 0;
    int singular_unknown = 0;
    const Lanes* residual = nullptr;  ///< if the matrix is the assembly's Jacobian
  };

  /// Linearises at the point, and gives J^-1 r.
  virtual Trouble find_update(Point& point, const LaneVector& previous, Iteration iteration,
                              LaneVector& update) = 0;

 protected:
  ~NonlinearSystem() = default;
};

struct NewtonLimits {
  int most_iterations = 100;
  int least_iterations = 1;
  bool lanes_differ_by_noise = false;
  double floor = 1e-12;  ///< V; the error that is allowed without noise
};

class Newton {
 public:
  Newton(mna::Assembly& assembly, Counters& counters);

  /// Starts from `point.x`; `previous` is where the devices were last evaluated.
  NewtonReport solve(NonlinearSystem& system, Point& point, const LaneVector& previous,
                     Iteration first, const NewtonLimits& limits);

  /// What it has learnt in an attempt counts only if that is accepted.
  void commit() {
    if (gauge_) gauge_->commit();
  }
  void roll_back() {
    if (gauge_) gauge_->roll_back();
  }

  /// From now on these lanes take the updates of lane `leader`, and cannot fail.
  void abandon(LaneMask lanes, int leader) {
    abandoned_ = lanes;
    leader_ = leader;
  }
  [[nodiscard]] LaneMask abandoned() const { return abandoned_; }

 private:
  NewtonVerdict judge(const Point& point, int iteration, bool is_limited,
                      const NewtonLimits& limits);
  [[nodiscard]] LaneMask lanes_at_rounding(LaneMask lanes, const Lanes* residual) const;
  [[nodiscard]] int worst_unknown(LaneMask failed) const;

  mna::Assembly& assembly_;
  Counters& counters_;
  NewtonKernels kernels_ = numeric::kernels<NewtonKernels>();
  numeric::VectorKernels vectors_ = numeric::kernels<numeric::VectorKernels>();
  LaneVector iterate_, update_;
  std::vector<FirstUpdate> first_updates_, no_first_updates_;
  std::optional<NewtonGauge> gauge_;  ///< if there are compiled devices
  LaneMask abandoned_ = 0;
  int leader_ = 0;
};

}  // namespace hiss::solver
