// Which signals a run stores, and which its analyses read.
#pragma once

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// Those that the options name; else the deck's outputs; else its top-level nodes.
void choose_probes(Problem& problem, const netlist::Netlist& netlist,
                   netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
