#include "solver/sweep.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "netlist/number.hpp"
#include "netlist/text.hpp"
#include "results/analyses/analyses.hpp"
#include "solver/reporting.hpp"

namespace hiss::solver {
namespace {

using Json = nlohmann::ordered_json;

double number_in(const Json& measure, const char* field) {
  const auto found = measure.find(field);
  return found != measure.end() && found->is_number() ? found->get<double>() : NAN;
}

std::string shown(double value, const std::string& unit) {
  return std::isnan(value) ? "-" : netlist::engineering(value, unit);
}

void report_values(const std::string& name, const std::string& parameter, const Json& points,
                   const results::Findings& findings) {
  results::Table table{"sweep", name, {{parameter}, {"mean"}, {"std"}}};
  findings.text += fmt::format("\n{} against {}\n  {:>12}  {:>12}  {:>12}  {:>12}\n", name,
                               parameter, parameter, "nominal", "mean", "sigma");
  for (const Json& point : points) {
    const Json& measure = point["measures"][name];
    const std::string unit = measure.value("unit", "");
    const double value = point["value"];
    const double nominal = number_in(measure, "nominal");
    const double mean = number_in(measure, "mean");
    const double sigma = number_in(measure, "std");
    findings.text += fmt::format("  {:>12}  {:>12}  {:>12}  {:>12}\n", shown(value, ""),
                                 shown(nominal, unit), shown(mean, unit), shown(sigma, unit));
    if (std::isnan(mean) && std::isnan(nominal)) continue;
    table.columns[1].unit = table.columns[2].unit = unit;
    table.columns[0].values.push_back(value);
    table.columns[1].values.push_back(std::isnan(mean) ? nominal : mean);
    table.columns[2].values.push_back(std::isnan(sigma) ? 0 : sigma);
  }
  if (!table.columns[0].values.empty()) findings.tables.push_back(std::move(table));
}

void report_decisions(const std::string& name, const std::string& parameter, const Json& points,
                      const results::Findings& findings) {
  results::Decisions decisions{name, parameter};
  for (const Json& point : points) {
    const Json& measure = point["measures"][name];
    if (!measure.contains("trials")) continue;
    decisions.values.push_back(point["value"]);
    decisions.successes.push_back(measure["successes"]);
    decisions.trials.push_back(measure["trials"]);
  }
  if (!decisions.values.empty()) results::report_probit(decisions, findings);
}

void merge_into(Outcome& whole, const Outcome& point) {
  whole.summary.failed_paths += point.summary.failed_paths;
  whole.summary.failures.insert(whole.summary.failures.end(), point.summary.failures.begin(),
                                point.summary.failures.end());
  whole.summary.counters += point.summary.counters;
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
  Json points = Json::array();
  std::vector<netlist::Measure> measures;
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
      measures = problem.netlist().measures;
      own.first_path += numeric::blocks_for(problem.paths) * numeric::lane_count;
      point = run_once(std::move(problem), part, messages);
    } catch (const Stopped& stop) {
      point.status = Status::failed;
      if (k == 0 && stop.by_input) point.status = Status::bad_input;
    }
    all_messages.add(messages, setting);
    if (point.findings->contains("measures") && point.status != Status::interrupted) {
      points.push_back({{"value", sweep.values[k]},
                        {"first_path", point.result.first_path},
                        {"measures", (*point.findings)["measures"]}});
    }
    if (k > 0) {
      merge_into(whole, point);
      continue;
    }
    whole = std::move(point);
    if (whole.status == Status::bad_input) break;
    diagnostics.note(
        {}, fmt::format("the waveforms are those at {}; {}", setting,
                        measures.empty() ? "without a .measure, the other values are not run"
                                         : "--param gives those at another value"));
    if (measures.empty()) break;
  }
  all_messages.finish();
  if (!host.is_first_rank() || points.empty()) return whole;
  add_findings(whole, diagnostics, [&](const results::Findings& findings) {
    findings.json["sweep"] = {{"parameter", sweep.parameter}, {"points", points}};
    for (const netlist::Measure& measure : measures) {
      const bool is_decision = measure.is_condition && whole.summary.paths > 0;
      (is_decision ? report_decisions : report_values)(measure.name, sweep.parameter, points,
                                                       findings);
    }
  });
  return whole;
}

}  // namespace hiss::solver
