// Jitter and phase noise with no sampling, from the density of the edges' timing errors.
#pragma once

#include "analysis/periodic/response.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

/// Of one of the problem's analysed signals.
void add_linear_jitter(const ResponseSetting& setting, const Probe& probe,
                       const results::Report& report);

}  // namespace hiss::analysis
