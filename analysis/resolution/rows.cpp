#include "analysis/resolution/rows.hpp"

#include <algorithm>

namespace hiss::analysis {

std::vector<double> rows_for(const Guide& guide, const Course& course, const Timing& timing,
                             double spacing) {
  /// Of its swing: how far a signal may leave its tangent at the last row, which is four times as
  /// far as it leaves the line between two rows.
  constexpr double largest_bend = 4e-3;
  const solver::Trajectory& path = *guide.trajectory;
  const std::span<const double> times = path.times();
  std::vector<double> allowed;
  for (std::size_t k = 0; k < guide.signals.size(); ++k) {
    const auto [least, greatest] = std::ranges::minmax(path.signal(k));
    allowed.push_back(largest_bend * (greatest - least) + 1e-9 * std::abs(greatest) + 1e-15);
  }
  const auto bends = [&](std::size_t row, std::size_t node) {
    const double reach = (times[node] - times[row]) / path.length(row + 1);
    for (std::size_t k = 0; k < allowed.size(); ++k) {
      const std::span<const double> y = path.signal(k);
      if (std::abs(y[node] - y[row] - reach * (y[row + 1] - y[row])) > allowed[k]) return true;
    }
    return false;
  };

  std::vector<double> rows{0};
  std::size_t row = 0, last = 0, node = 0;
  for (const solver::Step& step : course.schedule) {
    while (times[node] < step.end) ++node;
    if (last != row && bends(row, node)) rows.push_back(times[row = last]);
    const bool is_due =
        std::abs(step.end - std::round(step.end / spacing) * spacing) <= timing.resolution();
    const bool is_first = timing.is_stored(step.end) && !timing.is_stored(times[last]);
    if (is_due || is_first || step.end == timing.stop) rows.push_back(times[row = node]);
    last = node;
  }
  return rows;
}

bool store_rows(const Problem& problem, const Guide& guide, std::span<const double> rows,
                BlockRecord& nominal) {
  std::vector<std::span<const double>> signals;
  for (const Probe& probe : problem.probes) {
    const std::optional<std::size_t> place = guide.place_of(probe);
    if (!place || guide.kicked_until > 0) return false;
    signals.push_back(guide.trajectory->signal(*place));
  }
  const std::span<const double> times = guide.trajectory->times();
  nominal.times.clear();
  nominal.stored.clear();
  for (const double time : rows) {
    if (!problem.timing.is_stored(time)) continue;
    const std::size_t node = std::ranges::lower_bound(times, time) - times.begin();
    nominal.times.push_back(time);
    for (const std::span<const double> signal : signals)
      nominal.stored.push_back(numeric::broadcast(signal[node]));
  }
  return true;
}

}  // namespace hiss::analysis
