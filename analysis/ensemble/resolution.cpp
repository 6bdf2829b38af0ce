#include "analysis/ensemble/resolution.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include <fmt/format.h>

#include "analysis/ensemble/spread.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

constexpr double tolerated_shift = 0.05;
/// White noise gives a shift of 29%, so one this large only says that the pole is far away.
constexpr double saturated_shift = 0.22;
constexpr double largest_loss = 0.35;
constexpr double tightening = 20;
/// That should take three times the steps. Far more are spent on something else than truncation.
constexpr std::size_t most_step_growth = 10;
/// With fewer, no two runs can be compared.
constexpr double least_fixed_steps = 10;

/// A signal as the pilot has recorded it.
struct Recorded {
  const Probe* probe;
  std::span<const double> times;
  const Lanes* first;
  std::size_t stride;

  [[nodiscard]] const Lanes& at(std::size_t row) const { return first[row * stride]; }
};

/// The probes, then what only an analysis reads.
std::vector<Recorded> recorded_signals(const Problem& problem, const BlockRecord& record,
                                       std::span<const double> analysed_times) {
  std::vector<Recorded> signals;
  for (std::size_t k = 0; k < problem.probes.size(); ++k)
    signals.push_back({&problem.probes[k], record.times, &record.stored[k], problem.probes.size()});
  for (std::size_t k = 0; k < problem.analysed.size(); ++k) {
    if (std::ranges::count(problem.probes, problem.analysed[k].name, &Probe::name) == 0)
      signals.push_back(
          {&problem.analysed[k], analysed_times, &record.analysed[k], problem.analysed.size()});
  }
  return signals;
}

/// `spreads` are of the pilot and of another run, for each signal.
ResolutionCheck verdict_on(std::span<const Recorded> signals, std::span<const Spreads> spreads,
                           LaneMask sound) {
  ResolutionCheck check;
  std::vector<std::pair<double, std::string>> moved;
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const Probe& probe = *signals[k].probe;
    const auto shift =
        check.shifts.emplace_back(probe.is_direct ? std::nullopt : shift_of(spreads[k], sound));
    if (shift && std::abs(*shift) > tolerated_shift) moved.emplace_back(*shift, probe.name);
  }
  std::ranges::stable_sort(moved, std::greater(),
                           [](const auto& one) { return std::abs(one.first); });
  for (auto& [shift, name] : moved) check.unsettled.push_back(std::move(name));
  if (!moved.empty()) check.worst_shift = moved.front().first;
  return check;
}

/// Compares at the times that both runs have.
ResolutionCheck on_coarser_grid(const Problem& problem, const PilotRun& pilot,
                                std::span<const Recorded> signals, BlockSetup setup,
                                const Host& host) {
  std::vector<PairedSpreads> pairs(signals.size());
  std::vector<std::size_t> rows(signals.size(), 0);
  setup.coarsening = 2;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    for (std::size_t k = 0; k < signals.size(); ++k) {
      const std::span<const double> times = signals[k].times;
      std::size_t& row = rows[k];
      while (row < times.size() && times[row] < stepper.time()) ++row;
      if (row == times.size() || times[row] != stepper.time()) continue;
      pairs[k].add(signals[k].at(row),
                   across(stepper.history().point.x, signals[k].probe->unknowns));
    }
  };
  const Course course{coarsened(pilot.course.schedule, problem.timing), pilot.course.step_control};
  const BlockRecord record = run_block(problem, course, setup, host.interrupt);
  std::vector<Spreads> spreads(pairs.size());
  std::ranges::transform(pairs, spreads.begin(), &PairedSpreads::in_phase);
  return verdict_on(signals, spreads, record.sound_lanes() & pilot.record.sound_lanes());
}

/// Each run has steps of its own, so this compares means over time.
ResolutionCheck at_tighter_tolerance(Problem problem, const PilotRun& pilot,
                                     std::span<const Recorded> signals, BlockSetup setup,
                                     const Host& host) {
  const Timing& timing = problem.timing;
  const auto share_of_run = [&](double length) {
    return length / (timing.stop - timing.first_stored);
  };
  std::vector<Spreads> spreads(signals.size());
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const std::span<const double> times = signals[k].times;
    for (std::size_t row = 1; row < times.size(); ++row)
      spreads[k].base.add(signals[k].at(row), share_of_run(times[row] - times[row - 1]));
  }
  std::size_t steps = 0;
  std::atomic<bool> gives_up = false;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    gives_up = ++steps > most_step_growth * pilot.course.schedule.size() || host.is_interrupted();
    if (stepper.time() <= timing.first_stored) return;
    for (std::size_t k = 0; k < signals.size(); ++k)
      spreads[k].other.add(across(stepper.history().point.x, signals[k].probe->unknowns),
                           share_of_run(stepper.history().steps[0]));
  };
  problem.tolerances.relative /= tightening;
  const BlockRecord record = run_pilot(problem, setup, &gives_up).record;
  if (record.ending != Ending::finished) return {};
  return verdict_on(signals, spreads, record.sound_lanes() & pilot.record.sound_lanes());
}

}  // namespace

ResolutionCheck check_resolution(const Problem& problem, const PilotRun& pilot, BlockSetup setup,
                                 const Host& host) {
  const std::vector<double> times = analysed_times(problem, pilot.course);
  const std::vector<Recorded> signals = recorded_signals(problem, pilot.record, times);
  if (std::ranges::all_of(signals, [](const Recorded& one) { return one.probe->is_direct; }))
    return {std::vector<std::optional<double>>(signals.size())};

  setup.is_recorded = false;
  ResolutionCheck check = on_coarser_grid(problem, pilot, signals, setup, host);
  if (check.unsettled.empty()) return check;

  // What lost noise does not explain may be truncation error, which a steep edge magnifies.
  const bool is_loss = check.worst_shift < 0 && check.worst_shift > -largest_loss;
  if (!is_loss && !problem.circuit->is_linear() && pilot.record.counters.rejected_steps > 0 &&
      problem.timing.fixed_step == 0 && !pilot.lost_jitter) {
    ResolutionCheck steps = at_tighter_tolerance(problem, pilot, signals, setup, host);
    if (!steps.unsettled.empty()) {
      steps.shifts = check.shifts;
      steps.reltol = problem.tolerances.relative / tightening;
      return steps;
    }
  }
  // The shift falls about in proportion to the spacing, once the pole is in reach.
  const double shift = std::abs(check.worst_shift);
  check.fmax = problem.fmax * (shift > saturated_shift ? 16 : shift > 2 * tolerated_shift ? 4 : 2);
  return check;
}

void warn_if_unsettled(const ResolutionCheck& check, const Problem& problem,
                       netlist::Diagnostics& diagnostics) {
  const Timing& timing = problem.timing;
  if (timing.fixed_step * least_fixed_steps > timing.stop * (1 + 1e-9))
    return diagnostics.warning({},
                               "the steps are too few to show whether sigma has settled; shorten " +
                                   problem.spelt("step"));
  if (check.unsettled.empty()) return;

  const double shift = std::abs(check.worst_shift);
  const std::string finding =
      fmt::format("sigma of {} has not settled: it moves by {}", netlist::listed(check.unsettled),
                  shift > 1 ? "over 100%" : fmt::format("{:.0f}%", 100 * shift));
  const bool is_far = shift > saturated_shift;
  if (check.reltol) {
    return diagnostics.warning(
        {}, fmt::format("{} at shorter steps, so it, and any jitter or measurement, may be "
                        "numerical. Try {}{}, or {}",
                        finding, problem.spelt("reltol", fmt::format("{:.2g}", *check.reltol)),
                        is_far ? " or less" : "", problem.spelt("fmax", "auto")));
  }
  diagnostics.warning(
      {}, fmt::format(
              "{} at half the bandwidth. Try {}{}{}", finding,
              problem.spelt("fmax", netlist::spice_number(check.fmax.value_or(problem.fmax), 3)),
              is_far ? " or more" : "",
              timing.fixed_step > 0 ? ", with a step of 1/(2 fmax)"
                                    : ", or " + problem.spelt("fmax", "auto")));
}

}  // namespace hiss::analysis
