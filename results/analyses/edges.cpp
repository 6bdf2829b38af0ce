#include "results/analyses/edges.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

namespace hiss::results {

void EdgeFinder::add(double time, double value) {
  if (value_ < levels_.low) {
    is_armed_ = true;
    first_ = NAN;
  }
  if (is_armed_ && value_ < levels_.threshold && value >= levels_.threshold) {
    last_ = std::lerp(time_, time, (levels_.threshold - value_) / (value - value_));
    if (std::isnan(first_)) first_ = last_;
  }
  if (is_armed_ && value > levels_.high) {
    edges_.push_back(std::midpoint(first_, last_));
    is_armed_ = false;
  }
  time_ = time;
  value_ = value;
}

Series rising_edges(std::span<const double> time, std::span<const double> values,
                    const EdgeLevels& levels) {
  EdgeFinder finder(levels);
  for (std::size_t k = 0; k < values.size(); ++k) finder.add(time[k], values[k]);
  return finder.edges();
}

std::vector<std::size_t> cycle_counts(const Clock& clock) {
  std::vector<std::size_t> counts;
  for (std::size_t count = 1; count <= clock.edges.size() / 2; count += 1 + count / 4)
    counts.push_back(count);
  return counts;
}

Clock clock_of(std::span<const double> time, std::span<const double> values, double from,
               std::optional<double> threshold) {
  constexpr std::size_t least_edges = 5;
  const auto record = values.subspan(std::ranges::lower_bound(time, from) - time.begin());
  if (record.empty()) return {.obstacle = "the record starts after the run ends"};
  // The later half, so that the overshoot or growth of a start-up does not set the levels.
  const auto [least, greatest] = std::ranges::minmax(record.subspan(record.size() / 2));
  const double middle = threshold.value_or(std::midpoint(least, greatest));
  const double hysteresis = std::min(middle - least, greatest - middle) / 2;
  Clock clock{{middle - hysteresis, middle, middle + hysteresis}};
  if (hysteresis > 1e-9 * std::abs(middle)) clock.edges = rising_edges(time, values, clock.levels);
  std::erase_if(clock.edges, [&](double edge) { return edge < from; });
  if (clock.edges.size() < least_edges) {
    clock.obstacle = fmt::format(
        "the noise-free run rises through {:.4g} only {} times, and it takes {}; an oscillator may "
        "need more time, or an initial condition, to start",
        middle, clock.edges.size(), least_edges);
  } else {
    // A slow path must reach them all.
    clock.edges.resize(clock.edges.size() - 1 - clock.edges.size() / 50);
  }
  return clock;
}

}  // namespace hiss::results
