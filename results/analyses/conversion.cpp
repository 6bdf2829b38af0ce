#include "results/analyses/conversion.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include <fmt/core.h>

namespace hiss::results {
namespace {

/// Fewer cycles could be a drift.
constexpr double least_tone_cycles = 1.5;
/// A sine counts if its power is so many times that of all else.
constexpr double least_prominence = 3;
/// One that is lost in the noise is what is left of a start, or of the steps.
constexpr double least_sine_per_noise = 0.3;

double product_of(const Series& one, const Series& other) {
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

/// Takes away the part along a unit vector, and returns its size.
double take_along(const Series& unit, Series& values) {
  const double size = product_of(unit, values);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] -= size * unit[k];
  return size;
}

/// For a function that falls as the estimate rises.
Estimate through(const Estimate& estimate, const auto& function) {
  Estimate result{function(estimate.value)};
  if (const auto& interval = estimate.interval)
    result.interval = {function(interval->high), function(interval->low)};
  return result;
}

}  // namespace

Tone::Tone(SpectrumRequest request, std::span<const double> time, std::span<const double> values)
    : request_(std::move(request)), spacing_(request_.strobe.value_or(0)) {
  strobe(time, values);
  if (samples_.size() < Periodogram::least_samples) return;
  find_frequency(periodogram_.emplace(samples_.size(), spacing_));
  const double rounding = 1e-9 * std::abs(samples_.front()) + 1e-15;
  if (amplitude_ < rounding || frequency_ * spacing_ * samples_.size() < least_tone_cycles ||
      amplitude_ * amplitude_ / 2 < least_prominence * residue())
    frequency_ = amplitude_ = 0;
}

void Tone::strobe(std::span<const double> time, std::span<const double> values) {
  constexpr double slack = 1e-6;
  const double first = std::max(std::ceil((time.front() - request_.from) / spacing_ - slack), 0.0);
  const double last = std::floor((time.back() - request_.from) / spacing_ + slack);
  const auto rate = [&](std::size_t k) {
    return (values[k] - values[k - 1]) / (time[k] - time[k - 1]);
  };
  double squares = 0;
  for (int k = 0; k <= last - first; ++k) {
    const double instant = request_.from + (first + k) * spacing_;
    const std::size_t end = std::clamp<std::size_t>(
        std::ranges::lower_bound(time, instant) - time.begin(), 1, time.size() - 1);
    samples_.push_back(values[end] + rate(end) * (instant - time[end]));
    if (end < 2) continue;
    const double bend = (rate(end) - rate(end - 1)) / (time[end] - time[end - 2]);
    squares += std::pow(bend * (instant - time[end - 1]) * (time[end] - instant), 2);
  }
  interpolation_error_ = std::sqrt(squares / std::max<std::size_t>(samples_.size(), 1));
}

void Tone::find_frequency(const Periodogram& periodogram) {
  const double bin = 1 / (spacing_ * samples_.size());
  const auto misfit_at = [&](double frequency) {
    set_frequency(frequency);
    const Series rest = less_sine(samples_);
    return product_of(rest, rest);
  };
  // The periodogram has no bins for the first few cycles.
  Series guesses{1.5 * bin, 2 * bin, 2.5 * bin};
  const double peak = periodogram.peak_frequency(periodogram.density(samples_),
                                                 request_.band.value_or(periodogram.coverage()));
  for (const double side : {-0.5, 0.0, 0.5}) guesses.push_back(std::max(peak + side * bin, bin));
  const double guess = std::ranges::min(guesses, {}, misfit_at);

  constexpr int sections = 50;
  Interval range{guess - bin / 2, std::min(guess + bin / 2, 0.5 / spacing_ - bin / 4)};
  for (int k = 0; k < sections; ++k) {
    const double reach = (range.high - range.low) / std::numbers::phi;
    if (misfit_at(range.high - reach) < misfit_at(range.low + reach)) {
      range.high = range.low + reach;
    } else {
      range.low = range.high - reach;
    }
  }
  set_frequency(std::midpoint(range.low, range.high));
}

void Tone::set_frequency(double frequency) {
  frequency_ = frequency;
  auto& [level, cosine, sine] = basis_;
  const std::size_t count = samples_.size();
  level.assign(count, 1 / std::sqrt(count));
  cosine.resize(count);
  sine.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    cosine[k] = std::cos(2 * std::numbers::pi * frequency * spacing_ * k);
    sine[k] = std::sin(2 * std::numbers::pi * frequency * spacing_ * k);
  }
  const auto normalise = [](Series& values) {
    const double norm = std::sqrt(product_of(values, values));
    for (double& value : values) value /= norm;
    return norm;
  };
  take_along(level, cosine);
  const double cosine_norm = normalise(cosine);
  take_along(level, sine);
  const double shared = take_along(cosine, sine);
  const double sine_norm = normalise(sine);
  const double of_sine = product_of(sine, samples_) / sine_norm;
  amplitude_ = std::hypot(of_sine, (product_of(cosine, samples_) - shared * of_sine) / cosine_norm);
}

Series Tone::less_sine(Series samples) const {
  for (const Series& unit : basis_) take_along(unit, samples);
  return samples;
}

double Tone::residue(std::span<const double> deviations) const {
  if (!periodogram_ || frequency_ == 0) return 0;
  Series samples = samples_;
  for (std::size_t k = 0; k < std::min(samples.size(), deviations.size()); ++k)
    samples[k] += deviations[k];
  const Series rest = less_sine(std::move(samples));
  if (request_.band) return periodogram_->power(periodogram_->density(rest), *request_.band);
  // The fit takes a little of the noise with it, but nothing of the distortion.
  const Series quiet = less_sine(samples_);
  const double distortion = product_of(quiet, quiet);
  return distortion / rest.size() +
         (product_of(rest, rest) - distortion) / (rest.size() - basis_.size());
}

std::optional<Conversion> Tone::conversion(const Estimate& noise, const Estimate& residue,
                                           const Report& report) const {
  const bool has_sine = frequency_ > 0 && amplitude_ > least_sine_per_noise * noise.value;
  const Estimate& all_else = has_sine ? residue : noise;
  if ((!has_sine && !request_.full_scale) || !(noise.value > 0)) return std::nullopt;
  const double span = request_.full_scale.value_or(2 * amplitude_);
  const double amplitude = has_sine ? amplitude_ : span / 2;
  const auto ratio = [&](double rms) { return 20 * std::log10(amplitude / std::sqrt(2.0) / rms); };
  const auto bits = [&](double rms) { return std::log2(span / (rms * std::sqrt(12.0))); };

  const double own = std::sqrt(this->residue());
  if (has_sine && own > 0.3 * all_else.value &&
      own < 3 * std::max(2 * amplitude * request_.step_error, interpolation_error_)) {
    report.warnings.push_back(fmt::format(
        "the SINAD and ENOB of {} count a distortion of {:.0f} dB in the noise-free run, which may "
        "be the error of its steps; see whether shorter ones change it",
        request_.name, -ratio(own)));
  }
  return Conversion{has_sine ? frequency_ : 0, amplitude, through(noise, ratio),
                    through(all_else, ratio), through(all_else, bits)};
}

}  // namespace hiss::results
