#include "analysis/sweep/sweep.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "analysis/running/reporting.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"
#include "results/analyses/analyses.hpp"

namespace hiss::analysis {
namespace {

using results::MeasureFinding;
using results::SweepFinding;

using Settings = std::vector<SweepFinding::Setting>;

/// An .alter block may add measures, so their places can differ from point to point.
MeasureFinding measure_at(const SweepFinding::Point& point, const std::string& name) {
  const auto found = std::ranges::find(point.measures, name, &MeasureFinding::name);
  return found != point.measures.end() ? *found : MeasureFinding{};
}

void tabulate_values(const SweepFinding& sweep, const MeasureFinding& first,
                     const results::Report& report) {
  results::Table table{
      "sweep", first.name, {{sweep.parameter}, {"mean", first.unit}, {"std", first.unit}}};
  for (const SweepFinding::Point& point : sweep.points) {
    const MeasureFinding measure = measure_at(point, first.name);
    const double mean = measure.mean ? measure.mean->value : measure.nominal;
    if (std::isnan(mean)) continue;
    table.columns[0].values.push_back(point.value);
    table.columns[1].values.push_back(mean);
    table.columns[2].values.push_back(measure.sigma ? measure.sigma->value : 0);
  }
  if (!table.columns[0].values.empty()) report.tables.push_back(std::move(table));
}

void report_decisions(const SweepFinding& sweep, const MeasureFinding& first,
                      const results::Report& report) {
  results::Decisions decisions{first.name, sweep.parameter};
  for (const SweepFinding::Point& point : sweep.points) {
    const MeasureFinding measure = measure_at(point, first.name);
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

/// Each combination of the outer sweeps' values, with the innermost of them changing first.
std::vector<Settings> outer_settings(const netlist::Sweep& sweep) {
  std::vector<Settings> all(1);
  for (const netlist::Sweep& outer : sweep.outer) {
    std::vector<Settings> longer;
    for (const double value : outer.values) {
      for (const Settings& settings : all)
        longer.emplace_back(settings).push_back({outer.parameter, value});
    }
    all = std::move(longer);
  }
  return all;
}

std::string text_of(const Settings& settings) {
  std::string text;
  for (const auto& [parameter, value] : settings)
    text +=
        fmt::format("{}{}={}", text.empty() ? "" : " ", parameter, netlist::spice_number(value));
  return text;
}

/// The curves of one pass through the inner sweep. Under outer sweeps, their names tell which.
void report_pass(SweepFinding pass, const results::Report& report) {
  const Settings outer = pass.points.front().outer;
  for (SweepFinding::Point& point : pass.points) {
    for (MeasureFinding& measure : point.measures)
      measure.name += outer.empty() ? "" : " at " + text_of(outer);
  }
  for (const MeasureFinding& measure : pass.points.front().measures) {
    const bool is_decision = measure.is_condition && report.findings.run.paths > 0;
    (is_decision ? report_decisions : tabulate_values)(pass, measure, report);
  }
}

void report_sweep(SweepFinding found, const results::Report& report) {
  for (auto first = found.points.begin(); first != found.points.end();) {
    const auto last =
        std::find_if(first, found.points.end(),
                     [&](const SweepFinding::Point& point) { return point.outer != first->outer; });
    report_pass({found.parameter, {first, last}}, report);
    first = last;
  }
  report.findings.sweep = std::move(found);
}

/// Puts the settings into the options, and gives the deck that they choose.
class Variants {
 public:
  explicit Variants(DeckPointer deck) : original_(deck), latest_(std::move(deck)) {}

  const DeckPointer& choose(const Settings& settings, Options& options,
                            netlist::Diagnostics& diagnostics) {
    for (const auto& [parameter, value] : settings) options.parameters[parameter] = value;
    const int count = netlist::alteration_count(*original_);
    if (count == 0) return original_;
    const auto chosen = options.parameters.extract(std::string(netlist::alter_parameter));
    const double number = chosen ? chosen.mapped() : number_;
    if (number < 0 || number > count || number != std::floor(number))
      refuse(diagnostics, fmt::format("alter must be a whole number from 0 to {}", count));
    if (number == number_) return latest_;
    netlist::Diagnostics reading;
    latest_ = netlist::altered(*original_, static_cast<int>(number), reading);
    for (const netlist::Message& message : reading.messages()) diagnostics.add(message);
    number_ = reading.failed() ? -1 : number;
    return latest_;
  }

 private:
  DeckPointer original_, latest_;
  double number_ = 0;
};

}  // namespace

std::optional<netlist::Sweep> sweep_of(const DeckPointer& deck, const Options& options) {
  const std::string alter(netlist::alter_parameter);
  const int alterations = netlist::alteration_count(*deck);
  std::vector<netlist::Sweep> nest;
  if (options.sweep) {
    nest = {*options.sweep};
  } else if (netlist::may_sweep(*deck)) {
    netlist::Diagnostics reported_later;
    if (const auto own = netlist::elaborate(deck, {options.parameters}, reported_later).sweep) {
      nest = own->outer;
      nest.insert(nest.begin(), {own->parameter, own->values});
    }
    std::erase_if(nest, [&](const netlist::Sweep& one) {
      return options.parameters.contains(one.parameter);
    });
  }
  if (alterations > 0 && std::ranges::count(nest, alter, &netlist::Sweep::parameter) == 0) {
    std::vector<double> numbers(alterations + 1);
    std::iota(numbers.begin(), numbers.end(), 0);
    if (options.parameters.contains(alter)) numbers = {options.parameters.at(alter)};
    nest.push_back({alter, numbers});
  }
  if (nest.empty()) return std::nullopt;
  return netlist::Sweep{
      nest.front().parameter, nest.front().values, {nest.begin() + 1, nest.end()}};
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
  Variants variants(deck);
  const std::vector<Settings> passes = outer_settings(sweep);
  const std::size_t count = passes.size() * sweep.values.size();
  for (std::size_t k = 0; k < count && whole.status != Status::interrupted; ++k) {
    const double value = sweep.values[k % sweep.values.size()];
    const Settings& outer = passes[k / sweep.values.size()];
    Settings settings = outer;
    settings.insert(settings.begin(), {sweep.parameter, value});
    const std::string setting = text_of(settings);
    Host part = host;
    part.progress = [&](double share) { host.report((k + share) / count); };
    netlist::Diagnostics messages;
    Outcome point;
    try {
      const DeckPointer& variant = variants.choose(settings, own, messages);
      Problem problem = prepare(variant, own, messages);
      has_measures = !problem.netlist().measures.empty();
      own.first_path += numeric::blocks_for(problem.paths) * numeric::lane_count;
      point = run_once(std::move(problem), part, messages);
    } catch (const Stopped& stop) {
      point.status = Status::failed;
      if (k == 0 && stop.by_input) point.status = Status::bad_input;
    }
    all_messages.add(messages, setting);
    if (!point.findings().measures.empty() && point.status != Status::interrupted)
      found.points.push_back({value, point.result.first_path, point.findings().measures, outer});
    if (k > 0) {
      merge_into(whole, point);
      continue;
    }
    whole = std::move(point);
    if (whole.status == Status::bad_input || count == 1) break;
    diagnostics.note(
        {}, fmt::format("the waveforms are those at {}; {}", setting,
                        !has_measures ? "without a .measure, the other values are not run"
                                      : options.spelt("param") + " gives those at another value"));
    if (!has_measures) break;
  }
  all_messages.finish();
  if (!host.is_first_rank() || found.points.empty()) return whole;
  add_findings(whole, diagnostics,
               [&](const results::Report& report) { report_sweep(std::move(found), report); });
  return whole;
}

}  // namespace hiss::analysis
