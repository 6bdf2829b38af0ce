// Spectra with no sampling, and the input's gain against frequency.
#pragma once

#include "analysis/periodic/response.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

/// Of one of the problem's analysed signals.
void add_linear_spectrum(const ResponseSetting& setting, const Probe& probe,
                         const results::Report& report);

/// Refers a spectrum of sampled paths, which the report has, to the input.
void refer_sampled_spectrum(const ResponseSetting& setting, const Probe& probe,
                            results::SpectrumFinding& finding, const results::Report& report);

}  // namespace hiss::analysis
