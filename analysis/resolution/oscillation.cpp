#include "analysis/resolution/oscillation.hpp"

#include <algorithm>
#include <numbers>

#include "analysis/resolution/targets.hpp"
#include "results/intervals.hpp"
#include "solver/adjoint/slope_track.hpp"

namespace hiss::analysis {
namespace {

using numeric::lane_count;
using results::Series;

constexpr std::size_t most_watched_signals = 16;

bool sources_rest_from(const mna::Equations& equations, double time, double stop) {
  return !solver::reads_time(equations) &&
         std::ranges::all_of(equations.drives, [&](const mna::Drive& drive) {
           const mna::Waveform& waveform = drive.waveform;
           return !waveform.oscillates() && waveform.corner_after(time) >= stop &&
                  std::abs(waveform.at(time) - waveform.at(stop)) <=
                      1e-6 * std::abs(waveform.at(stop));
         });
}

/// The variance across the lanes of the time that `cycles` cycles take, averaged over as many such
/// spans as lie between the two times.
double variance_of_spans(std::span<const Series> edges, double from, double to,
                         std::size_t cycles) {
  double sum = 0;
  int spans = 0;
  std::vector<std::size_t> firsts;
  for (const Series& own : edges)
    firsts.push_back(std::ranges::lower_bound(own, from) - own.begin());
  for (std::size_t cycle = 0;; cycle += cycles, ++spans) {
    results::SampleMoments lengths;
    for (std::size_t lane = 0; lane < edges.size(); ++lane) {
      const std::size_t end = firsts[lane] + cycle + cycles;
      if (end >= edges[lane].size() || edges[lane][end] > to) return spans > 0 ? sum / spans : NAN;
      lengths.add(edges[lane][end] - edges[lane][end - cycles]);
    }
    sum += lengths.variance();
  }
}

/// The swing of each signal within each of a few stretches of the run.
class Swings {
 public:
  static constexpr int stretches = 6;

  Swings(std::size_t signals, double stop)
      : stop_(stop), ranges_(signals * stretches, {INFINITY, -INFINITY}) {}

  void add(std::size_t signal, double time, double value) {
    results::Interval& range =
        ranges_[signal * stretches +
                std::min(static_cast<int>(stretches * time / stop_), stretches - 1)];
    range = {std::min(range.low, value), std::max(range.high, value)};
  }
  [[nodiscard]] double at(std::size_t signal, int stretch) const {
    return ranges_[signal * stretches + stretch].high - ranges_[signal * stretches + stretch].low;
  }

 private:
  double stop_;
  std::vector<results::Interval> ranges_;
};

/// The share of its amplitude that BDF2 or Euler's method would take from a free oscillation like
/// this signal's over the whole run; 0 unless it rings.
double possible_damping(const Problem& problem, std::span<const double> values) {
  constexpr int least_turns = 12;
  const auto [least, greatest] = std::ranges::minmax(values);
  const double noticeable = 0.02 * (greatest - least) + 1e-9 * std::abs(greatest) + 1e-12;
  double damping = 0;
  int turns = 0;
  double direction = 0;
  std::size_t extreme = 0, last_turn = 0;
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (direction * (values[k] - values[extreme]) > 0) extreme = k;
    if (std::abs(values[k] - values[extreme]) < noticeable) continue;
    direction = values[k] > values[extreme] ? 1 : -1;
    const double steps = std::max<double>(extreme - std::exchange(last_turn, extreme), 1);
    const double angle = std::numbers::pi / steps;
    if (++turns > 1)
      damping +=
          steps * (problem.method == Method::euler ? angle * angle / 2 : std::pow(angle, 4) / 4);
    extreme = k;
  }
  return turns >= least_turns ? damping : 0;
}

}  // namespace

std::optional<FreeOscillation> free_oscillation(const Problem& problem, const Guide& guide) {
  const double stop = problem.timing.stop;
  if (problem.circuit->is_linear() || !sources_rest_from(*problem.equations, stop / 3, stop))
    return std::nullopt;
  const solver::Trajectory& path = *guide.trajectory;
  for (std::size_t k = 0; k < std::min(guide.signals.size(), most_watched_signals); ++k) {
    results::Clock clock =
        results::clock_of(path.times(), path.signal(k), clock_start(problem, guide));
    constexpr double least_swing = 1e-6;
    if (clock.obstacle.empty() && clock.levels.high - clock.levels.low > least_swing &&
        clock.edges.back() + (2 + clock.edges.size() / 40.0) * clock.period() >
            stop - clock.period())
      return FreeOscillation{k, std::move(clock)};
  }
  return std::nullopt;
}

NumericalJitter numerical_jitter(const Problem& problem, const Course& course, BlockSetup setup,
                                 const Guide& guide, const FreeOscillation& oscillation,
                                 solver::Interrupt interrupt) {
  const Series& edges = oscillation.clock.edges;
  const double period = oscillation.clock.period();
  // Each stretch begins between two edges, so that paths that have hardly drifted agree on the
  // first.
  const auto time_at = [&](double share) {
    return edges[static_cast<std::size_t>(share * (edges.size() - 1))] + period / 2;
  };
  std::vector<results::EdgeFinder> finders(lane_count,
                                           results::EdgeFinder(oscillation.clock.levels));
  const mna::Pair signal = guide.signals[oscillation.signal]->unknowns;
  setup.noise_stop = time_at(0.55);
  setup.is_recorded = false;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    const Lanes values = across(stepper.history().point.x, signal);
    for (int lane = 0; lane < lane_count; ++lane) finders[lane].add(stepper.time(), values[lane]);
  };
  const BlockRecord record = run_block(problem, course, setup, interrupt);
  std::vector<Series> lanes;
  for (int lane = 0; lane < lane_count; ++lane) {
    if (numeric::has_lane(record.sound_lanes(), lane)) lanes.push_back(finders[lane].edges());
  }
  if (lanes.size() < 2) return {};

  const double quiet_from = time_at(0.6) + period;
  const double stop = problem.timing.stop;
  const double cycles = std::floor((stop - quiet_from) / period) - 2;
  const double quiet = variance_of_spans(lanes, quiet_from, stop, 1);
  const double drift =
      cycles >= 2
          ? variance_of_spans(lanes, quiet_from, stop, static_cast<std::size_t>(cycles)) / cycles
          : quiet;
  return {quiet > 0 ? quiet : 0, drift > 0 ? drift : 0};
}

bool can_ring(const Problem& problem) {
  return problem.method != Method::trapezoidal &&
         std::ranges::any_of(problem.netlist().elements, [](const netlist::Element& element) {
           return std::string_view("lbegfhtnx").find(element.letter) != std::string_view::npos;
         });
}

SwingError swing_error(const Problem& problem, const Course& course, BlockSetup setup,
                       const Guide& guide, solver::Interrupt interrupt) {
  constexpr double harmless_damping = 4e-3;
  if (!can_ring(problem)) return {};
  const solver::Trajectory& path = *guide.trajectory;
  std::vector<std::size_t> ringing;
  for (std::size_t k = 0; k < std::min(guide.signals.size(), most_watched_signals); ++k) {
    if (possible_damping(problem, path.signal(k)) > harmless_damping) ringing.push_back(k);
  }
  if (ringing.empty()) return {};

  Course halved{.step_control = course.step_control};
  double start = 0;
  for (const solver::Step& step : course.schedule) {
    if (!step.is_edge && step.end - start > problem.timing.edge_step()) {
      halved.schedule.push_back({std::midpoint(start, step.end), step.restart});
      halved.schedule.push_back({step.end});
    } else {
      halved.schedule.push_back(step);
    }
    start = step.end;
  }
  Swings own(ringing.size(), problem.timing.stop), finer = own;
  for (std::size_t k = 0; k < ringing.size(); ++k) {
    for (std::size_t node = 0; node < path.size(); ++node)
      own.add(k, path.times()[node], path.signal(ringing[k])[node]);
  }
  setup.is_recorded = false;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    for (std::size_t k = 0; k < ringing.size(); ++k)
      finer.add(k, stepper.time(),
                across(stepper.history().point.x, guide.signals[ringing[k]]->unknowns)[0]);
  };
  if (run_block(problem, halved, setup, interrupt).ending != Ending::finished) return {};

  // Half the step leaves an eighth of BDF2's damping, and half of Euler's.
  const double whole_per_difference = problem.method == Method::euler ? 2 : 8.0 / 7;
  SwingError worst;
  for (std::size_t k = 0; k < ringing.size(); ++k) {
    double widest = 0;
    for (int stretch = 0; stretch < Swings::stretches; ++stretch)
      widest = std::max(widest, finer.at(k, stretch));
    // A start-up's growth magnifies any error, so only the end of the run can tell of an
    // oscillator.
    for (int stretch = 0; stretch < Swings::stretches; ++stretch) {
      const bool grows =
          stretch + 1 < Swings::stretches && finer.at(k, stretch + 1) > 1.02 * finer.at(k, stretch);
      const double error = (own.at(k, stretch) - finer.at(k, stretch)) /
                           std::max(finer.at(k, stretch), 0.1 * widest);
      if (!grows && error * whole_per_difference < worst.error)
        worst = {ringing[k], std::max(error * whole_per_difference, -0.99)};
    }
  }
  return worst;
}

}  // namespace hiss::analysis
