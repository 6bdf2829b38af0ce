// Jitter and spectra, for people.
#pragma once

#include <string>

#include "results/result.hpp"

namespace hiss::summary {

std::string jitter_text(const results::JitterFinding& jitter, const results::Result& result);
std::string spectrum_text(const results::SpectrumFinding& spectrum, const results::RunFacts& run);

}  // namespace hiss::summary
