// One step of the equations linearised along the noise-free run:
//
//   J dx[n] = rate b,   y = C dx,   p[n] = y[n-1] - w[n],
//   b = (1 + memory) y[n-1] - memory p[n-1] - w[n] - (coloured currents) / rate.
#pragma once

#include <vector>

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// A part of a coloured process whose correlation falls by one factor at each step.
struct ColouredTerm {
  int column = 0;  ///< among the circuit's noise columns
  double variance = 0;
  double pole = 0;    ///< the factor for each period
  double period = 0;  ///< s
  double delay = 0;   ///< s; it is 0 until then

  /// Of its values at two times.
  [[nodiscard]] double correlation(double earlier, double later) const;
};

std::vector<ColouredTerm> coloured_terms(const mna::LaneCircuit& circuit, const noise::Band& band);

struct TangentStep {
  double start = 0, length = 0;
  double rate = 0, memory = 0;
  std::vector<double> amplitudes;  ///< of each noise column
  std::vector<double> jacobian, nonlinear_capacitance;

  [[nodiscard]] double middle() const { return start + length / 2; }
  [[nodiscard]] std::size_t bytes() const {
    return sizeof(double) * (amplitudes.size() + jacobian.size() + nonlinear_capacitance.size());
  }
};

/// The step that the stepper has just accepted. `intensities` are those at its start, and `scale`
/// multiplies its noise.
TangentStep tangent_of(const Stepper& stepper, const Engine& engine,
                       std::span<const double> intensities, double scale);

}  // namespace hiss::analysis
