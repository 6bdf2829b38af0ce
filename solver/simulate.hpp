// The one way into the solver.
#pragma once

#include <memory>

#include "solver/host.hpp"
#include "solver/options.hpp"
#include "solver/outcome.hpp"

namespace hiss::solver {

/// Faults of the deck, the options or the simulation are not thrown: the status gives the kind, and
/// the diagnostics the cause.
Outcome simulate(const std::shared_ptr<const netlist::Deck>& deck, const Options& options,
                 const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::solver
