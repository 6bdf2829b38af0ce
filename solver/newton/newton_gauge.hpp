// Learns by how much the curvatures of compiled models overstate Newton's error.
//
// The compiler knows only that no current is steeper than exp(qV/kT). A transistor is that steep
// where it hardly conducts, so the bound is often thirty times the true error. A second iteration
// shows the true error of the first. While that stays near the tolerance, as a root mean square
// over the lanes, a few steps with a like bound go without one.
#pragma once

#include <algorithm>
#include <cmath>

#include "solver/newton/newton_kernels.hpp"

namespace hiss::solver {

class NewtonGauge {
 public:
  /// For a first update that has failed the test. If this is false, call `learn` with the second.
  bool excuses(const NewtonTest& first);
  void learn(const NewtonTest& second);

 private:
  static constexpr int steps_between_checks = 7;
  static constexpr double weight_of_newest = 0.25;
  /// No step is excused whose bound is more tolerances than this.
  static constexpr double largest_excused_bound = 200;
  /// In tolerances, so 1% of the noise's spread.
  static constexpr double largest_excused_error = 2;

  static double tolerance_of(const NewtonTest& test, int control) {
    return test.share * test.spreads[control] + test.floor;
  }

  std::vector<int> doubted_;  ///< the controls that failed
  double bound_ = 0;          ///< the largest among them, in tolerances
  double mean_bound_ = 0, mean_error_ = 0;
  int unchecked_steps_ = 0;  ///< that may still be excused
};

inline bool NewtonGauge::excuses(const NewtonTest& first) {
  doubted_.clear();
  bound_ = 0;
  for (int k = 0; k < first.count; ++k) {
    const mna::LaneCircuit::Control& control = first.controls[k];
    const auto [plus, minus] = control.value;
    double size = 0, highest = control.onset;
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      size = std::max(size, std::abs(first.update[plus][lane] - first.update[minus][lane]));
      highest = std::max(highest, first.x[plus][lane] - first.x[minus][lane] + size);
    }
    if (control.jumpiness * size > tolerance_of(first, k)) {
      doubted_.clear();
      return false;
    }
    const double curvature = highest > control.onset ? control.curvature : 1;
    const double bound = curvature * size * size / tolerance_of(first, k);
    if (bound > 1) doubted_.push_back(k);
    bound_ = std::max(bound_, bound);
  }
  if (unchecked_steps_ == 0 || bound_ > largest_excused_bound ||
      bound_ * mean_error_ > largest_excused_error * mean_bound_)
    return false;
  --unchecked_steps_;
  doubted_.clear();
  return true;
}

inline void NewtonGauge::learn(const NewtonTest& second) {
  if (doubted_.empty()) return;
  double error = 0;
  for (const int k : doubted_) {
    const auto [plus, minus] = second.controls[k].value;
    double sum = 0;
    for (int lane = 0; lane < numeric::lane_count; ++lane)
      sum += std::pow(second.update[plus][lane] - second.update[minus][lane], 2);
    error = std::max(error, std::sqrt(sum / numeric::lane_count) / tolerance_of(second, k));
  }
  doubted_.clear();
  if (bound_ > largest_excused_bound) return;  // it says little of the steps that matter here
  mean_bound_ = std::lerp(mean_bound_, bound_, weight_of_newest);
  mean_error_ = std::lerp(mean_error_, error, weight_of_newest);
  unchecked_steps_ = steps_between_checks;
}

}  // namespace hiss::solver
