#include "solver/stepping/stall_watch.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::solver {
namespace {

using numeric::lane_count;

constexpr int window_attempts = 4096;
constexpr int troubled_attempts = window_attempts / 10;
constexpr int troubled_windows = 2, sound_windows = 64;
/// Where Newton's method keeps failing, a run is given so many iterations for each planned step.
constexpr double iterations_per_planned_step = 1000, least_iterations = 5e6;

/// A state runs away if it grows by this factor, to this size, while the steps shrink to nothing:
/// by stages, and never growing by more than `unsteady_growth`.
constexpr double runaway_growth = 10, runaway_size = 100;
constexpr int runaway_steps = 20;
constexpr double runaway_shrinking = 30, unsteady_growth = 1.9;

/// For each lane, the largest of some size over the unknowns, and where that is.
struct Largest {
  Lanes size{};
  std::array<int, lane_count> unknown{};

  void take(int candidate, int lane, double value) {
    if (std::abs(value) <= size[lane]) return;
    size[lane] = std::abs(value);
    unknown.at(lane) = candidate;
  }
};

Largest largest_states(const mna::LaneCircuit& circuit, const LaneVector& x) {
  Largest largest;
  for (int k = 1; k < circuit.size(); ++k) {
    if (circuit.structure.constraint_of[k] != 0 || !circuit.structure.is_free(k)) continue;
    if (circuit.equations().unknowns[k].kind == mna::Unknown::Kind::internal) continue;
    for (int lane = 0; lane < lane_count; ++lane) largest.take(k, lane, x[k][lane]);
  }
  return largest;
}

}  // namespace

std::optional<Stall> StallWatch::judge(const Stepper& stepper, const Attempt& attempt) {
  if (auto runaway = find_runaway(stepper.history().point.x, attempt.step)) return runaway;
  count(stepper, attempt);
  if (window_.attempts < window_attempts) return std::nullopt;
  return close_window(stepper.time());
}

void StallWatch::count(const Stepper& stepper, const Attempt& attempt) {
  ++window_.attempts;
  window_.iterations += attempt.report.iterations;
  if (attempt.hardest_unknown != 0) window_.hardest_unknown = attempt.hardest_unknown;
  if (!attempt.report.converged()) {
    ++window_.failures;
    window_.failing_unknown = attempt.report.worst_unknown;
    for (int lane = 0; lane < lane_count; ++lane)
      window_.blame.at(lane) += numeric::has_lane(attempt.report.failed, lane) ? 1 : 0;
  } else if (attempt.jumps) {
    ++window_.jumps;
    if (slow_windows_ == 0) return;
    Largest moves;
    const LaneVector &from = stepper.history().point.x, &to = stepper.trial().x;
    for (int k = 1; k < circuit_.size(); ++k) {
      for (int lane = 0; lane < lane_count; ++lane)
        moves.take(k, lane, to[k][lane] - from[k][lane]);
    }
    const auto furthest = std::ranges::max_element(moves.size.lane) - moves.size.lane;
    window_.jumping_unknown = moves.unknown.at(furthest);
    for (int lane = 0; lane < lane_count; ++lane)
      window_.blame.at(lane) += 2 * moves.size[lane] >= moves.size.lane[furthest] ? 1 : 0;
  }
}

std::optional<Stall> StallWatch::close_window(double time) {
  const Window window = std::exchange(window_, {.start = time});
  const double windows_left = (timing_.stop - time) / (time - window.start);
  const bool fails = window.failures >= troubled_attempts;
  const bool jumps = window.jumps >= troubled_attempts;
  const double allowed =
      std::max(iterations_per_planned_step * timing_.stop / timing_.longest_step, least_iterations);
  const bool is_slow = windows_left * window_attempts > step_limit ||
                       (fails && windows_left * window.iterations > allowed);
  slow_windows_ = is_slow ? slow_windows_ + 1 : 0;
  if (slow_windows_ < (fails || jumps ? troubled_windows : sound_windows)) return std::nullopt;

  slow_windows_ = 0;
  Stall stall{Stall::Cause::speed, numeric::all_lanes, window.hardest_unknown,
              (time - window.start) / window_attempts};
  // At the shortest step, every error that is too large passes for a jump.
  if (!fails && (!jumps || stall.mean_step < timing_.resolution())) return stall;
  stall.cause = fails ? Stall::Cause::newton : Stall::Cause::jumps;
  stall.unknown = fails ? window.failing_unknown : window.jumping_unknown;
  const int most = std::ranges::max(window.blame);
  for (int lane = 0; lane < lane_count; ++lane) {
    if (2 * window.blame.at(lane) < most) stall.lanes &= ~(1U << lane);
  }
  return stall;
}

std::optional<Stall> StallWatch::find_runaway(const LaneVector& x, double step) {
  if (step >= timing_.edge_step() || step > unsteady_growth * descent_.last_step)
    descent_.steps = 0;
  descent_.last_step = step;
  if (step >= timing_.edge_step()) return std::nullopt;
  if (descent_.steps++ == 0) {
    descent_.first_step = step;
    descent_.size_before = largest_states(circuit_, x).size;
  }
  if (descent_.steps < runaway_steps ||
      step > std::min(timing_.resolution(), descent_.first_step / runaway_shrinking))
    return std::nullopt;
  const Largest now = largest_states(circuit_, x);
  Stall stall{Stall::Cause::runaway};
  for (int lane = 0; lane < lane_count; ++lane) {
    if (now.size[lane] < std::max(runaway_growth * descent_.size_before[lane], runaway_size))
      continue;
    stall.lanes |= 1U << lane;
    stall.unknown = now.unknown.at(lane);
  }
  if (stall.lanes == 0) return std::nullopt;
  descent_.steps = 0;
  return stall;
}

}  // namespace hiss::solver
