#include "solver/chaos/report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "netlist/number.hpp"
#include "netlist/text.hpp"
#include "results/analyses/measure_evaluation.hpp"
#include "results/analyses/reporting.hpp"
#include "solver/chaos/quantiles.hpp"
#include "solver/chaos/variance.hpp"
#include "solver/reporting.hpp"

namespace hiss::solver::chaos {
namespace {

using Json = nlohmann::ordered_json;

/// If the highest degree has more of the variance than this, the degrees left out may matter.
constexpr double tolerated_highest_share = 0.05;
constexpr int most_signal_lines = 12;

class ExpansionReport {
 public:
  ExpansionReport(const Problem& problem, const Basis& basis, const results::Findings& findings)
      : problem_(problem),
        basis_(basis),
        findings_(findings),
        quantiles_(basis, problem.options.quantile_levels) {}

  void add_heading(const Grid& grid) {
    const char* kind = grid.is_sparse ? "sparse" : "gauss";
    findings_.json["chaos"] = {{"degree", basis_.degree},
                               {"polynomials", basis_.size()},
                               {"nodes", grid.size()},
                               {"grid", kind},
                               {"signals", Json::object()}};
    findings_.text += fmt::format(
        "\nDegree {}: {} polynomials, from {} nodes of a {} grid. Shares of the variance:\n",
        basis_.degree, basis_.size(), grid.size(), grid.is_sparse ? "sparse" : "Gauss");
  }

  void add_signal(Expansion expansion, const results::Series& times,
                  results::SignalResult& signal) {
    const VarianceShares shares = shares_of(expansion, basis_, times, signal.unit);
    signal.mean = expansion.front();
    signal.sigma = shares.sigma;
    signal.quantiles = quantiles_(expansion);
    if (!shares.varies) return;

    findings_.json["chaos"]["signals"][signal.name] = add_shares(
        signal.name, shares, " at " + netlist::engineering(times[shares.highest_degree_row], "s"));
    if (++signal_lines_ <= most_signal_lines)
      findings_.text += fmt::format("  {}  {}\n", signal.name, leading_shares(shares));
    results::Table table{"coefficients", signal.name, {{"time", "s", times}}};
    for (int term = 0; term < basis_.size(); ++term) {
      table.columns.push_back(
          {basis_.name_of(basis_.terms[term]), signal.unit, std::move(expansion[term])});
    }
    findings_.tables.push_back(std::move(table));
  }

  void end_signals() {
    if (signal_lines_ == 0) findings_.text += "  no probed signal varies\n";
    if (signal_lines_ > most_signal_lines) {
      findings_.text +=
          fmt::format("  and {} more; --json gives all\n", signal_lines_ - most_signal_lines);
    }
  }

  void add_measure(const netlist::Measure& measure, const std::string& unit, double nominal,
                   const Expansion& expansion) {
    Json& json = findings_.json["measures"][measure.name] = {{"unit", unit}, {"nominal", nominal}};
    const double mean = expansion.front().front();
    if (measure.is_condition || std::isnan(mean)) {
      return results::put_reason(
          findings_, json, "measure " + measure.name,
          measure.is_condition
              ? "a condition jumps, which no polynomial can follow; --vary sampling counts it"
              : "it does not trigger at every node; --vary sampling counts how often it does");
    }
    const VarianceShares shares = shares_of(expansion, basis_, std::array{0.0}, unit);
    const double sigma = shares.sigma.front();
    json.update({{"mean", mean}, {"std", sigma}});
    const std::vector<results::Series> quantiles = quantiles_(expansion);
    for (std::size_t k = 0; k < quantiles.size(); ++k)
      json["quantiles"][fmt::format("{}", problem_.options.quantile_levels[k])] = quantiles[k][0];
    findings_.text +=
        fmt::format("measure {}: mean {}, sigma {}\n", measure.name,
                    results::resolved_text(mean, sigma, unit), netlist::engineering(sigma, unit));
    if (!shares.varies) return;
    json.update(add_shares(measure.name, shares, ""));
    findings_.text += fmt::format("  shares  {}\n", leading_shares(shares));
  }

  void warn_of_truncation() const {
    if (unsettled_.empty()) return;
    findings_.warnings.push_back(
        basis_.degree == 1
            ? "degree 1 carries all of the variance, so it cannot show what the higher degrees "
              "would add; compare with --degree 2"
            : fmt::format("the highest degree, {}, still carries much of the variance: {}. Raise "
                          "--degree, or use --vary sampling if the circuit switches or drifts in "
                          "phase",
                          basis_.degree, netlist::listed(unsettled_, 3)));
  }

 private:
  /// Adds the table, and gives the JSON. `when` is the time of the highest degree's share, in
  /// words.
  Json add_shares(const std::string& subject, const VarianceShares& shares,
                  const std::string& when) {
    Json json{{"highest_degree_share", shares.highest_degree}};
    results::Table table{
        "sobol", subject, {{"share", "", shares.alone}, {"total", "", shares.total}}};
    for (std::size_t k = 0; k < basis_.variables.size(); ++k) {
      const std::string& name = table.row_labels.emplace_back(basis_.variables[k].name);
      json["sobol"][name] = {{"share", shares.alone[k]}, {"total", shares.total[k]}};
    }
    findings_.tables.push_back(std::move(table));
    if (shares.highest_degree > tolerated_highest_share)
      unsettled_.push_back(
          fmt::format("{:.0f}% in {}{}", 100 * shares.highest_degree, subject, when));
    return json;
  }

  [[nodiscard]] std::string leading_shares(const VarianceShares& shares) const {
    constexpr double least_shown = 5e-4;
    std::vector<std::size_t> order(shares.alone.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t k) { return shares.alone[k]; });
    std::vector<std::string> parts;
    for (const std::size_t k : order) {
      if (shares.alone[k] >= least_shown)
        parts.push_back(fmt::format("{} {:.1f}%", basis_.variables[k].name, 100 * shares.alone[k]));
    }
    const double joint = 1 - std::accumulate(shares.alone.begin(), shares.alone.end(), 0.0);
    if (joint >= least_shown) parts.push_back(fmt::format("interactions {:.1f}%", 100 * joint));
    return netlist::listed(parts, 5);
  }

  const Problem& problem_;
  const Basis& basis_;
  const results::Findings& findings_;
  QuantileFinder quantiles_;
  int signal_lines_ = 0;
  std::vector<std::string> unsettled_;
};

}  // namespace

void report_expansions(const Problem& problem, const Basis& basis, const Grid& grid,
                       Expansions expansions, std::span<const double> nominal_measures,
                       Outcome& outcome, netlist::Diagnostics& diagnostics) {
  results::Result& result = outcome.result;
  result.quantile_levels = problem.options.quantile_levels;
  add_findings(outcome, diagnostics, [&](const results::Findings& findings) {
    ExpansionReport report(problem, basis, findings);
    report.add_heading(grid);
    for (std::size_t k = 0; k < result.signals.size(); ++k)
      report.add_signal(std::move(expansions.signals[k]), result.time, result.signals[k]);
    report.end_signals();

    const std::vector<netlist::Measure>& measures = problem.netlist().measures;
    const std::vector<std::string> units = results::measure_units(measures);
    for (std::size_t k = 0; k < measures.size(); ++k)
      report.add_measure(measures[k], units[k], nominal_measures[k], expansions.measures[k]);
    report.warn_of_truncation();
  });
  summarise_signals(problem, outcome);
}

}  // namespace hiss::solver::chaos
