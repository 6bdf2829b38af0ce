// Blocks whose lanes have the input source at different levels.
#pragma once

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// Each lane has its offset added to the source at all times, the operating point included. Throws
/// std::invalid_argument, with the reason, if the source's waveform takes no offset.
BlockSetup offset_setup(const Problem& problem, const Lanes& offsets);

/// Offsets from the least that rounding allows to about the largest that a circuit takes, for the
/// unit of the source. They ascend.
std::vector<double> offset_ladder(const Problem& problem, int rungs);

/// V or A.
std::string input_unit(const Problem& problem);

}  // namespace hiss::analysis
