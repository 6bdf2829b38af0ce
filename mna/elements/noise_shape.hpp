// A noise density that is given as a function of frequency, made into what runs in time.
#pragma once

#include <functional>

#include "mna/site.hpp"

namespace hiss::mna {

/// One-sided, in the square of the quantity's unit per hertz.
struct NoiseShape {
  /// The density white + flicker / f^exponent.
  double white = 0, flicker = 0, exponent = 1;

  /// Or else white noise of unit density through gain * prod (1 + s / zero) / (1 + s / pole).
  double gain = 0;
  std::vector<double> zeros, poles;  ///< in Hz

  double worst_ratio = 1;  ///< of its amplitude to the given one, or the inverse if that is larger
};

/// The simpler of the two forms, unless that is more than a few percent off somewhere in the band.
NoiseShape fit_noise(const std::function<double(double)>& density, double lowest, double highest);

/// An unknown that carries the filtered form.
Pair add_filtered_noise(const Site& site, const NoiseShape& shape, const std::string& name);

}  // namespace hiss::mna
