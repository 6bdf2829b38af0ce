// The noise density at the operating point, as SPICE's .noise gives it:
//   S(f) = sum over sources of |e' (G + j 2 pi f C)^-1 g|^2 S_source(f).
#pragma once

#include <span>
#include <vector>

#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// One-sided, in the signal's unit squared per hertz. `x` is the operating point.
std::vector<double> small_signal_density(const mna::Equations& equations, std::span<const double> x,
                                         mna::Pair signal, std::span<const double> frequencies);

/// Adds the density of each signal of a spectrum to the outcome.
void add_small_signal(const Problem& problem, Outcome& outcome, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
