#include "analysis/running/reporting.hpp"

#include <cmath>

#include <fmt/core.h>

#include "analysis/input/offsets.hpp"
#include "analysis/setup/option_table.hpp"
#include "mna/noise_selection.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

void record_settings(const Problem& problem, results::Result& result) {
  result.title = problem.netlist().title;
  result.settings = settings_of(problem.options_in_effect());
  result.settings.insert({{"version", HISS_VERSION},
                          {"deck", netlist::files_of(*problem.deck).front()->name},
                          {"paths", "0"},
                          {"method", std::string(name_of(problem.method))}});
}

void report_ending(const BlockRecord& nominal, Outcome& outcome,
                   netlist::Diagnostics& diagnostics) {
  if (nominal.jump) {
    diagnostics.note(
        {}, fmt::format(
                "at {} the solution reaches an impasse point of {} and jumps to another branch; "
                "a real circuit takes a little time for that",
                netlist::engineering(nominal.jump->time, "s"),
                netlist::listed(nominal.jump->elements)));
  }
  if (nominal.ending == Ending::finished) return;
  outcome.status = nominal.ending == Ending::interrupted ? Status::interrupted : Status::failed;
  if (nominal.ending == Ending::too_many_steps) {
    diagnostics.error({},
                      fmt::format("the run has reached the limit of {} steps", solver::step_limit));
  } else if (!nominal.failures.empty()) {
    diagnostics.error({}, "the noise-free run failed: " + nominal.failures.front().reason);
  }
}

void summarise_spread(const results::Series& time, const results::SignalResult& signal,
                      std::int64_t count, results::SignalFinding& summary) {
  for (std::size_t row = 0; row < time.size(); ++row) {
    const double sigma = signal.sigma.empty() ? 0 : signal.sigma[row];
    if (sigma > summary.peak_sigma) {
      summary.peak_sigma = sigma;
      summary.peak_time = time[row];
    }
    const double shift = signal.mean.empty() ? 0 : signal.mean[row] - signal.nominal[row];
    if (std::abs(shift) > std::abs(summary.mean_shift)) {
      summary.mean_shift = shift;
      summary.mean_shift_time = time[row];
      summary.mean_shift_errors = sigma > 0 ? std::abs(shift) / sigma * std::sqrt(count) : 0;
    }
  }
}

}  // namespace

std::vector<results::RunFacts::SourceCount> noise_sources_of(const mna::Equations& equations) {
  std::vector<results::RunFacts::SourceCount> counts;
  for (const auto& [kind, count] : mna::active_sources(equations)) counts.push_back({kind, count});
  return counts;
}

Outcome begin_outcome(const Problem& problem, const Course& course, const BlockRecord& nominal,
                      netlist::Diagnostics& diagnostics) {
  Outcome outcome;
  results::Result& result = outcome.result;
  record_settings(problem, result);
  result.time = nominal.times;
  result.first_path = problem.options.first_path;
  for (std::size_t k = 0; k < problem.probes.size(); ++k) {
    results::Series values(result.time.size());
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row] = nominal.stored[row * problem.probes.size() + k][0];
    result.signals.push_back({problem.probes[k].name, problem.probes[k].unit(), std::move(values)});
  }

  outcome.counters = nominal.counters;
  outcome.findings().run = {.kind = problem.kind,
                            .method = std::string(name_of(problem.method)),
                            .has_fixed_step = problem.timing.fixed_step > 0,
                            .steps = std::ssize(course.schedule),
                            .split_steps = nominal.counters.split_steps,
                            .stride = static_cast<std::int64_t>(course.stride),
                            .unknowns = problem.equations->size() - 1,
                            .noise_sources = noise_sources_of(*problem.equations),
                            .seed = problem.seed,
                            .fmax = problem.fmax,
                            .fmin = problem.lowest_frequency,
                            .noise_scale = problem.noise_scale,
                            .input = problem.options.input,
                            .input_unit = problem.options.input.empty() ? "" : input_unit(problem)};
  if (course.stride > 1) {
    diagnostics.note(
        {},
        fmt::format(
            "to stay within {:.0f} MiB, one step in {} is stored, so narrow peaks may be missed; "
            "measurements see every step. Probe fewer signals, or raise {}",
            problem.options.memory_budget / (1 << 20), course.stride, problem.spelt("memory")));
  }
  report_ending(nominal, outcome, diagnostics);
  return outcome;
}

void summarise_signals(const Problem& problem, Outcome& outcome) {
  const results::Result& result = outcome.result;
  const results::RunFacts& run = outcome.findings().run;
  if (result.time.empty()) return;
  for (std::size_t k = 0; k < problem.probes.size(); ++k) {
    const results::SignalResult& signal = result.signals[k];
    results::SignalFinding summary{signal.name, signal.unit, problem.probes[k].is_direct,
                                   signal.nominal.back()};
    if (!signal.mean.empty()) summary.mean = signal.mean.back();
    if (!signal.sigma.empty()) summary.sigma = {signal.sigma.back()};
    summarise_spread(result.time, signal, run.paths - run.failed_paths, summary);
    outcome.findings().signals.push_back(std::move(summary));
  }
}

void add_findings(Outcome& outcome, netlist::Diagnostics& diagnostics,
                  const std::function<void(const results::Report&)>& add) {
  std::vector<std::string> warnings;
  add({outcome.findings(), outcome.result.tables, warnings});
  for (std::string& warning : warnings) diagnostics.warning({}, std::move(warning));
}

}  // namespace hiss::analysis
