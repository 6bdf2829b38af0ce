#include "solver/stepping/crossing_locator.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace hiss::solver {
namespace {

using numeric::lane_count;

/// The crossing step, as a share of the longest step: where the lanes agree, and at the least.
constexpr double common_crossing_step = 1e-5;
constexpr double least_crossing_step = 1e-9;
/// It is this much shorter than the lanes' moments lie apart.
constexpr double crossings_per_spread = 64;
/// The new law holds throughout a step, so the crossing step starts this near to the moment.
constexpr double lead_per_crossing_step = 0.05;
/// Times differ by rounding below this share of them.
constexpr double time_resolution = 2e-14;
/// A law that undoes its own jump at once chatters, until it has rested for so many steps.
constexpr int resting_steps = 12;
/// Crossing steps in the shortest ramp, so that edges keep their order; but none is shorter than
/// this share of the longest step.
constexpr double crossings_per_ramp = 1000;
constexpr double finest_crossing_step = 1e-11;

double common_step_of(const Jumps& jumps, const Timing& timing) {
  double step = common_crossing_step * timing.longest_step;
  for (std::size_t jump = 0; jump < jumps.size(); ++jump) {
    if (jumps.ramp_time(jump) > 0)
      step = std::min(step, jumps.ramp_time(jump) / crossings_per_ramp);
  }
  return std::max(
      {step, finest_crossing_step * timing.longest_step, time_resolution * timing.stop});
}

bool are_alike(const numeric::Lanes& a, const numeric::Lanes& b) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): unlike bits only cost a second look
  return std::memcmp(&a, &b, sizeof a) == 0;
}

}  // namespace

CrossingLocator::CrossingLocator(const mna::LaneCircuit& circuit, const Timing& timing,
                                 const Jumps::Instant& start)
    : jumps_(circuit),
      timing_(timing),
      common_step_(common_step_of(jumps_, timing)),
      last_crossings_(jumps_.size(), numeric::broadcast(-INFINITY)),
      unrest_(jumps_.size()),
      is_restless_(jumps_.size(), false),
      crossing_steps_(jumps_.size(), common_step_) {
  for (std::size_t jump = 0; jump < jumps_.size(); ++jump) {
    if (jumps_.ramp_time(jump) > 0) ramps_.push_back(jump);
  }
  jumps_.read(start.time, start.x, last_);
  before_ = last_;
}

bool CrossingLocator::is_quick_return(std::size_t jump, int lane) const {
  return jumps_.ramp_time(jump) == 0 &&
         last_.time - last_crossings_[jump][lane] < timing_.edge_step();
}

double CrossingLocator::extrapolated(std::size_t jump, int lane, double level) const {
  const double argument = last_.arguments[jump][lane];
  const double wait =
      (level - argument) / (argument - before_.arguments[jump][lane]) * (last_.time - before_.time);
  return wait >= 0 && last_.time > before_.time ? last_.time + wait : INFINITY;
}

double CrossingLocator::estimate(std::size_t jump, int lane) const {
  const double level = jumps_.level(jump, lane, last_.sides[jump][lane], trial_.sides[jump][lane]);
  // The jump may have moved its own argument, so the past is the better guide.
  if (const double time = extrapolated(jump, lane, level); time <= trial_.time) return time;
  const double argument = last_.arguments[jump][lane];
  const double share = (level - argument) / (trial_.arguments[jump][lane] - argument);
  return std::lerp(last_.time, trial_.time, share >= 0 && share <= 1 ? share : 0.5);
}

void CrossingLocator::fit_crossing_step(std::size_t jump, int lane, double to_side, double time) {
  const numeric::Lanes& sides = last_.sides[jump];
  if (std::ranges::count(sides.lane, sides[lane]) < lane_count) return;  // some have crossed
  double earliest = INFINITY;
  double latest = -INFINITY;
  for (int other = 0; other < lane_count; ++other) {
    const double moment =
        extrapolated(jump, other, jumps_.level(jump, other, sides[lane], to_side));
    earliest = std::min(earliest, moment);
    latest = std::max(latest, moment);
  }
  const double common = common_step_;
  const double least = std::max(std::min(least_crossing_step * timing_.longest_step, common),
                                time_resolution * time);
  const double spread = latest - earliest;
  crossing_steps_[jump] =
      std::max(spread > least ? std::min(spread / crossings_per_spread, common) : common, least);
}

CrossingLocator::Verdict CrossingLocator::judge(const Jumps::Instant& from,
                                                const Jumps::Instant& to,
                                                numeric::LaneMask ignored) {
  jumps_.read(to.time, to.x, trial_);
  if (from.time < blind_until_) return {};
  double moment = INFINITY;
  double crossing_step = INFINITY;
  for (std::size_t jump = 0; jump < jumps_.size(); ++jump) {
    if (are_alike(last_.sides[jump], trial_.sides[jump])) continue;
    bool is_known = false;
    for (int lane = 0; lane < lane_count; ++lane) {
      const bool chatters = is_quick_return(jump, lane) || unrest_[jump].at(lane) > 0;
      if (last_.sides[jump][lane] == trial_.sides[jump][lane] || chatters ||
          numeric::has_lane(ignored, lane))
        continue;
      if (!std::exchange(is_known, true)) {
        if (!jumps_.is_real(jump, lane, from, to)) break;
        fit_crossing_step(jump, lane, trial_.sides[jump][lane], to.time);
        crossing_step = std::min(crossing_step, crossing_steps_[jump]);
      }
      moment = std::min(moment, estimate(jump, lane));
    }
  }
  const double step = to.time - from.time;
  if (std::isinf(moment)) return {};
  if (step <= 1.5 * crossing_step) return {Verdict::crossing};

  // From afar it first stops an edge's step short, where the estimate becomes sharp.
  const double wait = moment - from.time;
  const double lead = lead_per_crossing_step * crossing_step;
  double length = wait > 2 * timing_.edge_step() ? wait - timing_.edge_step() : wait - lead;
  // An estimate that has failed is no guide, as when the argument itself jumps.
  if (retries_ > 0) length = std::min(length, step / (retries_ * retries_ + 1));
  const bool is_at_hand = length < (retries_ > 1 ? crossing_step : lead);
  ++retries_;
  return {Verdict::too_long, from.time + (is_at_hand ? crossing_step : length)};
}

std::optional<double> CrossingLocator::foresee(double end, numeric::LaneMask ignored) {
  if (last_.time < blind_until_) return std::nullopt;
  double moment = end;
  double crossing_step = INFINITY;
  for (const std::size_t jump : ramps_) {
    if (are_alike(last_.arguments[jump], before_.arguments[jump])) continue;
    bool is_fitted = false;
    for (int lane = 0; lane < lane_count; ++lane) {
      const double side = last_.sides[jump][lane];
      const double time = extrapolated(jump, lane, jumps_.level(jump, lane, side, 1 - side));
      if (time >= moment || numeric::has_lane(ignored, lane)) continue;
      if (!std::exchange(is_fitted, true)) fit_crossing_step(jump, lane, 1 - side, end);
      moment = time;
      crossing_step = crossing_steps_[jump];
    }
  }
  if (std::isinf(crossing_step)) return std::nullopt;
  const double lead = lead_per_crossing_step * crossing_step;
  return std::min(end, moment - last_.time < 2 * lead ? last_.time + crossing_step : moment - lead);
}

void CrossingLocator::accept() {
  for (std::size_t jump = 0; jump < jumps_.size(); ++jump) {
    if (!is_restless_[jump] && are_alike(last_.sides[jump], trial_.sides[jump])) continue;
    for (int lane = 0; lane < lane_count; ++lane) {
      int& unrest = unrest_[jump].at(lane);
      if (last_.sides[jump][lane] == trial_.sides[jump][lane]) {
        unrest = std::max(unrest - 1, 0);
        continue;
      }
      if (unrest > 0 || is_quick_return(jump, lane)) unrest = resting_steps;
      last_crossings_[jump][lane] = trial_.time;
    }
    is_restless_[jump] = std::ranges::max(unrest_[jump]) > 0;
  }
  std::swap(before_, last_);
  std::swap(last_, trial_);
  retries_ = 0;
}

}  // namespace hiss::solver
