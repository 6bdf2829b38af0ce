#include "solver/block/block.hpp"

#include <algorithm>
#include <bit>

#include "numeric/flush_to_zero.hpp"
#include "solver/start/initial_point.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

constexpr std::size_t steps_between_reports = 64;

std::size_t most_rows(const Transient& transient) {
  constexpr double least_rows = 3;
  return static_cast<std::size_t>(std::max(
      transient.most_cells / std::max<std::size_t>(transient.probes.size(), 1), least_rows));
}

/// The steps that end after `time`.
std::span<const Step> steps_after(const Schedule& schedule, double time) {
  return {std::ranges::upper_bound(schedule, time, {}, &Step::end), schedule.end()};
}

/// Whether the block is like all others until the noise starts, and nothing needs to see that part.
bool shares_settling(const BlockSetup& setup) {
  return std::holds_alternative<SharedStart>(setup.start) && !setup.observer;
}

/// The objects of one block's run, which refer to each other.
class Run {
 public:
  Run(const Transient& transient, const BlockSetup& setup, Interrupt interrupt, BlockRecord& record)
      : transient_(transient),
        setup_(setup),
        interrupt_(interrupt),
        record_(record),
        engine_(*setup.circuit, setup.make_solver) {
    engine_.counters.is_timed = transient.is_timed;
    if (setup.noise != nullptr) noise_.emplace(*setup.noise, setup.block, setup.steering);
    record.failures = setup.lost;
  }

  /// Nothing if the block has no starting point.
  std::optional<History> start() {
    if (const History* given = std::get_if<History>(&setup_.start)) return *given;
    std::optional<Point> point =
        std::holds_alternative<OwnStart>(setup_.start) ? own_start() : transient_.start;
    if (!point) return std::nullopt;
    const double step = transient_.timing.longest_step;
    if (!setup_.charge_offsets.empty()) {
      const NewtonReport report = move_charges(engine_, setup_.charge_offsets, step, *point);
      lose(report.converged() ? 0 : record_.sound_lanes(), report);
      if (!report.converged()) {
        record_.ending = Ending::failed;
        return std::nullopt;
      }
    }
    return History(*setup_.circuit, std::move(*point), step);
  }

  /// `role` is what it does with adaptive steps.
  Integrator integrator(Role role, History history, StepControl step_control) {
    const auto is_direct = [](const Probe& probe) { return probe.is_direct; };
    const bool has_direct = std::ranges::any_of(transient_.probes, is_direct) ||
                            std::ranges::any_of(transient_.analysed, is_direct);
    const StepperSettings stepper{
        .method = transient_.method,
        .typical_step = transient_.timing.longest_step,
        .newton_floor = newton_floor(),
        .gives_direct_signals = noise_ && setup_.is_recorded && has_direct};
    return {engine_,
            {.role = transient_.timing.fixed_step > 0 ? Role::fixed : role,
             .timing = transient_.timing,
             .stepper = stepper,
             .interrupt = interrupt_,
             .looks_for_jumps = !noise_,
             .parameters_vary = transient_.parameters_vary,
             .noise_stop = setup_.noise_stop},
            std::move(history),
            std::move(step_control),
            noise_ ? &*noise_ : nullptr};
  }

  Integrator::Observer observer(Recorder& recorder) {
    return [this, &recorder](const Stepper& stepper, bool on_schedule) {
      if (setup_.is_recorded) recorder(stepper, on_schedule);
      if (setup_.observer) setup_.observer(stepper, engine_);
    };
  }

  void finish(const Integrator& integrator, Ending ending) {
    record_.ending = ending;
    for (const Failure& failure : integrator.failures()) {
      if (numeric::has_lane(record_.sound_lanes(), static_cast<int>(failure.path)))
        record_.failures.push_back(failure);
    }
    if (!record_.jump) record_.jump = integrator.first_jump();
    engine_.counters.total_seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    record_.counters += engine_.counters;
  }

 private:
  void lose(LaneMask lanes, const NewtonReport& report) {
    for (int lane = 0; lane < lane_count; ++lane) {
      if (numeric::has_lane(lanes, lane))
        record_.failures.push_back(explain_start(*setup_.circuit, report, lane));
    }
  }

  /// Each round loses the lanes that have no start, and lets the others find theirs.
  std::optional<Point> own_start() {
    const double step = transient_.timing.longest_step;
    for (LaneMask lost = 0; lost != numeric::all_lanes;) {
      InitialPoint initial = initial_point(engine_, transient_.uses_initial_conditions, step);
      if (initial.report.converged()) return std::move(initial.point);
      lose(initial.report.failed, initial.report);
      lost |= initial.report.failed;
      engine_.newton.abandon(lost, std::countr_one(lost));
    }
    record_.ending = Ending::failed;
    return std::nullopt;
  }

  /// Without noise to measure against, Newton's error stays far below what weak noise would be.
  [[nodiscard]] double newton_floor() const {
    constexpr double at_full_noise = 1e-11;  // V
    constexpr double weakest_scale = 1e-4;
    const double scale = transient_.noise_scale;
    return at_full_noise * (scale > 0 ? std::clamp(scale, weakest_scale, 1.0) : 1);
  }

  const Transient& transient_;
  const BlockSetup& setup_;
  Interrupt interrupt_;
  BlockRecord& record_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  [[maybe_unused]] numeric::FlushToZero flush_;
  Engine engine_;
  std::optional<noise::NoisePath> noise_;
};

/// Takes the pilot to `until`, from `history` or else from the start.
void pilot_stretch(const Transient& transient, const BlockSetup& setup, Interrupt interrupt,
                   double until, const std::function<void(double)>& progress, PilotRun& pilot,
                   std::optional<History>& history) {
  Course& course = pilot.course;
  const Timing& timing = transient.timing;
  Run run(transient, setup, interrupt, pilot.record);
  const bool is_start = !history;
  if (is_start) history = run.start();
  if (!history) return;
  if (is_start) {
    std::vector<mna::Pair> analysed(transient.analysed.size());
    std::ranges::transform(transient.analysed, analysed.begin(), &Probe::unknowns);
    course.step_control =
        StepControl(*setup.circuit, transient.tolerances, history->point.x, analysed);
  }

  Recorder recorder(transient, pilot.record, 1, most_rows(transient));
  if (setup.is_recorded)
    recorder.reserve(static_cast<std::size_t>(1.1 * timing.stop / timing.longest_step));
  Integrator integrator = run.integrator(Role::pilot, std::move(*history), course.step_control);
  const Integrator::Observer record = run.observer(recorder);
  if (is_start) record(integrator.stepper(), true);
  std::size_t count = 0;
  const auto observe = [&](const Stepper& stepper, bool on_schedule) {
    record(stepper, on_schedule);
    if (on_schedule && ++count % steps_between_reports == 0 && progress)
      progress(stepper.time() / timing.stop);
  };

  if (timing.fixed_step > 0) {
    const Schedule whole = fixed_schedule(timing);
    const std::span<const Step> ahead = steps_after(whole, integrator.stepper().time());
    run.finish(integrator, integrator.replay(ahead, observe));
    course.schedule.assign(ahead.begin(), ahead.begin() + count);
  } else {
    run.finish(integrator, integrator.choose_steps(until, course.schedule, observe));
  }
  course.step_control = integrator.step_control();
  if (until < timing.stop) history = integrator.stepper().history();
}

/// The number of rows is known only after the pilot. If they are too many, it is run again.
void thin_rows(const Transient& transient, BlockSetup setup, Interrupt interrupt, PilotRun& pilot) {
  const std::size_t rows = analysed_times(transient, pilot.course).size();
  if (transient.wants_row || rows <= most_rows(transient)) return;
  pilot.course.stride = stride_for(transient, rows);
  pilot.course.settling.reset();
  setup.observer = nullptr;
  BlockRecord thinned = run_block(transient, pilot.course, setup, interrupt);
  if (thinned.ending == Ending::interrupted) pilot.record.ending = thinned.ending;
  pilot.record.times = std::move(thinned.times);
  pilot.record.stored = std::move(thinned.stored);
}

}  // namespace

std::size_t stride_for(const Transient& transient, std::size_t rows) {
  return rows <= most_rows(transient) ? 1 : (rows - 2) / (most_rows(transient) - 2) + 1;
}

std::vector<double> analysed_times(const Transient& transient, const Course& course) {
  std::vector<double> times;
  if (transient.timing.is_stored(0)) times.push_back(0);
  for (const Step& step : course.schedule) {
    if (transient.timing.is_stored(step.end)) times.push_back(step.end);
  }
  return times;
}

PilotRun run_pilot(const Transient& transient, const BlockSetup& setup, Interrupt interrupt,
                   const std::function<void(double)>& progress) {
  PilotRun pilot;
  std::optional<History> history;
  const Timing& timing = transient.timing;
  if (timing.noise_start > 0 && timing.fixed_step == 0 && shares_settling(setup)) {
    pilot_stretch(transient, {transient.circuit}, interrupt, timing.noise_start, progress, pilot,
                  history);
    if (pilot.record.ending != Ending::finished || !history) return pilot;
    pilot.course.settling =
        std::make_shared<const Course::Settling>(Course::Settling{*history, pilot.record});
  }
  pilot_stretch(transient, setup, interrupt, timing.stop, progress, pilot, history);
  if (setup.is_recorded && pilot.record.ending != Ending::interrupted)
    thin_rows(transient, setup, interrupt, pilot);
  return pilot;
}

BlockRecord run_block(const Transient& transient, const Course& course, const BlockSetup& setup,
                      Interrupt interrupt) {
  const Course::Settling* settled = shares_settling(setup) ? course.settling.get() : nullptr;
  BlockRecord record = settled != nullptr ? settled->record : BlockRecord{};
  record.counters = {};
  Run run(transient, setup, interrupt, record);
  std::optional<History> history = settled != nullptr ? settled->history : run.start();
  if (!history) return record;

  Recorder recorder(transient, record, course.stride, SIZE_MAX);
  if (setup.is_recorded) recorder.reserve(course.schedule.size());
  Integrator integrator = run.integrator(Role::replay, std::move(*history), course.step_control);
  const Integrator::Observer observe = run.observer(recorder);
  if (settled == nullptr) observe(integrator.stepper(), true);
  run.finish(integrator,
             integrator.replay(steps_after(course.schedule, integrator.stepper().time()), observe));
  return record;
}

}  // namespace hiss::solver
