// Directions in the space of all noise of a run, in which lengths are standard deviations.
#pragma once

#include <optional>

#include "noise/noise_path.hpp"

namespace hiss::analysis {

/// Shifting the noise by d times `shift` multiplies the density of a path by exp(d L - d^2 / 2),
/// where L is the linear function with these weights. Its variance is 1.
struct Direction {
  noise::Loading weights, shift;

  /// That in which a linear function rises fastest; nothing if no normal noise moves it.
  static std::optional<Direction> of(noise::Loading weights, const noise::NoisePlan& plan,
                                     double stop) {
    plan.keep_normal_part(weights);
    Direction direction{.shift = plan.covariance_with(weights, stop)};
    direction.weights = std::move(weights);
    const double variance = direction.cosine_with(direction);
    if (!(variance > 0 && std::isfinite(variance))) return std::nullopt;
    direction.scale(1 / std::sqrt(variance));
    return direction;
  }

  [[nodiscard]] double cosine_with(const Direction& other) const {
    return dot(weights, other.shift);
  }

  void scale(double factor) {
    weights.scale(factor);
    shift.scale(factor);
  }
};

/// The least noise, or nearly so, that tips a condition in one manner.
struct Way {
  Direction direction;
  double distance = 0;
  double time = 0;  ///< at which it is decided

  /// The square of the distance between their points.
  [[nodiscard]] double gap_to(const Way& other) const {
    return shortfall_of(other) + other.distance * other.distance - distance * distance;
  }

  /// How far the other's point lies before the plane through this one. Paths that are steered here
  /// weigh more there, by the exponential of half of that.
  [[nodiscard]] double shortfall_of(const Way& other) const {
    return 2 * distance * (distance - other.distance * direction.cosine_with(other.direction));
  }
};

}  // namespace hiss::analysis
