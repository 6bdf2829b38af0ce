// What drives an adjoint run: the samples and windows of up to sixteen functionals, one in each
// lane, met in reverse order of time.
#pragma once

#include <atomic>
#include <span>

#include "solver/adjoint/functional.hpp"
#include "solver/adjoint/tangent.hpp"
#include "solver/adjoint/trajectory.hpp"
#include "solver/stepping/schedule.hpp"

namespace hiss::solver {

/// What both kinds of adjoint run need.
struct AdjointTask {
  const Tangent& tangent;
  const Trajectory& trajectory;
  const Timing& timing;
  double lowest_frequency = 0;  ///< of flicker noise
  double noise_scale = 1;
  double quiet_from = 0;  ///< before this, the trajectory has had noise itself
  const std::atomic<bool>* interrupt = nullptr;

  [[nodiscard]] bool is_interrupted() const { return interrupt != nullptr && interrupt->load(); }
  /// Over which charges count as frozen.
  [[nodiscard]] double instant() const { return 1e-9 * timing.longest_step; }
};

/// side += weight times the signal's row, in one lane.
inline void add_weight(LaneVector& side, mna::Pair signal, int lane, double weight) {
  if (signal.plus != 0) side[signal.plus][lane] += weight;
  if (signal.minus != 0) side[signal.minus][lane] -= weight;
}

class Stimulus {
 public:
  Stimulus(const AdjointTask& task, std::span<const Functional> functionals);

  struct Sample : Functional::Sample {
    int lane = 0;
  };
  struct Window : Functional::Window {
    int lane = 0;
  };

  /// Of the latest sample that has not been taken; minus infinity if there is none.
  [[nodiscard]] double next_sample() const {
    return taken_ < samples_.size() ? samples_[taken_].time : -INFINITY;
  }
  const Sample& take_sample() { return samples_[taken_++]; }
  [[nodiscard]] const std::vector<Window>& windows() const { return windows_; }

  /// The latest time, up to `time`, at which anything drives the run.
  [[nodiscard]] double next_drive(double time) const;
  /// Before this, no lane counts noise.
  [[nodiscard]] double earliest() const { return earliest_; }

  /// The lanes whose horizon is not before `time`.
  [[nodiscard]] LaneMask past_horizon(double time) const;

  /// dJ by the delay of a jump, given the plain adjoint just after it. This adds the weights that
  /// the delay puts on the solution before the jump.
  void add_crossing(const Trajectory::Crossing& crossing, const LaneVector& plain_adjoint,
                    LaneVector& side) const;

 private:
  const Trajectory& trajectory_;
  std::vector<Sample> samples_;  ///< the latest first
  std::size_t taken_ = 0;
  std::vector<Window> windows_;
  std::vector<double> horizons_;
  double earliest_ = INFINITY;
};

/// Sets those lanes of a vector to 0.
void clear_lanes(LaneVector& values, LaneMask lanes);

}  // namespace hiss::solver
