// Quantiles of an expansion, from its values at quasi-random points.
#pragma once

#include <span>
#include <vector>

#include "analysis/chaos/expansion.hpp"

namespace hiss::analysis::chaos {

class QuantileFinder {
 public:
  QuantileFinder(const Basis& basis, std::span<const double> levels);

  /// A series for each level.
  [[nodiscard]] std::vector<results::Series> operator()(const Expansion& expansion) const;

 private:
  std::vector<double> levels_;
  std::vector<LaneVector> samples_;  ///< of each term, at the points
};

}  // namespace hiss::analysis::chaos
