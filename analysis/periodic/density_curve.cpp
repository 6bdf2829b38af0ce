#include "analysis/periodic/density_curve.hpp"

#include <algorithm>

namespace hiss::analysis {
namespace {

constexpr int first_points_per_decade = 10;
constexpr std::size_t most_points = 2000;
/// Points are no closer than this share of their frequency.
constexpr double least_gap = 1e-9;
/// A point's miss, times its share of the power within an octave, is brought below this.
constexpr double tolerated_miss = 1.5e-3;
/// Of the miss: the error that it leaves in the power.
constexpr double error_per_miss = 1.0 / 6;

/// Between two points, at that share of the way in the logarithm of the frequency.
double power_law(double first, double last, double share) {
  return first > 0 && last > 0 ? first * std::pow(last / first, share)
                               : std::lerp(first, last, share);
}

}  // namespace

DensityCurve::DensityCurve(Response& response, results::Interval range, results::Interval band,
                           double most_work)
    : band_(band) {
  std::vector<double> frequencies = response.landmarks(range, band);
  frequencies.insert(frequencies.end(), {range.low, range.high, band.low, band.high});
  for (auto k = static_cast<int>(std::ceil(first_points_per_decade * std::log10(range.low)));
       k < first_points_per_decade * std::log10(range.high); ++k) {
    // These miss the harmonics of a round period, at which the density may have no value.
    constexpr double off_round = 1 + 1e-7;
    frequencies.push_back(off_round * std::pow(10, 1.0 * k / first_points_per_decade));
  }
  constexpr int points_in_band = 8;
  for (int k = 1; k < points_in_band; ++k)
    frequencies.push_back(std::lerp(band.low, band.high, (k + 0.0618) / points_in_band));
  std::erase_if(frequencies, [&](double one) { return one < range.low || one > range.high; });
  while (!frequencies.empty()) {
    add(response, std::move(frequencies));
    frequencies = response.work() < most_work && points_.size() < most_points
                      ? missing_frequencies()
                      : std::vector<double>();
  }
}

void DensityCurve::add(Response& response, std::vector<double> frequencies) {
  std::ranges::sort(frequencies);
  const auto is_same = [](double one, double other) { return other - one < least_gap * other; };
  frequencies.erase(std::unique(frequencies.begin(), frequencies.end(), is_same),
                    frequencies.end());
  std::ranges::move(response.at(frequencies), std::back_inserter(points_));
  std::ranges::sort(points_, {}, &Density::frequency);
}

results::Series DensityCurve::frequencies() const {
  results::Series all;
  all.reserve(points_.size());
  for (const Density& point : points_) all.push_back(point.frequency);
  return all;
}

double DensityCurve::power_of(std::size_t end) const {
  const Density &low = points_[end - 1], &high = points_[end];
  return (high.frequency - low.frequency) * std::midpoint(low.whole.total, high.whole.total);
}

double DensityCurve::miss_at(std::size_t point) const {
  const Density &low = points_[point - 1], &own = points_[point], &high = points_[point + 1];
  const double share =
      std::log(own.frequency / low.frequency) / std::log(high.frequency / low.frequency);
  const double miss =
      std::log(own.whole.total / power_law(low.whole.total, high.whole.total, share));
  // A bend shows least beside a near neighbour.
  return std::isfinite(miss)
             ? std::min(std::abs(miss) / std::max(4 * share * (1 - share), 0.05), 3.0)
             : 0;
}

std::vector<double> DensityCurve::missing_frequencies() const {
  const auto is_in_band = [&](std::size_t end) {
    return points_[end - 1].frequency >= band_.low && points_[end].frequency <= band_.high;
  };
  std::vector<double> missing;
  for (std::size_t end = 1; end < points_.size(); ++end) {
    const double low = points_[end - 1].frequency, high = points_[end].frequency;
    double around = 0;
    for (std::size_t other = 1; other < points_.size(); ++other) {
      if (points_[other].frequency > low / 2 && points_[other - 1].frequency < 2 * high &&
          (is_in_band(other) || !is_in_band(end)))
        around += power_of(other);
    }
    const double miss =
        std::max(end > 1 ? miss_at(end - 1) : 0, end + 1 < points_.size() ? miss_at(end) : 0);
    if (miss * power_of(end) > tolerated_miss * around && high - low > 4 * least_gap * high)
      missing.push_back(power_law(low, high, 0.49));
  }
  return missing;
}

double DensityCurve::doubt() const {
  double power = 0;
  double doubtful = 0;
  for (std::size_t end = 1; end < points_.size(); ++end) {
    if (points_[end - 1].frequency < band_.low || points_[end].frequency > band_.high) continue;
    power += power_of(end);
    if (end + 1 < points_.size()) doubtful += error_per_miss * miss_at(end) * power_of(end);
  }
  return power > 0 ? doubtful / power : 0;
}

Density::Parts DensityCurve::integral(results::Interval band, const Integrand& integrand) const {
  constexpr double least_slices = 8, slices_per_ripple = 8;
  const auto value_of = [&](const Density& point) {
    return (point.*integrand.parts).total / (integrand.is_referred ? point.input_gain : 1);
  };
  const auto weight_at = [&](double frequency) {
    return integrand.weight ? integrand.weight(frequency) : 1;
  };
  Density::Parts sum{std::vector<double>(points_.front().whole.by_process.size())};
  const auto add_as = [&](const Density& point, double power) {
    const Density::Parts& parts = point.*integrand.parts;
    sum.total += power;
    for (std::size_t k = 0; k < parts.by_process.size() && parts.total > 0; ++k)
      sum.by_process[k] += power * parts.by_process[k] / parts.total;
  };
  const Density& first = points_.front();
  if (band.low < first.frequency)
    add_as(first, (first.frequency - band.low) * value_of(first) * weight_at(first.frequency));
  for (std::size_t end = 1; end < points_.size(); ++end) {
    const Density &low = points_[end - 1], &high = points_[end];
    const double from = std::max(low.frequency, band.low), to = std::min(high.frequency, band.high);
    if (from >= to) continue;
    const auto slices =
        static_cast<int>(least_slices + slices_per_ripple * (to - from) / integrand.ripple);
    double power = 0;
    double later = 0;  // the part of it that has the shares of the higher point
    for (int k = 0; k < slices; ++k) {
      const double frequency = std::lerp(from, to, (k + 0.5) / slices);
      const double share =
          std::log(frequency / low.frequency) / std::log(high.frequency / low.frequency);
      const double slice = (to - from) / slices * weight_at(frequency) *
                           power_law(value_of(low), value_of(high), share);
      power += slice;
      later += share * slice;
    }
    add_as(low, power - later);
    add_as(high, later);
  }
  return sum;
}

}  // namespace hiss::analysis
