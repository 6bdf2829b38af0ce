// The A-weighting of IEC 61672, which follows the ear at low levels.
#pragma once

#include <cmath>

namespace hiss::results {

/// The factor on a power density; 1 at 1 kHz.
inline double a_weighting(double frequency) {
  const auto response = [](double f) {
    const auto pole = [f](double corner) { return f * f + corner * corner; };
    return std::pow(f, 8) /
           (std::pow(pole(20.598997) * pole(12194.217), 2) * pole(107.65265) * pole(737.86223));
  };
  return response(frequency) / response(1e3);
}

}  // namespace hiss::results
