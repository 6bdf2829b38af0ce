#include "solver/ensemble/bandwidth.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

constexpr double tolerated_shift = 0.05;
/// White noise gives a shift of 29%, so one this large only says that the pole is far away.
constexpr double saturated_shift = 0.22;

/// The squared difference of each lane from the next, summed over time. Unlike deviations from the
/// noise-free run, these hold no truncation error, and an oscillator's slip of phase leaves their
/// sum.
struct Spread {
  Lanes squares{};
  double level = 0;

  void add(const Lanes& value) {
    for (int lane = 0; lane < lane_count; ++lane) {
      const double difference = value[lane] - value[(lane + 1) % lane_count];
      squares[lane] += difference * difference;
    }
    level += value[0] * value[0];
  }
};

/// The median over the lanes, so that one comparator that decides otherwise raises no alarm.
std::optional<double> shift_of(const Spread& fine, const Spread& coarse, LaneMask sound) {
  constexpr double rounding = 1e-13;
  std::vector<double> ratios;
  for (int lane = 0; lane < lane_count; ++lane) {
    if (numeric::has_lane(sound, lane) && numeric::has_lane(sound, (lane + 1) % lane_count) &&
        fine.squares[lane] > rounding * rounding * fine.level + 1e-40) {
      ratios.push_back(coarse.squares[lane] / fine.squares[lane]);
    }
  }
  if (ratios.size() < lane_count / 2) return std::nullopt;
  std::ranges::sort(ratios);
  return std::sqrt(ratios[ratios.size() / 2]) - 1;
}

}  // namespace

BandwidthCheck check_bandwidth(const Problem& problem, const PilotRun& pilot, BlockSetup setup,
                               const Host& host) {
  const std::size_t count = problem.probes.size();
  BandwidthCheck check{std::vector<std::optional<double>>(count)};
  if (std::ranges::all_of(problem.probes, &Probe::is_direct)) return check;

  std::vector<Spread> fine(count);
  std::vector<Spread> coarse(count);
  const std::vector<double>& times = pilot.record.times;
  std::size_t row = 0;
  setup.coarsening = 2;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    while (row < times.size() && times[row] < stepper.time()) ++row;
    if (row == times.size() || times[row] != stepper.time()) return;
    const LaneVector& x = stepper.history().point.x;
    for (std::size_t k = 0; k < count; ++k) {
      coarse[k].add(across(x, problem.probes[k].unknowns));
      fine[k].add(pilot.record.stored[row * count + k]);
    }
  };
  setup.is_recorded = false;
  const Course course{coarsened(pilot.course.schedule, problem.timing), pilot.course.control};
  const BlockRecord record = run_block(problem, course, setup, host);
  check.counters = record.counters;

  std::vector<std::pair<double, std::string>> moved;
  for (std::size_t k = 0; k < count; ++k) {
    if (problem.probes[k].is_direct) continue;
    const auto shift =
        shift_of(fine[k], coarse[k], record.sound_lanes() & pilot.record.sound_lanes());
    check.shifts[k] = shift;
    if (shift && std::abs(*shift) > tolerated_shift)
      moved.emplace_back(-std::abs(*shift), problem.probes[k].name);
  }
  if (moved.empty()) return check;
  std::ranges::sort(moved);
  for (auto& [shift, name] : moved) check.unsettled.push_back(std::move(name));
  check.worst_shift = -moved.front().first;
  // The shift falls about in proportion to the spacing, once the pole is in reach.
  check.suggested_fmax = problem.fmax * (check.worst_shift > saturated_shift       ? 16
                                         : check.worst_shift > 2 * tolerated_shift ? 4
                                                                                   : 2);
  return check;
}

std::string warning_of(const BandwidthCheck& check, const Problem& problem) {
  return fmt::format(
      "sigma of {} has not settled: it moves by {:.0f}% at half the bandwidth. Try --fmax {}{}{}",
      netlist::listed(check.unsettled), 100 * check.worst_shift,
      netlist::spice_number(check.suggested_fmax, 3),
      check.worst_shift > saturated_shift ? " or more" : "",
      problem.timing.fixed_step > 0 ? ", with a --step of 1/(2 fmax)" : ", or --fmax auto");
}

}  // namespace hiss::solver
