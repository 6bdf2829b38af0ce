#include "solver/adjoint/stimulus.hpp"

#include <algorithm>

namespace hiss::solver {

using numeric::lane_count;

Stimulus::Stimulus(const AdjointTask& task, std::span<const Functional> functionals)
    : trajectory_(task.trajectory) {
  for (int lane = 0; lane < std::ssize(functionals); ++lane) {
    const Functional& functional = functionals[lane];
    for (const Functional::Sample& sample : functional.samples) samples_.push_back({sample, lane});
    for (const Functional::Window& window : functional.windows) windows_.push_back({window, lane});
    // On a node, both runs stop at the same time, which matters where the adjoint is growing.
    horizons_.push_back(trajectory_.times()[trajectory_.step_at(functional.horizon) - 1]);
    earliest_ = std::min(earliest_, horizons_.back());
  }
  std::ranges::stable_sort(samples_, std::greater{}, &Sample::time);
  earliest_ =
      std::max({earliest_, task.timing.noise_start, trajectory_.times()[trajectory_.first_node()]});
}

double Stimulus::next_drive(double time) const {
  double next = next_sample();
  for (const Window& window : windows_) {
    if (window.from < time) next = std::max(next, window.to);
  }
  return std::min(next, time);
}

double Stimulus::next_horizon(double time) const {
  double next = 0;
  for (const double horizon : horizons_) {
    if (horizon < time) next = std::max(next, horizon);
  }
  return next;
}

LaneMask Stimulus::past_horizon(double time) const {
  LaneMask lanes = 0;
  for (std::size_t lane = 0; lane < horizons_.size(); ++lane) {
    if (horizons_[lane] > 0 && horizons_[lane] >= time) lanes |= 1U << lane;
  }
  return lanes;
}

void Stimulus::add_crossing(const Trajectory::Crossing& crossing, const LaneVector& plain_adjoint,
                            LaneVector& side) const {
  const double start = trajectory_.times()[crossing.node - 1];
  const double end = trajectory_.times()[crossing.node];
  const auto rise_of = [&](mna::Pair signal) {
    return trajectory_.across(crossing.node, signal) -
           trajectory_.across(crossing.node - 1, signal);
  };
  Lanes by_delay{};
  for (std::size_t row = 1; row < crossing.rate_drop.size(); ++row) {
    for (int lane = 0; lane < lane_count; ++lane)
      by_delay[lane] += crossing.rate_drop[row] * plain_adjoint[row][lane];
  }
  // A signal that jumps here comes later with it.
  const auto first = std::ranges::lower_bound(samples_, end, std::greater{}, &Sample::time);
  for (auto sample = first; sample != samples_.end() && sample->time > start; ++sample)
    by_delay[sample->lane] -= sample->weight * rise_of(sample->signal) / (end - start);
  for (const Window& window : windows_) {
    if (window.from <= start && end <= window.to)
      by_delay[window.lane] -=
          (window.weight(start) + window.weight(end)) / 2 * rise_of(window.signal);
  }
  for (const auto& [unknowns, slope] : crossing.delay) {
    for (int lane = 0; lane < lane_count; ++lane)
      add_weight(side, unknowns, lane, slope * by_delay[lane]);
  }
}

void clear_lanes(LaneVector& values, LaneMask lanes) {
  for (int lane = 0; lane < lane_count; ++lane) {
    if (!numeric::has_lane(lanes, lane)) continue;
    for (Lanes& value : values) value[lane] = 0;
  }
}

}  // namespace hiss::solver
