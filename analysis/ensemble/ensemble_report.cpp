#include "analysis/ensemble/ensemble_report.hpp"

#include <fmt/core.h>

#include "analysis/running/reporting.hpp"

namespace hiss::analysis {
namespace {

void report_failures(const Tally& tally, Outcome& outcome, netlist::Diagnostics& diagnostics) {
  constexpr std::size_t most_shown = 5;
  if (tally.failed_paths == 0) return;
  if (outcome.status == Status::done) outcome.status = Status::failed;
  for (const auto& [path, time, node, reason] : tally.failures)
    outcome.findings().run.failures.push_back({path, time, node, reason});
  for (std::size_t k = 0; k < std::min(tally.failures.size(), most_shown); ++k) {
    diagnostics.error(
        {}, fmt::format("path {} failed: {}", tally.failures[k].path, tally.failures[k].reason));
  }
  diagnostics.error(
      {}, fmt::format("{} of {} paths failed; the statistics are of the others, and may be biased",
                      tally.failed_paths, tally.paths));
}

void warn_of_chatter(const Counters& counters, netlist::Diagnostics& diagnostics) {
  if (counters.loose_steps <= counters.steps / 100) return;
  diagnostics.warning({},
                      "Newton's method did not settle in over 1% of the steps, as when a law with "
                      "a jump chatters; a sigma below 1e-4 of its signal may be that, and not "
                      "noise. Smooth the law");
}

}  // namespace

void report_tally(const Problem& problem, const Tally& tally, Outcome& outcome,
                  netlist::Diagnostics& diagnostics) {
  outcome.counters += tally.counters;
  outcome.counters.is_timed = problem.is_timed;
  results::RunFacts& run = outcome.findings().run;
  run.paths = tally.paths;
  run.failed_paths = tally.failed_paths;
  run.quantile_paths = tally.statistics.quantile_count();
  run.split_steps = outcome.counters.split_steps;

  results::Result& result = outcome.result;
  result.settings["paths"] = std::to_string(tally.paths - tally.failed_paths);
  result.settings["fingerprint"] = fingerprint_of(problem);
  if (tally.statistics.count() > 0) result.quantile_levels = problem.options.quantile_levels;
  {
    const solver::StageTimer timer(outcome.counters, solver::Stage::statistics);
    tally.statistics.fill(result);
  }
  summarise_signals(problem, outcome);
  std::vector<results::SignalFinding>& signals = outcome.findings().signals;
  for (std::size_t k = 0; k < signals.size() && tally.statistics.count() > 1; ++k) {
    if (auto& sigma = signals[k].sigma)
      sigma->interval = tally.statistics.at_end(k).sigma_interval();
  }

  if (tally.paths > 0) warn_of_chatter(outcome.counters, diagnostics);
  report_failures(tally, outcome, diagnostics);
  add_findings(outcome, diagnostics,
               [&](const results::Report& report) { tally.analyses.report(report); });
}

}  // namespace hiss::analysis
