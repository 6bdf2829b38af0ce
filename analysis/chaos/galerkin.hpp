// The stochastic Galerkin method (Pulch, section 2.4): one block holds all nodes, and its linear
// solver couples them. The operating point, the consistent start and the steps are the usual ones.
#pragma once

#include "analysis/chaos/expansion.hpp"

namespace hiss::analysis::chaos {

/// Stops the run if the coupled system loses index 1, or fails in any other way.
Solution solve_coupled(const Problem& problem, const Basis& basis, const Grid& grid,
                       const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis::chaos
