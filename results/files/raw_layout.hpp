// How a result is spread over the plots of a raw file: the noise-free transient, a plot for each
// statistic and kept path, a plot for each table, and one for the findings.
#pragma once

#include <cstdint>
#include <iosfwd>

#include "results/result.hpp"

namespace hiss::results::raw {

/// Raised only for a change that an older reader would misread.
inline constexpr int format_version = 1;

void write_plots(const Result& result, std::ostream& stream);

/// Also reads the transient of another simulator.
Result read_plots(std::istream& stream, std::uintmax_t size);

}  // namespace hiss::results::raw
