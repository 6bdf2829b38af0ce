// Part tolerances by polynomial chaos: x(t, p) = sum of v[k](t) Phi[k](p), without noise.
#pragma once

#include "analysis/running/host.hpp"
#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// By collocation or Galerkin's method, as the options say. Only the first rank works. The circuit
/// need have no solution at its nominal parameters.
Outcome run_chaos(const Problem& problem, const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
