#include "analysis/chaos/report.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analysis/chaos/quantiles.hpp"
#include "analysis/chaos/variance.hpp"
#include "analysis/running/reporting.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"
#include "results/analyses/measure_evaluation.hpp"

namespace hiss::analysis::chaos {
namespace {

/// If the highest degree has more of the variance than this, the degrees left out may matter.
constexpr double tolerated_highest_share = 0.05;

class ExpansionReport {
 public:
  ExpansionReport(const Problem& problem, const Basis& basis, const results::Report& report)
      : problem_(problem),
        basis_(basis),
        report_(report),
        quantiles_(basis, problem.options.quantile_levels) {}

  void add_signal(Expansion expansion, const results::Series& times,
                  results::SignalResult& signal) {
    const VarianceShares shares = shares_of(expansion, basis_, times, signal.unit);
    signal.mean = expansion.front();
    signal.sigma = shares.sigma;
    signal.quantiles = quantiles_(expansion);
    sobol_.emplace_back();
    if (!shares.varies) return;

    sobol_.back() = add_shares(
        signal.name, shares, " at " + netlist::engineering(times[shares.highest_degree_row], "s"));
    results::Table table{"coefficients", signal.name, {{"time", "s", times}}};
    for (int term = 0; term < basis_.size(); ++term) {
      table.columns.push_back(
          {basis_.name_of(basis_.terms[term]), signal.unit, std::move(expansion[term])});
    }
    report_.tables.push_back(std::move(table));
  }

  /// For each signal so far.
  [[nodiscard]] const std::vector<std::optional<results::SobolShares>>& sobol() const {
    return sobol_;
  }

  void add_measure(const netlist::Measure& measure, const std::string& unit, double nominal,
                   const Expansion& expansion) {
    results::MeasureFinding& finding = report_.findings.measures.emplace_back(
        results::MeasureFinding{measure.name, unit, measure.is_condition, nominal});
    const double mean = expansion.front().front();
    if (measure.is_condition || std::isnan(mean)) {
      finding.reason = report_.excuse(
          "measure " + measure.name,
          fmt::format(
              fmt::runtime(measure.is_condition
                               ? "a condition jumps, which no polynomial can follow; {} counts it"
                               : "it does not trigger at every node; {} counts how often it does"),
              problem_.spelt("vary", "sampling")));
      return;
    }
    const VarianceShares shares = shares_of(expansion, basis_, std::array{0.0}, unit);
    finding.mean = {mean};
    finding.sigma = {shares.sigma.front()};
    const std::vector<results::Series> quantiles = quantiles_(expansion);
    for (std::size_t k = 0; k < quantiles.size(); ++k)
      finding.quantiles.push_back({problem_.options.quantile_levels[k], quantiles[k][0]});
    if (shares.varies) finding.sobol = add_shares(measure.name, shares, "");
  }

  void warn_of_truncation() const {
    if (unsettled_.empty()) return;
    report_.warnings.push_back(
        basis_.degree == 1
            ? "degree 1 carries all of the variance, so it cannot show what the higher degrees "
              "would add; compare with " +
                  problem_.spelt("degree", "2")
            : fmt::format("the highest degree, {}, still carries much of the variance: {}. Raise "
                          "{}, or use {} if the circuit switches or drifts in "
                          "phase",
                          basis_.degree, netlist::listed(unsettled_, 3), problem_.spelt("degree"),
                          problem_.spelt("vary", "sampling")));
  }

 private:
  /// Adds their table. `when` is the time of the highest degree's share, in
  /// words.
  results::SobolShares add_shares(const std::string& subject, const VarianceShares& shares,
                                  const std::string& when) {
    results::SobolShares sobol{shares.highest_degree};
    results::Table table{
        "sobol", subject, {{"share", "", shares.alone}, {"total", "", shares.total}}};
    for (std::size_t k = 0; k < basis_.variables.size(); ++k) {
      const std::string& name = table.row_labels.emplace_back(basis_.variables[k].name);
      sobol.parameters.push_back({name, shares.alone[k], shares.total[k]});
    }
    report_.tables.push_back(std::move(table));
    if (shares.highest_degree > tolerated_highest_share)
      unsettled_.push_back(
          fmt::format("{:.0f}% in {}{}", 100 * shares.highest_degree, subject, when));
    return sobol;
  }

  const Problem& problem_;
  const Basis& basis_;
  const results::Report& report_;
  QuantileFinder quantiles_;
  std::vector<std::optional<results::SobolShares>> sobol_;
  std::vector<std::string> unsettled_;
};

}  // namespace

void report_expansions(const Problem& problem, const Basis& basis, const Grid& grid,
                       Expansions expansions, std::span<const double> nominal_measures,
                       Outcome& outcome, netlist::Diagnostics& diagnostics) {
  results::Result& result = outcome.result;
  result.quantile_levels = problem.options.quantile_levels;
  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    report.findings.chaos = {basis.degree, basis.size(), grid.size(), grid.is_sparse};
    ExpansionReport writer(problem, basis, report);
    for (std::size_t k = 0; k < result.signals.size(); ++k)
      writer.add_signal(std::move(expansions.signals[k]), result.time, result.signals[k]);
    summarise_signals(problem, outcome);
    for (std::size_t k = 0; k < report.findings.signals.size(); ++k)
      report.findings.signals[k].sobol = writer.sobol()[k];

    const std::vector<netlist::Measure>& measures = problem.netlist().measures;
    const std::vector<std::string> units = results::measure_units(measures);
    for (std::size_t k = 0; k < measures.size(); ++k)
      writer.add_measure(measures[k], units[k], nominal_measures[k], expansions.measures[k]);
    writer.warn_of_truncation();
  });
}

}  // namespace hiss::analysis::chaos
