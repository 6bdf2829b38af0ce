// What adjoint runs say without sampling: the sigma of measures and of signals, and each element's
// share. Unless the bandwidth or the step is given, they have unlimited bandwidth and no damping.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

struct LinearVariance {
  std::vector<double> by_process;
  double error = 0;      ///< what this run's grid and steps make of its sigma
  std::string obstacle;  ///< why it is not known

  [[nodiscard]] double total() const;
};

/// For as many of the leading functionals as `most_passes` take.
std::vector<LinearVariance> linear_variances(const Problem& problem, LinearCircuit& circuit,
                                             const Guide& guide,
                                             std::span<const solver::Functional> functionals,
                                             solver::Interrupt interrupt,
                                             std::size_t most_passes = SIZE_MAX);

class LinearAnswers {
 public:
  /// The resolver must have made its survey.
  LinearAnswers(const Problem& problem, Resolver& resolver, solver::Interrupt interrupt)
      : problem_(problem), resolver_(resolver), interrupt_(interrupt) {}

  /// Keeps as many rows as can be afforded, and gives them their sigma. Throws Stopped.
  void fill_some_rows(results::Result& result, netlist::Diagnostics& diagnostics);
  /// Of the signals, which the findings must have.
  void add_shares(const results::Report& report);
  void add_measures(const results::Report& report);
  /// `has_dense_rows` if the signals' sigma is that of the run's own steps.
  void report_errors(bool has_dense_rows, results::Findings& findings,
                     netlist::Diagnostics& diagnostics);

 private:
  [[nodiscard]] std::vector<LinearVariance> answers_for(
      std::span<const solver::Functional> functionals, std::size_t most_passes = SIZE_MAX);
  [[nodiscard]] std::vector<results::Share> shares_in(const LinearVariance& answer) const;

  const Problem& problem_;
  Resolver& resolver_;
  solver::Interrupt interrupt_;
  std::vector<double> measure_errors_;
};

}  // namespace hiss::analysis
