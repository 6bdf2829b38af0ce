// Whether the noise is small enough for the linearised equations.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "analysis/running/outcome.hpp"

namespace hiss::analysis {

/// Runs one block at its noise and at a thousandth of it. Were the circuit linear, the paths would
/// differ by just that factor. It names the probes, measures, jitters and spectra in which they do
/// not.
void warn_of_distortion(const Problem& problem, const Resolver& resolver, const Outcome& outcome,
                        const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
