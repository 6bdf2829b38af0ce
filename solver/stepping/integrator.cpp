#include "solver/stepping/integrator.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace hiss::solver {
namespace {

using numeric::all_lanes;

/// BDF2 is stable while steps grow by less than 1 + sqrt(2) at a time.
constexpr double largest_growth = 2;
/// A step aims at this share of the length that would just meet the tolerance.
constexpr double step_safety = 0.85;
/// A step that is too long is cut to no less than the first share, and is kept unless it can be cut
/// below the second.
constexpr double largest_cut = 0.1;
constexpr double worthwhile_cut = 0.9;
constexpr double newton_failure_divisor = 6;
/// The first so many edges are searched for an impasse point.
constexpr int most_jump_searches = 20;
/// The pilot's errors are within tolerance, and the noise makes another block's differ somewhat.
constexpr double far_past_tolerance = 20;
/// An edge that no charge takes part in is located to this share of the longest step.
constexpr double edge_resolution = 1.0 / 512;
/// Corners that come more often than this are those of a sampled curve, and no reason to restart.
constexpr std::size_t steps_between_restarts = 4;

/// The end of the first of equal steps, none longer than `step`, that lead from `start` to
/// `target`.
double first_part(double start, double target, double step) {
  const double parts = std::ceil((target - start) / step - 1e-6);
  return parts <= 1 ? target : start + (target - start) / parts;
}

}  // namespace

Integrator::Integrator(Engine& engine, const IntegratorSettings& settings, History start,
                       StepControl step_control, noise::NoisePath* noise)
    : engine_(engine),
      settings_(settings),
      stepper_(engine, settings.stepper, std::move(start)),
      step_control_(std::move(step_control)),
      noise_(noise),
      failed_(engine.newton.abandoned()),
      jump_searches_left_(settings.looks_for_jumps ? most_jump_searches : 0) {
  if (settings.watches_jitter) jitter_watch_.emplace(engine.circuit);
}

bool Integrator::is_interrupted() const {
  return settings_.interrupt != nullptr && settings_.interrupt->load(std::memory_order_relaxed);
}

const Lanes* Integrator::processes_until(double end) {
  if (noise_ == nullptr || end <= settings_.timing.noise_start * (1 + 1e-12)) return nullptr;
  const StageTimer timer(engine_.counters, Stage::noise);
  return noise_->mean_over(stepper_.time(), end);
}

Ending Integrator::choose_steps(double until, Schedule& schedule, const Observer& observe) {
  const Timing& timing = settings_.timing;
  Landings landings(engine_.circuit, timing);
  double step = std::min(largest_growth * stepper_.history().steps[0], timing.longest_step);
  bool restart = schedule.empty();
  std::size_t last_corner = schedule.size();

  while (stepper_.time() < until) {
    if (is_interrupted()) return Ending::interrupted;
    if (std::ssize(schedule) == step_limit) return Ending::too_many_steps;
    const Landings::Landing landing = landings.after(stepper_.time());
    while (stepper_.time() < landing.time && std::ssize(schedule) < step_limit &&
           !is_interrupted()) {
      const double end = first_part(stepper_.time(), landing.time, step);
      const Outcome outcome = try_step({end, restart, processes_until(end)}, false);
      if (outcome.verdict == Outcome::lost) return Ending::failed;
      step = std::min(outcome.next_step, timing.longest_step);
      if (outcome.verdict == Outcome::retry) continue;

      const bool has_landed = end == landing.time;
      schedule.push_back(
          {end, restart, outcome.is_edge, has_landed && (landing.is_corner || landing.is_named)});
      step_control_.observe(stepper_.history().point.x);
      observe(stepper_);
      restart = outcome.is_edge;
      if (has_landed && landing.is_corner) {
        restart |=
            schedule.size() - std::exchange(last_corner, schedule.size()) >= steps_between_restarts;
      }
    }
  }
  return Ending::finished;
}

Ending Integrator::replay(std::span<const Step> schedule, const Observer& observe) {
  std::optional<Landings> own_corners;
  if (settings_.parameters_vary && settings_.role == Role::replay)
    own_corners.emplace(engine_.circuit, settings_.timing);
  bool restart = false;
  for (const Step& planned : schedule) {
    if (is_interrupted()) return Ending::interrupted;
    const Lanes* processes = processes_until(planned.end);
    // After a split, the steps grow back by stages.
    double step =
        settings_.role == Role::fixed ? INFINITY : 2 * largest_growth * stepper_.history().steps[0];
    restart |= planned.restart;
    bool is_split = false;
    while (stepper_.time() < planned.end) {
      const double target =
          own_corners ? own_corners->corner_before(stepper_.time(), planned.end) : planned.end;
      const double end = first_part(stepper_.time(), target, step);
      is_split |= end != planned.end;
      const Outcome outcome = try_step({end, restart, processes}, planned.is_edge && !is_split);
      if (outcome.verdict == Outcome::lost) return Ending::failed;
      if (is_split && is_interrupted()) return Ending::interrupted;
      if (outcome.verdict == Outcome::accepted)
        restart = outcome.is_edge || (end == target && end < planned.end);
      step = outcome.next_step;
    }
    if (is_split) ++engine_.counters.split_steps;
    observe(stepper_);
  }
  return Ending::finished;
}

Integrator::Outcome Integrator::try_step(const StepRequest& request, bool is_known_edge) {
  const double step = request.end - stepper_.time();
  const NewtonReport report = stepper_.attempt(request);

  Outcome outcome{Outcome::accepted, largest_growth * step};
  if (!report.converged()) {
    outcome = recover(report, step);
  } else if (settings_.role == Role::pilot) {
    outcome = judge(step, 1);
  } else if (!is_known_edge && settings_.role == Role::replay &&
             (settings_.parameters_vary || report.first_update > step_control_.harmless_update())) {
    outcome = judge(step, far_past_tolerance);
  }

  if (outcome.verdict != Outcome::accepted) {
    ++engine_.counters.rejected_steps;
    return outcome;
  }
  if (report.is_loose) ++engine_.counters.loose_steps;
  outcome.is_edge |= is_known_edge;
  if (outcome.is_edge) look_for_jump(step);
  if (jitter_watch_)
    jitter_watch_->observe({stepper_.time(), stepper_.history().point.x},
                           {request.end, stepper_.trial().x});
  stepper_.accept(outcome.is_edge);
  return outcome;
}

Integrator::Outcome Integrator::judge(double step, double tolerance_factor) {
  const Timing& timing = settings_.timing;
  const StepError error = step_control_.judge(stepper_);
  const auto step_for = [&](double ratio) {
    ratio /= tolerance_factor;
    if (ratio < negligible_error) return largest_growth * step;
    return step * std::clamp(step_safety * (stepper_.formula().order == 1 ? 1 / std::sqrt(ratio)
                                                                          : 1 / std::cbrt(ratio)),
                             largest_cut, largest_growth);
  };
  const double for_truncation = std::max(step_for(error.truncation), timing.shortest_step());
  const double for_edges =
      std::max(step_for(error.misprediction), edge_resolution * timing.longest_step);
  const double next = std::min(for_truncation, for_edges);

  const bool is_too_long =
      (error.truncation > tolerance_factor && for_truncation < worthwhile_cut * step) ||
      (error.misprediction > tolerance_factor && for_edges < worthwhile_cut * step);
  if (is_too_long) return {Outcome::retry, next};
  return {Outcome::accepted, next,
          std::max(error.truncation, error.misprediction) > tolerance_factor};
}

Integrator::Outcome Integrator::recover(const NewtonReport& report, double step) {
  if (step > settings_.timing.resolution() && !engine_.circuit.is_linear())
    return {Outcome::retry, step / newton_failure_divisor};
  if (!engine_.circuit.is_linear() && stepper_.attempt_jump()) {
    return {Outcome::accepted, largest_growth * step, true};
  }

  for (int lane = 0; lane < numeric::lane_count; ++lane) {
    if (numeric::has_lane(report.failed & ~failed_, lane)) {
      failures_.push_back(explain_step(engine_.circuit, stepper_.history(), report, lane));
    }
  }
  failed_ |= report.failed;
  if (failed_ == all_lanes) return {Outcome::lost};
  stepper_.abandon(failed_, std::countr_one(failed_));
  return {Outcome::retry, step};
}

void Integrator::look_for_jump(double step) {
  if (jump_searches_left_ == 0) return;
  --jump_searches_left_;
  auto elements = elements_at_fold(
      engine_.circuit, 0, stepper_.time(), std::min(step, settings_.timing.shortest_step()),
      lane_of(stepper_.history().point.x, 0), lane_of(stepper_.trial().x, 0));
  if (elements.empty()) return;
  first_jump_ = {stepper_.time(), std::move(elements)};
  jump_searches_left_ = 0;
}

}  // namespace hiss::solver
