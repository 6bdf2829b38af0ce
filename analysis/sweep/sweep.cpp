#include "analysis/sweep/sweep.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/running/reporting.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"
#include "results/analyses/analyses.hpp"

namespace hiss::analysis {
namespace {

using results::MeasureFinding;
using results::SweepFinding;

void tabulate_values(const SweepFinding& sweep, std::size_t number, const results::Report& report) {
  const MeasureFinding& first = sweep.points.front().measures[number];
  results::Table table{
      "sweep", first.name, {{sweep.parameter}, {"mean", first.unit}, {"std", first.unit}}};
  for (const SweepFinding::Point& point : sweep.points) {
    const MeasureFinding& measure = point.measures[number];
    const double mean = measure.mean ? measure.mean->value : measure.nominal;
    if (std::isnan(mean)) continue;
    table.columns[0].values.push_back(point.value);
    table.columns[1].values.push_back(mean);
    table.columns[2].values.push_back(measure.sigma ? measure.sigma->value : 0);
  }
  if (!table.columns[0].values.empty()) report.tables.push_back(std::move(table));
}

void report_decisions(const SweepFinding& sweep, std::size_t number,
                      const results::Report& report) {
  results::Decisions decisions{sweep.points.front().measures[number].name, sweep.parameter};
  for (const SweepFinding::Point& point : sweep.points) {
    const MeasureFinding& measure = point.measures[number];
    if (!measure.probability || !measure.sample) continue;
    decisions.values.push_back(point.value);
    decisions.successes.push_back(measure.sample->successes);
    decisions.trials.push_back(measure.sample->paths);
  }
  if (!decisions.values.empty()) results::report_probit(decisions, report);
}

void merge_into(Outcome& whole, const Outcome& point) {
  results::RunFacts& run = whole.findings().run;
  const results::RunFacts& more = point.findings().run;
  run.failed_paths += more.failed_paths;
  run.failures.insert(run.failures.end(), more.failures.begin(), more.failures.end());
  run.split_steps += more.split_steps;
  whole.counters += point.counters;
  if (point.status != Status::done) whole.status = point.status;
}

/// Each point has diagnostics of its own, so that its errors do not stop the next from being
/// prepared. What only some points say is passed on with their values.
class PointMessages {
 public:
  explicit PointMessages(netlist::Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  void add(const netlist::Diagnostics& own, const std::string& setting) {
    ++points_;
    for (const netlist::Message& message : own.messages()) {
      if (message.severity == netlist::Severity::error) {
        pass_on(message, {setting});
        continue;
      }
      auto known = std::ranges::find(remarks_, message, &Remark::message);
      if (known == remarks_.end()) known = remarks_.insert(known, {message});
      known->settings.push_back(setting);
    }
  }

  void finish() {
    for (const auto& [message, settings] : remarks_)
      settings.size() == points_ ? diagnostics_.add(message) : pass_on(message, settings);
  }

 private:
  struct Remark {
    netlist::Message message;
    std::vector<std::string> settings;
  };

  void pass_on(netlist::Message message, const std::vector<std::string>& settings) {
    message.text = fmt::format("at {}: {}", netlist::listed(settings), message.text);
    diagnostics_.add(std::move(message));
  }

  netlist::Diagnostics& diagnostics_;
  std::vector<Remark> remarks_;
  std::size_t points_ = 0;
};

}  // namespace

std::optional<netlist::Sweep> sweep_of(const DeckPointer& deck, const Options& options) {
  if (options.sweep) return options.sweep;
  if (!netlist::may_sweep(*deck)) return std::nullopt;
  netlist::Diagnostics reported_later;
  std::optional<netlist::Sweep> sweep =
      netlist::elaborate(deck, {options.parameters}, reported_later).sweep;
  if (sweep && options.parameters.contains(sweep->parameter)) return std::nullopt;
  return sweep;
}

Outcome run_sweep(const DeckPointer& deck, const netlist::Sweep& sweep, const Options& options,
                  const Host& host, netlist::Diagnostics& diagnostics, const SingleRun& run_once) {
  if (options.resume) refuse(diagnostics, "a sweep keeps no checkpoint, so it cannot be resumed");
  if (diagnostics.failed())
    prepare(deck, options, diagnostics);  // reports the other errors, and stops
  Options own = options;
  own.checkpoint.clear();
  Outcome whole;
  SweepFinding found{sweep.parameter};
  bool has_measures = false;
  PointMessages all_messages(diagnostics);
  for (std::size_t k = 0; k < sweep.values.size() && whole.status != Status::interrupted; ++k) {
    own.parameters[sweep.parameter] = sweep.values[k];
    const std::string setting =
        fmt::format("{}={}", sweep.parameter, netlist::spice_number(sweep.values[k]));
    Host part = host;
    part.progress = [&](double share) { host.report((k + share) / sweep.values.size()); };
    netlist::Diagnostics messages;
    Outcome point;
    try {
      Problem problem = prepare(deck, own, messages);
      has_measures = !problem.netlist().measures.empty();
      own.first_path += numeric::blocks_for(problem.paths) * numeric::lane_count;
      point = run_once(std::move(problem), part, messages);
    } catch (const Stopped& stop) {
      point.status = Status::failed;
      if (k == 0 && stop.by_input) point.status = Status::bad_input;
    }
    all_messages.add(messages, setting);
    if (!point.findings().measures.empty() && point.status != Status::interrupted)
      found.points.push_back({sweep.values[k], point.result.first_path, point.findings().measures});
    if (k > 0) {
      merge_into(whole, point);
      continue;
    }
    whole = std::move(point);
    if (whole.status == Status::bad_input) break;
    diagnostics.note(
        {}, fmt::format("the waveforms are those at {}; {}", setting,
                        !has_measures ? "without a .measure, the other values are not run"
                                      : options.spelt("param") + " gives those at another value"));
    if (!has_measures) break;
  }
  all_messages.finish();
  if (!host.is_first_rank() || found.points.empty()) return whole;
  add_findings(whole, diagnostics, [&](const results::Report& report) {
    const std::vector<MeasureFinding>& first = found.points.front().measures;
    for (std::size_t k = 0; k < first.size(); ++k) {
      const bool is_decision = first[k].is_condition && report.findings.run.paths > 0;
      (is_decision ? report_decisions : tabulate_values)(found, k, report);
    }
    report.findings.sweep = std::move(found);
  });
  return whole;
}

}  // namespace hiss::analysis
