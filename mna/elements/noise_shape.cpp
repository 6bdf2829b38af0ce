#include "mna/elements/noise_shape.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace hiss::mna {
namespace {

constexpr int samples_per_decade = 8;

struct DensitySample {
  double frequency, density;
};
using DensitySamples = std::span<const DensitySample>;

double worst_ratio_of(DensitySamples samples, const auto& fitted) {
  double worst = 1;
  for (const auto& [frequency, density] : samples) {
    const double ratio = std::sqrt(fitted(frequency) / density);
    worst = std::max({worst, ratio, 1 / ratio});
  }
  return worst;
}

/// By least squares of the relative error.
NoiseShape power_law(DensitySamples samples, double exponent) {
  double ww = 0, wf = 0, ff = 0, w = 0, f = 0;
  for (const auto& [frequency, density] : samples) {
    const double white = 1 / density;
    const double flicker = white / std::pow(frequency, exponent);
    ww += white * white, wf += white * flicker, ff += flicker * flicker, w += white, f += flicker;
  }
  const double determinant = ww * ff - wf * wf;
  NoiseShape shape{(w * ff - f * wf) / determinant, (f * ww - w * wf) / determinant, exponent};
  if (!(shape.flicker >= 0)) shape = {w / ww, 0};
  if (!(shape.white >= 0)) shape = {0, f / ff, exponent};
  shape.worst_ratio = worst_ratio_of(samples, [&](double frequency) {
    return shape.white + shape.flicker / std::pow(frequency, shape.exponent);
  });
  return shape;
}

double log_of_corner(double frequency, double corner) {
  return std::log1p(std::pow(frequency / corner, 2));
}

/// Two sections to a decade. Each starts with the rise over its part of the band, and its corners
/// move for as long as that lessens the variance of the logarithm's error.
NoiseShape filtered(DensitySamples samples) {
  const double highest = samples.back().frequency;
  constexpr std::size_t stride = samples_per_decade / 2;
  NoiseShape shape;
  for (std::size_t k = 0; k + 1 < samples.size(); k += stride) {
    const DensitySample& from = samples[k];
    const DensitySample& to = samples[std::min(k + stride, samples.size() - 1)];
    const double middle = std::sqrt(from.frequency * to.frequency);
    const double rise = std::clamp(std::sqrt(to.density / from.density), 1e-2, 1e2);
    shape.poles.push_back(middle * std::sqrt(rise));
    shape.zeros.push_back(middle / std::sqrt(rise));
  }

  std::vector<double> errors, trial(samples.size());
  for (const auto& [frequency, density] : samples) {
    double& error = errors.emplace_back(-std::log(density));
    for (std::size_t k = 0; k < shape.poles.size(); ++k)
      error += log_of_corner(frequency, shape.zeros[k]) - log_of_corner(frequency, shape.poles[k]);
  }
  const auto mean = [](const std::vector<double>& values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  };
  const auto spread = [&](const std::vector<double>& values) {
    const double middle = mean(values);
    double sum = 0;
    for (const double value : values) sum += (value - middle) * (value - middle);
    return sum;
  };
  const auto try_move = [&](double& corner, double sign, double factor) {
    const double moved = corner * factor;
    if (moved < 1e-2 * samples.front().frequency || moved > 1e2 * highest) return false;
    for (std::size_t k = 0; k < samples.size(); ++k) {
      const double frequency = samples[k].frequency;
      trial[k] =
          errors[k] + sign * (log_of_corner(frequency, moved) - log_of_corner(frequency, corner));
    }
    if (spread(trial) >= spread(errors)) return false;
    errors.swap(trial);
    corner = moved;
    return true;
  };
  for (const double factor : {1.3, 1.05, 1.01}) {
    constexpr int most_rounds = 30;
    bool has_moved = true;
    for (int round = 0; has_moved && round < most_rounds; ++round) {
      has_moved = false;
      for (double& zero : shape.zeros)
        has_moved |= try_move(zero, 1, factor) || try_move(zero, 1, 1 / factor);
      for (double& pole : shape.poles)
        has_moved |= try_move(pole, -1, factor) || try_move(pole, -1, 1 / factor);
    }
  }
  const double middle = mean(errors);
  shape.gain = std::exp(-middle / 2);
  for (const double error : errors)
    shape.worst_ratio = std::max(shape.worst_ratio, std::exp(std::abs(error - middle) / 2));
  return shape;
}

}  // namespace

NoiseShape fit_noise(const std::function<double(double)>& density, double lowest, double highest) {
  constexpr double good_enough = 1.03;
  constexpr double deepest_valley = 1e-8;  // of the peak
  const int count = static_cast<int>(std::ceil(samples_per_decade * std::log10(highest / lowest)));
  std::vector<DensitySample> samples;
  for (int k = 0; k <= count; ++k) {
    const double frequency = lowest * std::pow(highest / lowest, static_cast<double>(k) / count);
    samples.push_back({frequency, density(frequency)});
  }
  const double peak = std::ranges::max(samples, {}, &DensitySample::density).density;
  if (!(peak > 1e-100)) return {};
  for (DensitySample& sample : samples)
    sample.density = std::max(sample.density, deepest_valley * deepest_valley * peak);

  NoiseShape best = power_law(samples, 1);
  for (int hundredths = 2; hundredths <= 200 && best.worst_ratio > 1.001; hundredths += 2) {
    const NoiseShape other = power_law(samples, hundredths / 100.0);
    if (other.worst_ratio < best.worst_ratio) best = other;
  }
  if (best.worst_ratio < good_enough) return best;
  const NoiseShape other = filtered(samples);
  return other.worst_ratio < best.worst_ratio ? other : best;
}

// Each section passes u + (zero - pole) / zero (x - u), where its state x lags its input u.
Pair add_filtered_noise(const Site& site, const NoiseShape& shape, const std::string& name) {
  using enum Coupling::Kind;
  const auto add_signal = [&] {
    const Pair signal{site.add_unknown(name, Unknown::Kind::internal), 0};
    site.couple(incidence, signal, signal, 1);
    return signal;
  };
  Pair input = add_signal();
  site.add_noise({.row = input,
                  .kind = noise::Kind::behavioural,
                  .density = shape.gain * shape.gain / 2,
                  .name = name});
  for (std::size_t k = 0; k < shape.poles.size(); ++k) {
    const Pair state = add_signal();
    site.couple(incidence, state, input, -1);
    site.couple(charge, state, state, 1 / (2 * std::numbers::pi * shape.poles[k]));
    const Pair output = add_signal();
    const double through = shape.poles[k] / shape.zeros[k];
    site.couple(conductance, output, input, -through);
    site.couple(conductance, output, state, through - 1);
    input = output;
  }
  return input;
}

}  // namespace hiss::mna
