// One run for each value of a parameter, and what the measurements do across them.
#pragma once

#include <functional>
#include <optional>

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// That of the options, or else the deck's, without the parameters that the options fix. The
/// deck's .alter blocks make the outermost.
std::optional<netlist::Sweep> sweep_of(const DeckPointer& deck, const Options& options);

using SingleRun = std::function<Outcome(Problem, const Host&, netlist::Diagnostics&)>;

/// The result holds the waveforms of the first value. Each value has paths of its own.
Outcome run_sweep(const DeckPointer& deck, const netlist::Sweep& sweep, const Options& options,
                  const Host& host, netlist::Diagnostics& diagnostics, const SingleRun& run_once);

}  // namespace hiss::analysis
