#include "analysis/resolution/guide.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::analysis {
namespace {

using numeric::lane_count;

constexpr std::size_t most_kept_probes = 256;
/// Of a signal's range: paths are together below the first sigma, and apart above the second.
constexpr double together = 0.01, apart = 0.1;
/// V; paths that stay nearer to each other have met nothing that is not linear. For a current, mA.
constexpr double least_parted_sigma = 5e-3;

bool is_same_signal(const Probe& one, const Probe& other) {
  const auto [plus, minus] = other.unknowns;
  return one.unknowns == other.unknowns || one.unknowns == mna::Pair{minus, plus};
}

Scatter scatter_of(std::span<const double> times, const Lanes* first, std::size_t stride,
                   LaneMask sound, bool is_current) {
  Scatter scatter{{times.begin(), times.end()}};
  double least = INFINITY;
  double greatest = -INFINITY;
  for (std::size_t row = 0; row < times.size(); ++row) {
    const Lanes& values = first[row * stride];
    const double origin = values[std::countr_zero(sound) % lane_count];
    double sum = 0;
    double squares = 0;
    for (int lane = 0; lane < lane_count; ++lane) {
      if (!numeric::has_lane(sound, lane)) continue;
      sum += values[lane] - origin;
      squares += (values[lane] - origin) * (values[lane] - origin);
      least = std::min(least, values[lane]);
      greatest = std::max(greatest, values[lane]);
    }
    const double count = std::max(std::popcount(sound), 2);
    scatter.sigmas.push_back(std::sqrt(std::max(squares - sum * sum / count, 0.0) / (count - 1)));
  }
  scatter.range = greatest - least;
  const auto parted = std::ranges::find_if(scatter.sigmas, [&](double sigma) {
    return sigma > std::max(apart * scatter.range, least_parted_sigma * (is_current ? 1e-3 : 1));
  });
  if (parted == scatter.sigmas.end()) return scatter;
  // The sigma of an oscillator's paths falls to nothing twice in a cycle, so the first rise counts.
  const auto rise = std::find_if(scatter.sigmas.begin(), parted,
                                 [&](double sigma) { return sigma > together * scatter.range; });
  constexpr std::ptrdiff_t least_rows = 4;
  if (const auto row = rise - scatter.sigmas.begin();
      row > least_rows && scatter.sigmas[row - least_rows] > 0)
    scatter.parting = times[row - 1];
  return scatter;
}

}  // namespace

std::optional<std::size_t> Guide::place_of(const Probe& probe) const {
  const auto found =
      std::ranges::find_if(signals, [&](const Probe* one) { return is_same_signal(*one, probe); });
  return found == signals.end() ? std::nullopt : std::optional(found - signals.begin());
}

Guide follow_guide(const Problem& problem, const Course& course, BlockSetup setup,
                   solver::Interrupt interrupt) {
  Guide guide{.kicked_until = setup.noise != nullptr ? setup.noise_stop : 0};
  for (const Probe& probe : problem.analysed) guide.signals.push_back(&probe);
  for (const Probe& probe :
       std::span(problem.probes).first(std::min(problem.probes.size(), most_kept_probes))) {
    if (!guide.place_of(probe)) guide.signals.push_back(&probe);
  }
  std::vector<mna::Pair> pairs;
  for (const Probe* probe : guide.signals) pairs.push_back(probe->unknowns);
  guide.trajectory = std::make_unique<solver::Trajectory>(
      *problem.circuit, std::move(pairs),
      std::max(problem.options.memory_budget, Options{}.memory_budget));
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    guide.trajectory->record(stepper);
  };
  guide.record = run_block(problem, course, setup, interrupt);
  return guide;
}

double Scatter::at(double time) const {
  if (times.empty()) return 0;
  return sigmas[std::min<std::size_t>(std::ranges::lower_bound(times, time) - times.begin(),
                                      times.size() - 1)];
}

double Scatter::peak_time() const {
  return times.empty() ? 0 : times[std::ranges::max_element(sigmas) - sigmas.begin()];
}

std::vector<Scatter> scatters_of(const Problem& problem, const PilotRun& pilot,
                                 const Guide& guide) {
  const BlockRecord& record = pilot.record;
  const std::vector<double> times = analysed_times(problem, pilot.course);
  std::vector<Scatter> scatters;
  for (std::size_t k = 0; k < guide.signals.size(); ++k) {
    scatters.push_back(k < problem.analysed.size()
                           ? scatter_of(times, &record.analysed[k], problem.analysed.size(),
                                        record.sound_lanes(), guide.signals[k]->signal.is_current())
                           : scatter_of(record.times,
                                        &record.stored[guide.signals[k] - problem.probes.data()],
                                        problem.probes.size(), record.sound_lanes(),
                                        guide.signals[k]->signal.is_current()));
  }
  return scatters;
}

}  // namespace hiss::analysis
