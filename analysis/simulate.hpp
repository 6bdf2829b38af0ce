// The one way to run a deck.
#pragma once

#include <memory>

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/options.hpp"

namespace hiss::analysis {

/// Faults of the deck, the options or the simulation are not thrown: the status gives the kind, and
/// the diagnostics the cause.
Outcome simulate(const std::shared_ptr<const netlist::Deck>& deck, const Options& options,
                 const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
