// Refers the noise of signals, measures and sampled spectra to the input source.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "analysis/running/outcome.hpp"

namespace hiss::analysis {

/// The outcome must have its other findings. Without an input among the options it does nothing.
void refer_to_input(const Problem& problem, Resolver& resolver, const Host& host, Outcome& outcome,
                    netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
