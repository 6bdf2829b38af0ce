// The probability of a condition that plain paths would never meet. docs/rare.md has the method.
#pragma once

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// The problem's paths are the steered ones. A few plain ones give the rest of the result.
Outcome run_rare(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
