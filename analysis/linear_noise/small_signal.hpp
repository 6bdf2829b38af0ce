// The noise density at the operating point, as SPICE's .noise gives it:
//   S(f) = sum over sources of |e' (G + j 2 pi f C)^-1 g|^2 S_source(f).
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"
#include "mna/linearisation.hpp"
#include "numeric/sparse_lu.hpp"

namespace hiss::analysis {

/// A circuit linearised about one solution. One adjoint solve gives the gain from every row.
class SmallSignal {
 public:
  SmallSignal(const mna::Equations& equations, double time, std::span<const double> x);

  /// Finds the gains to a signal. False at a resonance without loss.
  bool solve(mna::Pair signal, double frequency);

  [[nodiscard]] std::complex<double> gain_from(mna::Pair row) const {
    return gains_[row.plus] - gains_[row.minus];
  }
  /// In power, from each process, which stands at the first of its noise sources.
  [[nodiscard]] std::vector<double> process_gains() const;

 private:
  const mna::Equations& equations_;
  mna::Linearisation tangent_;
  numeric::SparseLu lu_;
  std::vector<std::complex<double>> gains_;
};

/// One-sided, in the signal's unit squared per hertz. `x` is the operating point.
std::vector<double> small_signal_density(const mna::Equations& equations, std::span<const double> x,
                                         mna::Pair signal, std::span<const double> frequencies);

/// Adds the density of each signal of a spectrum to the outcome.
void add_small_signal(const Problem& problem, Outcome& outcome, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
