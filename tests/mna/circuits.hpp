// hiss on a deck that is given as its cards, without title or .end.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "analysis/running/outcome.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::mna::testing {

/// The equations and their operating point. Throws the messages unless there is one.
struct Biased {
  explicit Biased(const std::string& cards);

  [[nodiscard]] const Equations& equations() const { return *problem.equations; }
  /// By a name such as v(out) or i(v1).
  [[nodiscard]] int unknown(const std::string& name) const;
  [[nodiscard]] double value(const std::string& name) const { return x[unknown(name)]; }

  /// The phasors of all unknowns, when the independent sources have these in the deck's order.
  [[nodiscard]] std::vector<std::complex<double>> response(const std::vector<double>& sources,
                                                           double frequency) const;
  /// One-sided.
  [[nodiscard]] double noise_density(const std::string& name, double frequency) const;

  analysis::Problem problem;
  std::vector<double> x;
};

/// Throws the messages unless the run succeeds.
analysis::Outcome simulated(const std::string& cards, analysis::Options options = {.paths = 0});

/// A line "severity: text" for each message that comes of building the equations.
std::string messages_of(const std::string& cards);

const results::SignalResult& signal_of(const results::Result& result, const std::string& name);

/// The noise-free signal, interpolated.
double value_at(const results::Result& result, const std::string& name, double time);

}  // namespace hiss::mna::testing
