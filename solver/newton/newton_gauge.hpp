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
  void commit() { committed_ = known_; }
  void roll_back() { known_ = committed_; }

 private:
  /// The gap between checks doubles after each that finds the error within its tolerance.
  static constexpr int shortest_gap = 7, longest_gap = 28;
  static constexpr double weight_of_newest = 0.25;
  /// No step is excused whose bound is more tolerances than this.
  static constexpr double largest_excused_bound = 200;
  /// In tolerances, so 1% of the noise's spread.
  static constexpr double largest_excused_error = 2;

  static double tolerance_of(const NewtonTest& test, int control) {
    return test.share * test.first_updates[control].spread + test.floor;
  }

  std::vector<int> doubted_;  ///< the controls that failed
  double bound_ = 0;          ///< the largest among them, in tolerances
  struct Experience {
    double mean_bound = 0, mean_error = 0;
    int gap = shortest_gap;
    int unchecked_steps = 0;  ///< that may still be excused
  } known_, committed_;
};

inline bool NewtonGauge::excuses(const NewtonTest& first) {
  doubted_.clear();
  bound_ = 0;
  for (int k = 0; k < first.count; ++k) {
    const auto [spread, size, curvature] = first.first_updates[k];
    if (first.controls[k].jumpiness * size > tolerance_of(first, k)) {
      doubted_.clear();
      return false;
    }
    const double bound = curvature * size * size / tolerance_of(first, k);
    if (bound > 1) doubted_.push_back(k);
    bound_ = std::max(bound_, bound);
  }
  if (known_.unchecked_steps == 0 || bound_ > largest_excused_bound ||
      bound_ * known_.mean_error > largest_excused_error * known_.mean_bound)
    return false;
  --known_.unchecked_steps;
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
  known_.mean_bound = std::lerp(known_.mean_bound, bound_, weight_of_newest);
  known_.mean_error = std::lerp(known_.mean_error, error, weight_of_newest);
  known_.gap = error < 1 ? std::min(2 * known_.gap, longest_gap) : shortest_gap;
  known_.unchecked_steps = known_.gap;
}

}  // namespace hiss::solver
