// A result whose every number is known, for the viewer's tests and its benchmark.
#pragma once

#include <cmath>
#include <numbers>
#include <random>

#include "results/result.hpp"

namespace hiss::gui {

/// Four periods of a sine on an offset, with white noise whose sigma grows with the root of time.
struct SyntheticSignal {
  std::string name = "v(out)";
  std::string unit = "V";
  double offset = 1, amplitude = 0.5, final_sigma = 20e-6;
};

inline results::Result synthetic_result(std::size_t points, double duration,
                                        const std::vector<SyntheticSignal>& shapes = {{}}) {
  constexpr double z_975 = 1.959964;
  results::Result result{.title = "Synthetic", .quantile_levels = {0.025, 0.5, 0.975}};
  for (std::size_t k = 0; k < points; ++k) result.time.push_back(duration * k / (points - 1));
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  for (const SyntheticSignal& shape : shapes) {
    results::SignalResult signal{shape.name, shape.unit};
    signal.quantiles.resize(3);
    signal.paths.resize(8);
    for (const double time : result.time) {
      const double nominal =
          shape.offset + shape.amplitude * std::sin(8 * std::numbers::pi * time / duration);
      const double sigma = shape.final_sigma * std::sqrt(time / duration);
      signal.nominal.push_back(nominal);
      signal.mean.push_back(nominal + sigma / 10);
      signal.sigma.push_back(sigma);
      for (int k = 0; k < 3; ++k) signal.quantiles[k].push_back(nominal + (k - 1) * z_975 * sigma);
      for (results::Series& path : signal.paths) path.push_back(nominal + sigma * normal(random));
    }
    result.signals.push_back(std::move(signal));
  }
  return result;
}

}  // namespace hiss::gui
