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
      jump_searches_left_(settings.looks_for_jumps ? most_jump_searches : 0),
      locator_(engine.circuit, settings.timing, {stepper_.time(), stepper_.history().point.x}),
      stall_watch_(engine.circuit, settings.timing, stepper_.time()) {}

bool Integrator::is_interrupted() const {
  return settings_.interrupt != nullptr && settings_.interrupt->load(std::memory_order_relaxed);
}

StepRequest Integrator::request_until(double end) {
  if (noise_ == nullptr || end <= settings_.timing.noise_start * (1 + 1e-12) ||
      end > settings_.noise_stop)
    return {};
  const StageTimer timer(engine_.counters, Stage::noise);
  const Lanes* processes = noise_->mean_over(stepper_.time(), end);
  return {.processes = processes, .band_factor = noise_->band_factor()};
}

double Integrator::next_end(double target, double step) {
  const double end = first_part(stepper_.time(), target, step);
  if (!approach_) approach_ = locator_.foresee(end, failed_);
  return approach_ ? std::min(*approach_, target) : end;
}

Ending Integrator::choose_steps(double until, Schedule& schedule, const Observer& observe) {
  const Timing& timing = settings_.timing;
  Landings landings(engine_.circuit, timing);
  double step = std::min(largest_growth * stepper_.history().steps[0], timing.longest_step);
  bool restart = schedule.empty();
  bool is_retry = false;
  bool has_restarted = false;  // since the last step of the schedule
  std::size_t last_corner = schedule.size();

  while (stepper_.time() < until) {
    const Landings::Landing landing = landings.after(stepper_.time());
    while (stepper_.time() < landing.time) {
      if (is_interrupted()) return Ending::interrupted;
      if (std::ssize(schedule) == step_limit) return Ending::too_many_steps;
      const double end = next_end(landing.time, step);
      StepRequest request = request_until(end);
      request.end = end;
      request.restart = restart;
      request.is_retry = is_retry;
      const Outcome outcome = try_step(request, false);
      is_retry = outcome.verdict == Outcome::retry;
      if (outcome.verdict == Outcome::lost) return Ending::failed;
      step = std::min(outcome.next_step, timing.longest_step);
      if (outcome.verdict == Outcome::retry) continue;

      // Other blocks have their jumps at moments of their own, and need only the steps around them.
      const bool has_landed = end == landing.time;
      const bool is_shared = has_landed || !outcome.is_at_jump || schedule.empty() ||
                             end - schedule.back().end > timing.edge_step() / 2;
      has_restarted |= restart;
      if (is_shared)
        schedule.push_back(
            {end, std::exchange(has_restarted, false), outcome.is_edge, request.is_retry});
      step_control_.observe(stepper_.history().point.x);
      observe(stepper_, is_shared);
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
  bool follows_jump = false;
  double step = 0;
  for (const Step& planned : schedule) {
    if (is_interrupted()) return Ending::interrupted;
    StepRequest request = request_until(planned.end);
    // After a split, the steps grow back by stages.
    const double grown = 2 * largest_growth * stepper_.history().steps[0];
    follows_jump &= grown < planned.end - stepper_.time();
    if (phase_ == Phase::smooth)
      step = settings_.role == Role::fixed && !follows_jump ? INFINITY : grown;
    restart |= planned.restart;
    request.is_retry = planned.is_retry;
    bool is_split = false;
    while (stepper_.time() < planned.end) {
      const double target =
          own_corners ? own_corners->corner_before(stepper_.time(), planned.end) : planned.end;
      request.end = next_end(target, step);
      request.restart = restart;
      is_split |= request.end != planned.end;
      const Outcome outcome = try_step(request, planned.is_edge && !is_split);
      if (outcome.verdict == Outcome::lost) return Ending::failed;
      if (is_split && is_interrupted()) return Ending::interrupted;
      follows_jump |= outcome.is_at_jump;
      step = outcome.next_step;
      if (outcome.verdict != Outcome::accepted) continue;
      restart = outcome.is_edge || (request.end == target && target < planned.end);
      observe(stepper_, request.end == planned.end);
    }
    if (is_split && !follows_jump) ++engine_.counters.split_steps;
  }
  return Ending::finished;
}

Integrator::Outcome Integrator::try_step(StepRequest request, bool is_known_edge) {
  const double step = request.end - stepper_.time();
  const bool is_at_jump = approach_ || phase_ != Phase::smooth;
  const bool is_tiny = is_at_jump && step < settings_.timing.edge_step() / 2;
  request.restart |= is_tiny || phase_ != Phase::smooth;
  approach_.reset();
  const NewtonReport report = stepper_.attempt(request);

  Outcome outcome{Outcome::accepted, largest_growth * step};
  if (!report.converged() && is_tiny &&
      locator_.give_up_until(stepper_.time() + settings_.timing.edge_step())) {
    phase_ = Phase::smooth;
    outcome = {Outcome::retry, settings_.timing.edge_step()};
  } else if (!report.converged()) {
    outcome = recover(report, step);
    if (outcome.verdict == Outcome::accepted) locate_jumps(request.end);
    approach_.reset();
  } else if (const std::optional<Outcome> located = locate_jumps(request.end)) {
    outcome = *located;
  } else if (phase_ == Phase::crossed) {
    outcome.next_step = settings_.timing.edge_step();
  } else if (settings_.role == Role::pilot) {
    outcome = judge(step, 1);
  } else if (!is_known_edge && settings_.role == Role::replay &&
             (settings_.parameters_vary || report.first_update > step_control_.harmless_update())) {
    outcome = judge(step, far_past_tolerance);
  }
  outcome.is_at_jump |= is_at_jump;
  if (outcome.verdict == Outcome::lost) return outcome;
  if (const std::optional<Stall> stall = stall_watch_.judge(
          stepper_,
          {step, report, outcome.is_edge || outcome.is_crossing, outcome.hardest_unknown})) {
    outcome = lose(stall->lanes, step, [&](int lane) {
      return explain_stall(engine_.circuit, stepper_.history(), *stall, lane);
    });
  }

  if (outcome.verdict != Outcome::accepted) {
    ++engine_.counters.rejected_steps;
    return outcome;
  }
  if (report.is_loose) ++engine_.counters.loose_steps;
  outcome.is_edge |= is_known_edge;
  accept(outcome, step);
  return outcome;
}

std::optional<Integrator::Outcome> Integrator::locate_jumps(double end) {
  if (!locator_.is_needed()) return std::nullopt;
  const CrossingLocator::Verdict verdict = locator_.judge(
      {stepper_.time(), stepper_.history().point.x}, {end, stepper_.trial().x}, failed_);
  const double step = end - stepper_.time();
  switch (verdict.kind) {
    case CrossingLocator::Verdict::smooth: return std::nullopt;
    case CrossingLocator::Verdict::crossing:
      return Outcome{.next_step = step, .is_at_jump = true, .is_crossing = true};
    case CrossingLocator::Verdict::too_long: break;
  }
  approach_ = verdict.end;
  return Outcome{.verdict = Outcome::retry, .next_step = step, .is_at_jump = true};
}

void Integrator::accept(const Outcome& outcome, double step) {
  using enum Stepper::Passage;
  if (outcome.is_edge || outcome.is_crossing) look_for_jump(step);
  if (locator_.is_needed()) locator_.accept();
  stepper_.accept(outcome.is_crossing ? jump : outcome.is_edge ? edge : smooth);
  phase_ = outcome.is_crossing        ? Phase::crossed
           : phase_ == Phase::crossed ? Phase::settled
                                      : Phase::smooth;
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
  Outcome outcome{.next_step = INFINITY, .hardest_unknown = error.worst_unknown};
  const auto weigh = [&](double ratio, double shortest) {
    const double next = std::max(step_for(ratio), shortest);
    outcome.next_step = std::min(outcome.next_step, next);
    if (ratio <= tolerance_factor) return;
    outcome.is_edge = true;
    if (next < worthwhile_cut * step) outcome.verdict = Outcome::retry;
  };
  weigh(error.truncation, timing.shortest_step());
  weigh(error.following, is_cut_in_vain(step, error.following / tolerance_factor)
                             ? timing.edge_step()
                             : timing.shortest_step());
  weigh(error.misprediction, timing.edge_step());
  outcome.is_edge &= outcome.verdict == Outcome::accepted;
  return outcome;
}

/// The voltage on an inductor whose current has a corner is as wrong after a short step as after a
/// long one. Still shorter steps would only drown it in rounding.
bool Integrator::is_cut_in_vain(double step, double error) {
  constexpr double clear_cut = 0.5, clear_gain = 0.7, sudden_error = 100;
  constexpr int steps_of_a_jump = 3;  // that the error estimate looks back
  const bool was_sound = std::exchange(miss_.was_sound, error <= 1);
  if (error <= 1) {
    miss_.steps_left = 0;
    return false;
  }
  const bool is_cut = step < clear_cut * miss_.step;
  if ((was_sound && error > sudden_error) || (is_cut && error > clear_gain * miss_.error))
    miss_.steps_left = steps_of_a_jump;
  if (is_cut || step > miss_.step) miss_.step = step, miss_.error = error;
  if (miss_.steps_left == 0) return false;
  if (worthwhile_cut * step <= settings_.timing.edge_step()) --miss_.steps_left;
  return true;
}

Integrator::Outcome Integrator::recover(const NewtonReport& report, double step) {
  if (step > settings_.timing.resolution() && !engine_.circuit.is_linear())
    return {Outcome::retry, step / newton_failure_divisor};
  if (!engine_.circuit.is_linear() && stepper_.attempt_jump()) {
    return {Outcome::accepted, largest_growth * step, true};
  }

  return lose(report.failed, step, [&](int lane) {
    return explain_step(engine_.circuit, stepper_.history(), report, lane);
  });
}

Integrator::Outcome Integrator::lose(LaneMask lanes, double step,
                                     const std::function<Failure(int lane)>& explain) {
  for (int lane = 0; lane < numeric::lane_count; ++lane) {
    if (numeric::has_lane(lanes & ~failed_, lane)) failures_.push_back(explain(lane));
  }
  failed_ |= lanes;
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
