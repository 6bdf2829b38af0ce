#include "analysis/periodic/repetition.hpp"

#include <algorithm>
#include <numeric>

#include "results/analyses/edges.hpp"

namespace hiss::analysis {
namespace {

using results::Series;

constexpr int probes_per_kind = 48;
constexpr int most_multiples = 256;
/// A slope's variation counts as at least this share of its size.
constexpr double least_variation = 0.05;

/// All slopes and noise intensities at a node, as one list. What is mere rounding is 0.
Series features_at(solver::SlopeTrack& track, std::size_t node) {
  constexpr double least_conductance = 1e-14, least_capacitance = 1e-22, least_share = 1e-12;
  const solver::Slopes& slopes = track.at(node);
  double loudest = 0;
  for (const double intensity : slopes.intensities)
    loudest = std::max(loudest, std::abs(intensity));
  Series features;
  for (const auto& [values, least] : {std::pair{&slopes.conductance, least_conductance},
                                      {&slopes.capacitance, least_capacitance},
                                      {&slopes.intensities, least_share * loudest}}) {
    for (const double value : *values) features.push_back(std::abs(value) > least ? value : 0);
  }
  return features;
}

/// Nodes between two times: some even in time, and some even in number, which find brief events.
std::vector<std::size_t> probe_nodes(const solver::Trajectory& path, double from, double to) {
  const std::size_t first = path.step_at(from), last = path.step_at(to);
  std::vector<std::size_t> nodes;
  for (int k = 0; k < probes_per_kind; ++k) {
    // No harmonic of the stretch meets these at one phase.
    const double share = (k + std::fmod(k * 0.618034, 1.0)) / probes_per_kind;
    nodes.push_back(path.step_at(std::lerp(from, to, share)));
    nodes.push_back(first + static_cast<std::size_t>(share * (last - first)));
  }
  std::ranges::sort(nodes);
  return nodes;
}

/// The mean size of each feature over some nodes, and its mean distance from its mean.
struct FeatureSpread {
  explicit FeatureSpread(const std::vector<Series>& rows)
      : sizes(rows.front().size()), variations(sizes) {
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      double mean = 0;
      for (const Series& row : rows) mean += row[k] / rows.size();
      for (const Series& row : rows) {
        sizes[k] += std::abs(row[k]) / rows.size();
        variations[k] += std::abs(row[k] - mean) / rows.size();
      }
    }
  }

  [[nodiscard]] double relative(std::size_t k) const {
    return sizes[k] > 0 ? variations[k] / sizes[k] : 0;
  }

  Series sizes, variations;
};

std::vector<Series> features_at(solver::SlopeTrack& track, std::span<const std::size_t> nodes) {
  std::vector<Series> rows;
  rows.reserve(nodes.size());
  for (const std::size_t node : nodes) rows.push_back(features_at(track, node));
  return rows;
}

struct Misses {
  double worst = 0, mean = 0;
};

/// Steps need not repeat, so a value is held against the range of the nodes around the earlier
/// time.
Misses misses_of(const solver::Trajectory& path, solver::SlopeTrack& track, double period,
                 double end) {
  const std::vector<std::size_t> nodes = probe_nodes(path, end - period, end);
  const std::vector<Series> rows = features_at(track, nodes);
  Series misses(rows.front().size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const std::size_t step = path.step_at(path.times()[nodes[k]] - period);
    std::vector<std::size_t> around(4);
    std::iota(around.begin(), around.end(), std::max(step, path.first_node() + 2) - 2);
    std::erase_if(around, [&](std::size_t node) { return node >= path.size(); });
    const std::vector<Series> earlier = features_at(track, around);
    for (std::size_t j = 0; j < misses.size(); ++j) {
      double below = INFINITY, above = INFINITY;
      for (const Series& row : earlier) {
        below = std::min(below, row[j] - rows[k][j]);
        above = std::min(above, rows[k][j] - row[j]);
      }
      misses[j] += std::max({below, above, 0.0}) / nodes.size();
    }
  }
  const FeatureSpread spread(rows);
  Misses result;
  double varying = 0;
  for (std::size_t j = 0; j < misses.size(); ++j) {
    if (spread.sizes[j] == 0) continue;
    const double miss = misses[j] / (spread.variations[j] + least_variation * spread.sizes[j]);
    result.worst = std::max(result.worst, miss);
    result.mean += std::min(miss, 1.0);
    varying += miss > 0 || spread.relative(j) > least_variation ? 1 : 0;
  }
  result.mean /= std::max(varying, 1.0);
  return result;
}

FeatureSpread late_spread(const ResponseSetting& setting, solver::SlopeTrack& track) {
  const double stop = setting.problem.timing.stop;
  return FeatureSpread(features_at(
      track, probe_nodes(setting.path(), std::lerp(earliest_slopes(setting), stop, 0.6), stop)));
}

/// From the rising edges of the few features that vary most.
void add_periods_of_features(const ResponseSetting& setting, std::vector<double>& periods) {
  constexpr std::size_t most_features = 4, most_edges = 16;
  const solver::Trajectory& path = setting.path();
  solver::SlopeTrack track(setting.tangent, path);
  const FeatureSpread spread = late_spread(setting, track);
  std::vector<std::size_t> order(spread.sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](std::size_t k) { return spread.relative(k); });
  order.resize(std::min(order.size(), most_features));

  const std::size_t first = path.step_at(earliest_slopes(setting));
  std::vector<Series> values(order.size());
  for (std::size_t node = first; node < path.size(); ++node) {
    const Series features = features_at(track, node);
    for (std::size_t k = 0; k < order.size(); ++k) values[k].push_back(features[order[k]]);
  }
  for (const Series& own : values) {
    const Series edges = results::clock_of(path.times().subspan(first), own, 0).edges;
    for (std::size_t count = 1; count < std::min(edges.size(), most_edges); ++count) {
      const std::size_t repeats = std::max<std::size_t>(edges.size() / 2 / count, 1);
      periods.push_back((edges.back() - edges[edges.size() - 1 - repeats * count]) / repeats);
    }
  }
}

}  // namespace

double earliest_slopes(const ResponseSetting& setting) {
  return setting.path().times()[setting.path().first_node()];
}

bool sources_rest(const mna::Equations& equations, double from, double to) {
  return !solver::reads_time(equations) &&
         std::ranges::all_of(equations.drives, [&](const mna::Drive& drive) {
           const mna::Waveform& waveform = drive.waveform;
           const auto is_level = [&](double time) {
             return std::abs(waveform.at(time) - waveform.at(to)) <=
                    1e-6 * std::abs(waveform.at(to));
           };
           for (double time = from; time < to; time = waveform.corner_after(time)) {
             if (!is_level(time) || !is_level(std::lerp(time, to, 0.382))) return false;
           }
           return true;
         });
}

double late_variation(const ResponseSetting& setting) {
  solver::SlopeTrack track(setting.tangent, setting.path());
  const FeatureSpread spread = late_spread(setting, track);
  double largest = 0;
  for (std::size_t k = 0; k < spread.sizes.size(); ++k)
    largest = std::max(largest, spread.relative(k));
  return largest;
}

std::vector<double> driven_periods(const ResponseSetting& setting) {
  const mna::Equations& equations = *setting.problem.equations;
  std::vector<double> periods;
  for (const mna::Drive& drive : equations.drives) {
    const double period = drive.waveform.period();
    for (int k = 1; k <= most_multiples && k * period < setting.problem.timing.stop; ++k)
      periods.push_back(k * period);
  }
  if (solver::reads_time(equations) && setting.path().has_solutions())
    add_periods_of_features(setting, periods);
  std::ranges::sort(periods);
  const auto is_same = [](double one, double other) { return other - one < 1e-9 * other; };
  periods.erase(std::unique(periods.begin(), periods.end(), is_same), periods.end());
  return periods;
}

std::optional<Repetition> repetition_among(const ResponseSetting& setting,
                                           std::span<const double> periods, double end) {
  constexpr double largest_mean_miss = 0.2, clear_gain = 0.6;
  constexpr double start_up = 0.05;  // of a period; the first may lack so much
  solver::SlopeTrack track(setting.tangent, setting.path());
  std::optional<Repetition> best;
  double best_mean = largest_mean_miss / clear_gain;
  for (const double period : periods) {
    if (end - (2 - start_up) * period < earliest_slopes(setting)) break;
    const auto [worst, mean] = misses_of(setting.path(), track, period, end);
    const Repetition own{period, worst};
    if (own.is_close()) return own;
    if (mean < clear_gain * best_mean) best = own, best_mean = mean;
  }
  return best;
}

double quiet_time_before(const solver::Trajectory& path, double time, double reach) {
  std::size_t best = path.step_at(time);
  for (std::size_t step = best; step > 1 && path.times()[step - 1] > time - reach; --step) {
    if (path.length(step) > 1.5 * path.length(best)) best = step;
  }
  return std::clamp(path.times()[best] - path.length(best) / 2, time - reach, time);
}

}  // namespace hiss::analysis
