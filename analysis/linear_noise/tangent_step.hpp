// One step of the equations linearised along the noise-free run:
//
//   J dx[n] = rate b,   y = C dx,   p[n] = y[n-1] - w[n],
//   b = (1 + memory) y[n-1] - memory p[n-1] - w[n] - (coloured currents) / rate.
#pragma once

#include <vector>

#include "analysis/setup/problem.hpp"
#include "solver/adjoint/coloured_noise.hpp"

namespace hiss::analysis {

using solver::ColouredTerm;

struct TangentStep {
  double start = 0, length = 0;
  double rate = 0, memory = 0;
  std::vector<double> amplitudes;  ///< of each noise column
  std::vector<double> jacobian, nonlinear_capacitance;

  [[nodiscard]] double middle() const { return start + length / 2; }
};

/// The step that the stepper has just accepted. `intensities` are those at its start, and `scale`
/// multiplies its noise.
TangentStep tangent_of(const Stepper& stepper, const Engine& engine,
                       std::span<const double> intensities, double scale);

}  // namespace hiss::analysis
