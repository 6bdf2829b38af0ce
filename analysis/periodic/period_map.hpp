// The map P that takes an adjoint back by one period, on the smallest space that holds some given
// vectors and that P does not leave. Fast modes die within a period, so that space is small. A
// functional that turns by z in each period, and leaves b behind, has the adjoint (z - P)^-1 b.
#pragma once

#include <complex>
#include <memory>

#include "analysis/periodic/response.hpp"

namespace hiss::analysis {

class PeriodMap {
 public:
  /// It is spoilt if the adjoint's steps change.
  PeriodMap(const solver::Tangent& tangent, solver::CycleAdjoint& adjoint);
  PeriodMap(const PeriodMap&) = delete;
  PeriodMap& operator=(const PeriodMap&) = delete;
  ~PeriodMap();

  /// Turns each b into its adjoint. Lanes 2k and 2k + 1 are the real and imaginary part of one,
  /// whose z is exp(j angles[k]). Throws NoDensity.
  void solve(LaneVector& vectors, std::span<const double> angles);

  /// A free oscillator keeps a shift in time for ever, so its multiplier for that must be
  /// exactly 1. `charge_rates` are dq/dt at the cycle's end, in summed rows.
  void hold_phase(const std::vector<double>& charge_rates);
  /// How far that mode was from the exact one, at the last `solve`.
  [[nodiscard]] double phase_error() const;

  /// Floquet's, as far as the space has them.
  [[nodiscard]] std::vector<std::complex<double>> multipliers() const;
  /// Up to eight of the vectors that last longest, in the even lanes.
  [[nodiscard]] LaneVector lasting_modes() const;

 private:
  struct Space;
  std::unique_ptr<Space> space_;
};

}  // namespace hiss::analysis
