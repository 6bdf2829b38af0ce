// Each noise source's part of the variance at one time, from one adjoint run back from there.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "analysis/linear_noise/propagation.hpp"

namespace hiss::analysis {

struct Contributions {
  std::vector<double> variances;  ///< by noise column
  /// The share of the white noise's variance that comes from its changes between neighbouring
  /// steps. It is small where the steps resolve the circuit's response.
  double roughness = 0;
  /// The share of it by which its densities fall from one step to the next. It is large where a
  /// switch opens within a step or two.
  double suddenness = 0;
};

/// For each probe, at the end of the last step. `gains` are those of that step.
std::vector<Contributions> trace_back(const Problem& problem, const std::deque<TangentStep>& steps,
                                      std::span<const ColouredTerm> terms,
                                      std::span<const DirectGains> gains);

}  // namespace hiss::analysis
