#include "results/analyses/total_jitter.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace hiss::results {
namespace {

double span_of(const Series& values) {
  const auto [least, greatest] = std::ranges::minmax(values);
  return greatest - least;
}

/// How much later an edge is on a parabola through three steps than on a line through two.
double bend_of_edge(std::span<const double> time, std::span<const double> values, double edge) {
  const std::size_t end = std::ranges::lower_bound(time, edge) - time.begin();
  if (end < 2 || end + 1 >= time.size()) return 0;
  const auto rate = [&](std::size_t k) {
    return (values[k] - values[k - 1]) / (time[k] - time[k - 1]);
  };
  const double before = (rate(end) - rate(end - 1)) / (time[end] - time[end - 2]);
  const double after = (rate(end + 1) - rate(end)) / (time[end + 1] - time[end - 1]);
  const double length = time[end] - time[end - 1];
  const double shift =
      std::midpoint(before, after) * (edge - time[end - 1]) * (time[end] - edge) / rate(end);
  return std::isfinite(shift) ? std::clamp(shift, -length / 4, length / 4) : 0;
}

/// The period of the ideal clock that each edge falls in.
Series periods_of(const Series& edges) {
  Series gaps(edges.size() - 1);
  for (std::size_t k = 0; k < gaps.size(); ++k) gaps[k] = edges[k + 1] - edges[k];
  const auto [shortest, longest] = std::ranges::minmax(gaps);
  if (longest < 1.4 * shortest) return {};
  // In data, rising edges are at least two bits apart.
  double bit = shortest / 2;
  Series places{0};
  for (std::size_t k = 0; k < gaps.size(); ++k) {
    places.push_back(places.back() + std::round(gaps[k] / bit));
    bit = (edges[k + 1] - edges[0]) / places.back();
  }
  return places;
}

}  // namespace

Series less_best_line(Series values, Series places) {
  if (places.empty()) {
    places.resize(values.size());
    std::iota(places.begin(), places.end(), 0.0);
  }
  for (Series* series : {&values, &places}) {
    const double mean = std::accumulate(series->begin(), series->end(), 0.0) / series->size();
    for (double& value : *series) value -= mean;
  }
  const double slope = std::inner_product(places.begin(), places.end(), values.begin(), 0.0) /
                       std::inner_product(places.begin(), places.end(), places.begin(), 0.0);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] -= slope * places[k];
  return values;
}

EdgePattern pattern_of(std::span<const double> time, std::span<const double> values,
                       const Clock& clock, bool is_free) {
  Series edges(clock.edges.begin() + (is_free ? (clock.edges.size() - 1) / 2 : 0),
               clock.edges.end());
  Series bends;
  for (double& edge : edges) edge += bends.emplace_back(bend_of_edge(time, values, edge));
  return {span_of(less_best_line(edges, periods_of(edges))), span_of(bends)};
}

TotalJitter total_jitter(const EdgePattern& pattern, const Estimate& random, double error_rate) {
  const auto total_for = [&, width = 2 * normal_passed_with(error_rate)](double sigma) {
    return pattern.peak_to_peak + width * sigma;
  };
  Estimate total{total_for(random.value)};
  if (const auto& interval = random.interval)
    total.interval = {total_for(interval->low), total_for(interval->high)};
  return {error_rate, pattern.peak_to_peak, pattern.resolution, random, total};
}

double phase_noise_of(double timing_density, double period) {
  return timing_density * std::pow(2 * std::numbers::pi / period, 2) / 2;
}

}  // namespace hiss::results
