// Importance sampling from a mixture. Each path is steered along one of the ways, most of them all
// the way and a few only a part, and counts with the weight
//
//   1 / (the sum over ways k and parts a of chance exp(a d[k] L[k] - (a d[k])^2 / 2)).
//
// The mean is the probability whatever the ways are. They decide only how soon it is known.
#pragma once

#include "analysis/rare/ways.hpp"

namespace hiss::analysis {

struct SteeringPlan {
  std::int64_t most_paths = 0;
  std::optional<double> precision;  ///< stop once the interval is within this share
};

/// It leaves the outcome and the systematic error to the caller.
results::RareSample sample_steered(const Problem& problem, const Course& course,
                                   const Decision& decision, const Ways& ways, SteeringPlan plan,
                                   const Host& host);

}  // namespace hiss::analysis
