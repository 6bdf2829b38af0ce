// 1/f^a noise as a sum of independent first-order processes, y[n] = pole y[n-1] + innovation.
#pragma once

#include <vector>

#include "noise/process.hpp"

namespace hiss::noise {

struct Relaxation {
  double pole = 0;        ///< exp(-spacing / time constant)
  double sigma = 0;       ///< of the stationary process
  double innovation = 0;  ///< sigma sqrt(1 - pole^2)
};

/// Corner frequencies are a factor of four apart; their weights are fitted to the band.
std::vector<Relaxation> flicker_relaxations(const Flicker& flicker, const Band& band);

/// The one-sided density that their sum has on the grid.
double density_of(const std::vector<Relaxation>& relaxations, const Band& band, double frequency);

}  // namespace hiss::noise
