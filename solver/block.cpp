#include "solver/block.hpp"

#include <algorithm>
#include <bit>

#include "numeric/flush_to_zero.hpp"
#include "solver/stepping/initial_point.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

/// Room for a cell in the result, in the sums behind it, and in four blocks under way.
double bytes_per_cell(const Problem& problem) {
  const Options& options = problem.options;
  return 4.0 * sizeof(Lanes) +
         sizeof(double) * (5.0 + options.quantile_levels.size() + 2.0 * options.kept_paths);
}

std::size_t most_rows(const Problem& problem) {
  const double rows =
      problem.options.memory_budget / (bytes_per_cell(problem) * problem.probes.size());
  return static_cast<std::size_t>(std::max(rows, 3.0));
}

bool is_stored(const Timing& timing, double time) {
  return time >= timing.first_stored - 10 * timing.shortest_step();
}

/// Writes the probes' values into a record.
class Recorder {
 public:
  /// It stops storing rows at `row_limit`.
  Recorder(const Problem& problem, BlockRecord& record, std::size_t stride, std::size_t row_limit)
      : problem_(problem),
        record_(record),
        stride_(stride),
        row_limit_(row_limit),
        seen_(record.times.size()) {}

  void reserve(std::size_t steps) {
    const std::size_t rows = std::min(steps / stride_ + 2, row_limit_);
    record_.times.reserve(rows);
    record_.stored.reserve(rows * problem_.probes.size());
    record_.analysed.reserve((steps + 1) * problem_.analysed.size());
  }

  void operator()(const Stepper& stepper) {
    if (!is_stored(problem_.timing, stepper.time())) return;
    append(problem_.analysed, stepper, record_.analysed);
    const bool is_due = seen_++ % stride_ == 0 || stepper.time() == problem_.timing.stop;
    if (!is_due || record_.times.size() == row_limit_) return;
    record_.times.push_back(stepper.time());
    append(problem_.probes, stepper, record_.stored);
  }

 private:
  static void append(const std::vector<Probe>& probes, const Stepper& stepper, LaneVector& values) {
    for (const Probe& probe : probes) {
      const LaneVector& x = probe.is_direct ? stepper.direct_solution() : stepper.history().point.x;
      values.push_back(across(x, probe.unknowns));
    }
  }

  const Problem& problem_;
  BlockRecord& record_;
  std::size_t stride_, row_limit_, seen_;
};

/// The objects of one block's run, which refer to each other.
class Run {
 public:
  Run(const Problem& problem, const BlockSetup& setup, const Host& host, BlockRecord& record)
      : problem_(problem),
        setup_(setup),
        host_(host),
        record_(record),
        engine_(*setup.circuit, setup.make_solver) {
    engine_.counters.is_timed = problem.options.profile;
    if (setup.noise != nullptr) noise_.emplace(*setup.noise, setup.block, setup.coarsening);
    record.failures = setup.lost;
  }

  /// Nothing if the block has no starting point.
  std::optional<History> start() {
    const double step = problem_.timing.longest_step;
    if (setup_.circuit == problem_.circuit) return History(*setup_.circuit, problem_.start, step);
    // Each round loses the lanes that have no start, and lets the others find theirs.
    for (LaneMask lost = 0; lost != numeric::all_lanes;) {
      InitialPoint initial = initial_point(engine_, problem_.uses_initial_conditions(), step);
      if (initial.report.converged())
        return History(*setup_.circuit, std::move(initial.point), step);
      for (int lane = 0; lane < lane_count; ++lane) {
        if (numeric::has_lane(initial.report.failed, lane))
          record_.failures.push_back(explain_start(*setup_.circuit, initial.report, lane));
      }
      lost |= initial.report.failed;
      engine_.newton.abandon(lost, std::countr_one(lost));
    }
    record_.ending = Ending::failed;
    return std::nullopt;
  }

  Integrator integrator(History history, ErrorControl control, bool is_pilot) {
    const auto is_direct = [](const Probe& probe) { return probe.is_direct; };
    const bool gives_direct = noise_ && setup_.is_recorded &&
                              (std::ranges::any_of(problem_.probes, is_direct) ||
                               std::ranges::any_of(problem_.analysed, is_direct));
    // Without noise to measure against, Newton's error stays far below what weak noise would be.
    const double newton_floor =
        1e-11 * (problem_.noise_scale > 0 ? std::clamp(problem_.noise_scale, 1e-4, 1.0) : 1);
    const StepperSettings stepper{problem_.options.method, problem_.timing.longest_step,
                                  newton_floor, gives_direct};
    return {engine_,
            {problem_.timing, stepper, host_.interrupt, !noise_,
             problem_.options.variation != Variation::nominal, is_pilot && noise_},
            std::move(history),
            std::move(control),
            noise_ ? &*noise_ : nullptr};
  }

  Integrator::Observer observer(Recorder& recorder) {
    return [this, &recorder](const Stepper& stepper) {
      if (setup_.is_recorded) recorder(stepper);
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
  const Problem& problem_;
  const BlockSetup& setup_;
  const Host& host_;
  BlockRecord& record_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  [[maybe_unused]] numeric::FlushToZero flush_;
  Engine engine_;
  std::optional<noise::NoisePath> noise_;
};

/// Takes the pilot to `until`, from `history` or else from the start.
void pilot_stretch(const Problem& problem, const BlockSetup& setup, const Host& host, double until,
                   const std::function<void(double)>& progress, PilotRun& pilot,
                   std::optional<History>& history) {
  Course& course = pilot.course;
  const Timing& timing = problem.timing;
  Run run(problem, setup, host, pilot.record);
  const bool is_start = !history;
  if (is_start) history = run.start();
  if (!history) return;
  if (is_start)
    course.control = ErrorControl(setup.circuit->equations(), problem.tolerances, history->point.x);

  Recorder recorder(problem, pilot.record, 1, most_rows(problem));
  if (setup.is_recorded)
    recorder.reserve(static_cast<std::size_t>(1.1 * timing.stop / timing.longest_step));
  Integrator integrator = run.integrator(std::move(*history), course.control, true);
  const Integrator::Observer record = run.observer(recorder);
  if (is_start) record(integrator.stepper());
  std::size_t count = 0;
  const auto observe = [&](const Stepper& stepper) {
    record(stepper);
    if (++count % 64 == 0 && progress) progress(stepper.time() / timing.stop);
  };

  if (timing.fixed_step > 0) {
    course.schedule = fixed_schedule(timing);
    run.finish(integrator, integrator.replay(course.schedule, observe));
    course.schedule.resize(count);
  } else {
    run.finish(integrator, integrator.choose_steps(until, course.schedule, observe));
  }
  course.control = integrator.control();
  pilot.lost_jitter = integrator.lost_jitter();
  if (until < timing.stop) history = integrator.stepper().history();
}

}  // namespace

LaneMask BlockRecord::sound_lanes() const {
  LaneMask lanes = numeric::all_lanes;
  for (const Failure& failure : failures) lanes &= ~(1U << failure.path);
  return lanes;
}

std::vector<double> analysed_times(const Problem& problem, const Course& course) {
  std::vector<double> times;
  if (is_stored(problem.timing, 0)) times.push_back(0);
  for (const Step& step : course.schedule) {
    if (is_stored(problem.timing, step.end)) times.push_back(step.end);
  }
  return times;
}

PilotRun run_pilot(const Problem& problem, const BlockSetup& setup, const Host& host,
                   const std::function<void(double)>& progress) {
  PilotRun pilot;
  Course& course = pilot.course;
  std::optional<History> history;
  const Timing& timing = problem.timing;
  if (timing.noise_start > 0 && timing.fixed_step == 0 && setup.circuit == problem.circuit &&
      !setup.observer) {
    pilot_stretch(problem, {problem.circuit}, host, timing.noise_start, progress, pilot, history);
    if (pilot.record.ending != Ending::finished || !history) return pilot;
    course.settling = std::make_shared<const Course::Settling>(
        Course::Settling{course.schedule.size(), *history, pilot.record});
  }
  pilot_stretch(problem, setup, host, timing.stop, progress, pilot, history);

  // The number of rows is known only now. If they are too many, the block is run again, thinned.
  const std::size_t rows = analysed_times(problem, course).size();
  if (setup.is_recorded && rows > most_rows(problem) &&
      pilot.record.ending != Ending::interrupted) {
    course.stride = (rows - 2) / (most_rows(problem) - 2) + 1;
    course.settling.reset();
    BlockSetup unobserved = setup;
    unobserved.observer = nullptr;
    BlockRecord thinned = run_block(problem, course, unobserved, host);
    if (thinned.ending == Ending::interrupted) pilot.record.ending = thinned.ending;
    pilot.record.times = std::move(thinned.times);
    pilot.record.stored = std::move(thinned.stored);
  }
  return pilot;
}

BlockRecord run_block(const Problem& problem, const Course& course, const BlockSetup& setup,
                      const Host& host) {
  const Course::Settling* settled =
      setup.circuit == problem.circuit && !setup.observer ? course.settling.get() : nullptr;
  BlockRecord record = settled != nullptr ? settled->record : BlockRecord{};
  record.counters = {};
  Run run(problem, setup, host, record);
  std::optional<History> history = settled != nullptr ? settled->history : run.start();
  if (!history) return record;

  Recorder recorder(problem, record, course.stride, SIZE_MAX);
  if (setup.is_recorded) recorder.reserve(course.schedule.size());
  Integrator integrator = run.integrator(std::move(*history), course.control, false);
  const Integrator::Observer observe = run.observer(recorder);
  if (settled == nullptr) observe(integrator.stepper());
  run.finish(
      integrator,
      integrator.replay(std::span(course.schedule).subspan(settled != nullptr ? settled->steps : 0),
                        observe));
  return record;
}

}  // namespace hiss::solver
