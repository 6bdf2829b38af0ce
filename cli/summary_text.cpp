#include <algorithm>
#include <cmath>
#include <cstdio>
#include <sstream>

#include <fmt/core.h>

#include "cli/summary.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::cli {
namespace {

using netlist::engineering;
using Row = std::vector<std::string>;

constexpr std::size_t most_rows = 40;

/// By chance, the mean strays by this many standard errors somewhere in fewer than 1% of runs.
double significant_errors(const solver::Summary& summary) {
  const double normal_squared = 2 * std::log(100.0 * (summary.steps + 1));
  const double freedom = std::max<double>(summary.paths - 1, 1);
  return std::sqrt(freedom *
                   std::expm1(normal_squared / freedom));  // Student's, by Wallace's bound
}

std::string paths_line(const solver::Summary& summary) {
  if (summary.paths == 0) return "none";
  std::string line = fmt::format("{}, seed {}", summary.paths, summary.seed);
  if (summary.failed_paths > 0) line += fmt::format("; {} FAILED", summary.failed_paths);
  if (summary.quantile_paths > 0 && summary.quantile_paths < summary.paths - summary.failed_paths) {
    line += fmt::format("; quantiles from the first {}", summary.quantile_paths);
  }
  return line;
}

std::string steps_line(const solver::Options& options, const solver::Summary& summary) {
  std::string line =
      fmt::format("{} {} steps of {} on {} unknowns", summary.steps,
                  options.step ? "fixed" : "adaptive", name_of(options.method), summary.unknowns);
  if (summary.counters.split_steps > 0)
    line += fmt::format("; blocks split a step {} times", summary.counters.split_steps);
  return line;
}

std::string noise_line(const solver::Summary& summary) {
  std::string line = fmt::format("{}; up to {}", sources_text(summary.noise_sources),
                                 engineering(summary.fmax, "Hz", 3));
  if (summary.noise_sources.contains("flicker"))
    line += fmt::format(", flicker from {}", engineering(summary.fmin, "Hz", 3));
  if (summary.noise_scale != 1) line += fmt::format("; amplitudes times {:g}", summary.noise_scale);
  return line;
}

std::string signals_table(const solver::Summary& summary, double end) {
  const solver::SignalSummary& first = summary.signals.front();
  const bool has_shift = first.mean && summary.analysis != "covariance";
  Row heading{"signal", "noise-free"};
  if (first.sigma) heading.emplace_back("sigma");
  if (first.sigma_interval) heading.emplace_back("95% interval");
  if (first.sigma) heading.emplace_back("peak sigma");
  if (has_shift) heading.emplace_back("mean strays");

  std::vector<Row> rows{heading};
  bool has_direct = false;
  bool has_bias = false;
  for (const solver::SignalSummary& signal : summary.signals) {
    if (rows.size() > most_rows) break;
    const auto shown = [&](double value, int digits) {
      return engineering(value, signal.unit, digits);
    };
    const bool is_direct = signal.is_direct && signal.sigma && !summary.noise_sources.empty();
    Row& row =
        rows.emplace_back(Row{signal.name + (is_direct ? " ~" : ""), shown(signal.nominal, 5)});
    if (signal.sigma) row.push_back(shown(*signal.sigma, 4));
    if (signal.sigma_interval)
      row.push_back(shown(signal.sigma_interval->low, 3) + " to " +
                    shown(signal.sigma_interval->high, 3));
    if (signal.sigma) row.push_back(shown(signal.peak_sigma, 3));
    const bool is_biased = signal.mean_shift_errors > significant_errors(summary);
    if (has_shift) row.push_back(shown(signal.mean_shift, 2) + (is_biased ? " *" : "  "));
    has_direct |= is_direct;
    has_bias |= has_shift && is_biased;
  }

  std::string text =
      fmt::format("\nAt {}{}:\n{}", engineering(end, "s"),
                  first.sigma ? " (peak and stray: over the whole run)" : "", table_text(rows));
  if (summary.signals.size() > most_rows)
    text += fmt::format("  and {} more; --json gives all\n", summary.signals.size() - most_rows);
  if (has_direct) text += "  ~ carries white noise: sigma is that of the band up to fmax\n";
  if (has_bias) text += "  * more than sampling explains: the mean itself has moved\n";
  return text;
}

std::string profile_text(const solver::Counters& counters) {
  const auto [devices, lu, noise, statistics] = counters.seconds;
  const double whole = counters.total_seconds + statistics;
  const auto share = [&](double seconds) { return 100 * seconds / whole; };
  return fmt::format(
      "\n{:.2f} Newton iterations a step. Of {:.3g} s: devices {:.0f}%, LU {:.0f}%, noise {:.0f}%, "
      "statistics {:.0f}%, stepping {:.0f}%\n",
      1.0 * counters.newton_iterations / std::max<std::int64_t>(counters.steps, 1), whole,
      share(devices), share(lu), share(noise), share(statistics),
      share(counters.total_seconds - devices - lu - noise));
}

}  // namespace

std::string sources_text(const std::map<std::string, std::int64_t>& by_kind) {
  std::string text;
  for (const auto& [kind, count] : by_kind)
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

void print_text(const std::string& text) {
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) std::puts(netlist::printable(line).c_str());
}

std::string summary_text(const Context& context, const solver::Outcome& outcome) {
  const solver::Summary& summary = outcome.summary;
  std::string text = outcome.result.title + "\n";
  if (summary.analysis == "paths") text += fmt::format("  paths   {}\n", paths_line(summary));
  if (summary.analysis != "paths") text += fmt::format("  method  {}\n", summary.analysis);
  text += fmt::format("  steps   {}\n", steps_line(context.request.options, summary));
  if (summary.paths > 0 || summary.analysis == "covariance")
    text += fmt::format("  noise   {}\n", noise_line(summary));
  if (!summary.signals.empty()) text += signals_table(summary, outcome.result.time.back());
  text += outcome.findings_text;
  if (summary.counters.is_timed) text += profile_text(summary.counters);
  return text;
}

}  // namespace hiss::cli
