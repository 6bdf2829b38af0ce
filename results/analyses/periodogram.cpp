// The only file that includes Eigen's FFT.
#include "results/analyses/periodogram.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include <fmt/core.h>
#include <unsupported/Eigen/FFT>

#include "netlist/number.hpp"

namespace hiss::results {
namespace {

constexpr std::size_t first_bin = 3;
constexpr double points_per_decade = 50;

/// The largest multiple of four, up to `most`, with no prime factor above five.
std::size_t fast_length(std::size_t most) {
  for (std::size_t length = most - most % 4;; length -= 4) {
    std::size_t rest = length;
    for (const std::size_t prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return length;
  }
}

double squared_sine(double half_turns) {
  return std::pow(std::sin(std::numbers::pi * half_turns), 2);
}

}  // namespace

Periodogram::Periodogram(std::size_t samples, double spacing) : spacing_(spacing) {
  const std::size_t length = fast_length(samples - 1);
  resolution_ = 1 / (length * spacing);
  for (std::size_t n = 0; n < length; ++n) window_.push_back(squared_sine(1.0 * n / length));
  const double window_power = 3.0 * length / 8;
  for (std::size_t bin = first_bin; bin <= length / 2; ++bin) {
    gain_.push_back(2 * spacing / (4 * squared_sine(1.0 * bin / length) * window_power));
  }
  const double relative_width = std::pow(10, 1 / points_per_decade) - 1;
  for (std::size_t start = 0; start < gain_.size();) {
    starts_.push_back(start);
    start += static_cast<std::size_t>(std::ceil(relative_width * (start + first_bin)));
  }
  starts_.push_back(gain_.size());
}

Series Periodogram::density(std::span<const double> samples) const {
  samples = samples.last(window_.size() + 1);
  Series windowed(window_.size());
  for (std::size_t n = 0; n < windowed.size(); ++n)
    windowed[n] = window_[n] * (samples[n + 1] - samples[n]);

  using Transform = Eigen::FFT<double>;
  thread_local Transform transform(Transform::impl_type(),
                                   Transform::HalfSpectrum);  // keeps its plans
  std::vector<std::complex<double>> amplitudes;
  transform.fwd(amplitudes, windowed);
  Series density = gain_;
  for (std::size_t k = 0; k < density.size(); ++k)
    density[k] *= std::norm(amplitudes[k + first_bin]);
  return density;
}

Interval Periodogram::coverage() const { return {(first_bin - 0.5) * resolution_, 0.5 / spacing_}; }

double Periodogram::power(const Series& density, Interval band, double (*weight)(double)) const {
  band.high = std::min(band.high, coverage().high);
  double sum = 0;
  for (std::size_t k = 0; k < density.size(); ++k) {
    const double low = (k + first_bin - 0.5) * resolution_;
    sum += density[k] * (weight != nullptr ? weight(low + resolution_ / 2) : 1) *
           std::max(0.0, std::min(low + resolution_, band.high) - std::max(low, band.low));
  }
  return sum;
}

double Periodogram::peak_frequency(const Series& density, Interval band) const {
  double peak = 0;
  double found = 0;
  for (std::size_t k = 0; k < density.size(); ++k) {
    const double frequency = (k + first_bin) * resolution_;
    if (frequency < band.low || frequency > band.high || density[k] <= peak) continue;
    peak = density[k];
    found = frequency;
  }
  return found;
}

Series Periodogram::point_frequencies() const {
  Series frequencies;
  for (std::size_t k = 1; k < starts_.size(); ++k) {
    frequencies.push_back((first_bin + 0.5 * (starts_[k - 1] + starts_[k] - 1)) * resolution_);
  }
  return frequencies;
}

Series Periodogram::points(const Series& density) const {
  Series means;
  for (std::size_t k = 1; k < starts_.size(); ++k) {
    const auto bins = std::span(density).subspan(starts_[k - 1], starts_[k] - starts_[k - 1]);
    means.push_back(std::accumulate(bins.begin(), bins.end(), 0.0) / bins.size());
  }
  return means;
}

std::optional<Interval> covered_part(Interval band, Interval coverage, const std::string& subject,
                                     const Report& report) {
  constexpr double rounding = 1e-6;
  const auto text_of = [](Interval range) {
    return fmt::format("{} to {}", netlist::engineering(range.low, "Hz"),
                       netlist::engineering(range.high, "Hz"));
  };
  const Interval part{std::max(band.low, coverage.low), std::min(band.high, coverage.high)};
  if (part.low > band.low * (1 + rounding) || part.high < band.high * (1 - rounding)) {
    report.warnings.push_back(fmt::format(
        "{} covers only {}, so the noise in the band from {} is {}", subject, text_of(coverage),
        text_of(band), part.low < part.high ? "incomplete" : "unknown"));
  }
  return part.low < part.high ? std::optional(part) : std::nullopt;
}

std::vector<Column> density_columns(const Periodogram& periodogram,
                                    std::span<const SampleMoments> points, const std::string& name,
                                    const std::string& unit) {
  Column mean{name, unit}, low{"low", unit}, high{"high", unit};
  for (const SampleMoments& point : points) {
    const Interval interval = point.positive_mean_interval();
    mean.values.push_back(point.mean());
    low.values.push_back(interval.low);
    high.values.push_back(interval.high);
  }
  return {{"frequency", "Hz", periodogram.point_frequencies()}, mean, low, high};
}

}  // namespace hiss::results
