// The part of the summary that follows the table of signals.
#pragma once

#include <string>

#include "results/result.hpp"

namespace hiss::summary {

/// Shares, measures, jitter, spectra, sweeps and constraints. The result has the tables.
std::string answers_text(const results::Findings& findings, const results::Result& result);

}  // namespace hiss::summary
