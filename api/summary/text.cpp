// The findings for people: what was run, and the table of signals.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "api/summary/answers_text.hpp"
#include "api/summary/figures.hpp"
#include "api/summary/summary.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::summary {
namespace {

using netlist::engineering;
using results::RunFacts;
using results::RunKind;
using results::SignalFinding;
using Row = std::vector<std::string>;

constexpr std::size_t most_rows = 40;

/// By chance, the mean strays by this many standard errors somewhere in fewer than 1% of runs.
double significant_errors(const RunFacts& run) {
  const double normal_squared = 2 * std::log(100.0 * (run.steps + 1));
  const double freedom = std::max<double>(run.paths - 1, 1);
  return std::sqrt(freedom *
                   std::expm1(normal_squared / freedom));  // Student's, by Wallace's bound
}

std::string paths_line(const RunFacts& run) {
  if (run.paths == 0) return "none";
  std::string line = fmt::format("{}, seed {}", run.paths, run.seed);
  if (run.failed_paths > 0) line += fmt::format("; {} FAILED", run.failed_paths);
  if (run.quantile_paths > 0 && run.quantile_paths < run.paths - run.failed_paths) {
    line += fmt::format("; quantiles from the first {}", run.quantile_paths);
  }
  return line;
}

std::string steps_line(const RunFacts& run) {
  std::string line =
      fmt::format("{} {} steps of {} on {} unknowns", run.steps,
                  run.has_fixed_step ? "fixed" : "adaptive", run.method, run.unknowns);
  if (run.split_steps > 0) line += fmt::format("; blocks split a step {} times", run.split_steps);
  return line;
}

std::string noise_line(const RunFacts& run) {
  std::string line =
      fmt::format("{}; up to {}", sources_text(run.noise_sources), engineering(run.fmax, "Hz", 3));
  if (std::ranges::count(run.noise_sources, "flicker", &RunFacts::SourceCount::kind) > 0)
    line += fmt::format(", flicker from {}", engineering(run.fmin, "Hz", 3));
  if (run.noise_scale != 1) line += fmt::format("; amplitudes times {:g}", run.noise_scale);
  return line;
}

std::string signals_table(const std::vector<SignalFinding>& signals, const RunFacts& run,
                          double end) {
  const SignalFinding& first = signals.front();
  const bool has_shift = first.mean && run.kind != RunKind::covariance;
  const bool has_interval = first.sigma && first.sigma->interval;
  const bool has_error = std::ranges::any_of(signals, [](const SignalFinding& signal) {
    return signal.sigma && signal.sigma->systematic_error;
  });
  Row heading{"signal", "noise-free"};
  if (first.sigma) heading.emplace_back("sigma");
  if (has_interval) heading.emplace_back("95% interval");
  if (has_error) heading.emplace_back("systematic");
  if (first.sigma) heading.emplace_back("peak sigma");
  if (has_shift) heading.emplace_back("mean strays");

  std::vector<Row> rows{heading};
  bool has_direct = false;
  bool has_bias = false;
  for (const SignalFinding& signal : signals) {
    if (rows.size() > most_rows) break;
    const auto shown = [&](double value, int digits) {
      return engineering(value, signal.unit, digits);
    };
    const bool is_direct = signal.is_direct && signal.sigma && !run.noise_sources.empty();
    Row& row =
        rows.emplace_back(Row{signal.name + (is_direct ? " ~" : ""), shown(signal.nominal, 5)});
    const results::Estimate sigma = signal.sigma.value_or(results::Estimate{});
    const auto [low, high] = sigma.interval.value_or(results::Interval{});
    if (first.sigma) row.push_back(shown(sigma.value, 4));
    const int digits = high - low < 0.02 * high ? 4 : 3;
    if (has_interval) row.push_back(shown(low, digits) + " to " + shown(high, digits));
    if (has_error)
      row.push_back(sigma.systematic_error ? error_text(*sigma.systematic_error) : "-");
    if (first.sigma) row.push_back(shown(signal.peak_sigma, 3));
    const bool is_biased = signal.mean_shift_errors > significant_errors(run);
    if (has_shift) row.push_back(shown(signal.mean_shift, 2) + (is_biased ? " *" : "  "));
    has_direct |= is_direct;
    has_bias |= has_shift && is_biased;
  }

  std::string text =
      fmt::format("\nAt {}{}:\n{}", engineering(end, "s"),
                  first.sigma ? " (peak and stray: over the whole run)" : "", table_text(rows));
  if (signals.size() > most_rows)
    text += fmt::format("  and {} more; --json gives all\n", signals.size() - most_rows);
  if (has_direct) text += "  ~ carries white noise: sigma is that of the band up to fmax\n";
  if (has_bias) text += "  * more than sampling explains: the mean itself has moved\n";
  return text;
}

}  // namespace

std::string sources_text(const std::vector<RunFacts::SourceCount>& sources) {
  std::string text;
  for (const auto& [kind, count] : sources)
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, kind);
  return text.empty() ? "none" : text;
}

std::string table_text(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  std::string text;
  for (const Row& row : rows) {
    text += fmt::format("  {:<{}}", row.front(), widths.front());
    for (std::size_t k = 1; k < row.size(); ++k)
      text += fmt::format("   {:>{}}", row[k], widths[k]);
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

std::string text_of(const results::Result& result) {
  if (!result.findings) return "";
  const results::Findings& findings = *result.findings;
  const RunFacts& run = findings.run;
  std::string text = result.title + "\n";
  text += run.kind == RunKind::paths ? fmt::format("  paths   {}\n", paths_line(run))
                                     : fmt::format("  method  {}\n", name_of(run.kind));
  text += fmt::format("  steps   {}\n", steps_line(run));
  if (run.paths > 0 || run.kind == RunKind::covariance)
    text += fmt::format("  noise   {}\n", noise_line(run));
  if (!findings.signals.empty() && !result.time.empty())
    text += signals_table(findings.signals, run, result.time.back());
  return text + answers_text(findings, result);
}

}  // namespace hiss::summary
