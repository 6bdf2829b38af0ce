// Stochastic collocation (Pulch, section 2.3): the circuit is run at each node, sixteen to a block.
#pragma once

#include "analysis/chaos/expansion.hpp"

namespace hiss::analysis::chaos {

/// No node can be spared, so the first that fails stops the run.
Solution collocate(const Problem& problem, const Basis& basis, const Grid& grid, const Host& host,
                   netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis::chaos
