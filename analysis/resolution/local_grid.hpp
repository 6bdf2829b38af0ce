// Extra points for the noise grid, as few as bring the loss of some variances within their bounds.
#pragma once

#include <span>
#include <vector>

#include "analysis/resolution/assessment.hpp"

namespace hiss::analysis {

/// A stretch of time whose noise intervals may be no longer than `length`.
struct FineStretch {
  double start = 0, end = 0, length = 0;
};

/// The lengths, below `spacing`, with which the judgement's loss is at most that share.
std::vector<FineStretch> fine_stretches(const Judgement& judgement, double loss, double spacing,
                                        double least_length);

/// About how many points they need.
double point_count(std::span<const FineStretch> stretches, double spacing);

/// The points, which include the anchors. None is nearer than `least_length` to another, or to the
/// even grid.
std::vector<double> points_for(std::vector<FineStretch> stretches, std::vector<double> anchors,
                               double spacing, double least_length);

}  // namespace hiss::analysis
