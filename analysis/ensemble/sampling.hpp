// Parameters that differ from path to path.
#pragma once

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// Draws the deck's random variables for each path of a block. A path whose values are illegal,
/// such as a negative saturation current, is among the lost.
BlockSetup sampled_setup(const Problem& problem, std::int64_t block);

}  // namespace hiss::analysis
