// Parameters that differ from path to path.
#pragma once

#include "solver/block.hpp"

namespace hiss::solver {

/// Draws the deck's random variables for each path of a block. A path whose values are illegal,
/// such as a negative saturation current, is among the lost.
BlockSetup sampled_setup(const Problem& problem, std::int64_t block);

}  // namespace hiss::solver
