#include "analysis/rare/rare.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "analysis/ensemble/ensemble.hpp"
#include "analysis/linear_noise/shares.hpp"
#include "analysis/rare/steered_paths.hpp"
#include "analysis/running/reporting.hpp"
#include "netlist/spelling.hpp"
#include "numeric/normal_law.hpp"
#include "results/shares.hpp"

namespace hiss::analysis {
namespace {

constexpr std::int64_t most_plain_paths = 128;
/// Of a probability. One percent in sigma makes forty of them at six sigma.
constexpr double tolerated_bias = 0.3;

std::size_t rare_measure(const Problem& problem, netlist::Diagnostics& diagnostics) {
  const Options& options = problem.options;
  const std::string option = problem.spelt("rare");
  for (const auto& [is_given, other] : {std::pair{options.variation != Variation::nominal, "vary"},
                                        {options.warm_start, "warm_start"},
                                        {options.resume, "resume"},
                                        {options.keep_checkpoint, "checkpoint"}}) {
    if (is_given) refuse(diagnostics, option + " excludes " + problem.spelt(other));
  }
  if (problem.paths == 0 || !problem.has_noise())
    refuse(diagnostics, option + " needs paths with noise");
  const std::vector<netlist::Measure>& measures = problem.netlist().measures;
  const auto found = std::ranges::find(measures, options.rare, &netlist::Measure::name);
  if (found == measures.end()) {
    netlist::NearestName nearest(options.rare);
    for (const netlist::Measure& measure : measures) nearest.consider(measure.name);
    refuse(diagnostics, fmt::format("{} needs a measure, and there is no '{}'{}", option,
                                    options.rare, nearest.hint()));
  }
  if (!results::yields_truth(*found)) {
    refuse(diagnostics,
           fmt::format("{} needs a condition, and {} is a number; add one such as .measure tran "
                       "fails param='{} > 1'",
                       option, found->name, found->name),
           found->position);
  }
  return found - measures.begin();
}

class RareEvent {
 public:
  RareEvent(const Problem& problem, Resolver& resolver, std::size_t measure, const Host& host,
            const results::Report& report)
      : problem_(problem),
        resolver_(resolver),
        host_(host),
        report_(report),
        finding_(report.findings.measures[measure]),
        is_usual_(finding_.nominal == 1),
        decision_(problem, resolver.pilot().course, measure, is_usual_, host.interrupt),
        descent_(problem, resolver, decision_, host.interrupt) {}

  void estimate(SteeringPlan plan) {
    const Ways ways = find_ways(problem_, resolver_, decision_, descent_, host_);
    if (host_.is_interrupted()) return;
    if (ways.found.empty()) {
      const std::string reason =
          ways.doubt.empty()
              ? fmt::format("hiss found no way to it within {:g} standard deviations of the noise",
                            farthest_way)
              : ways.doubt;
      finding_.reason = report_.excuse("rare probability of " + finding_.name,
                                       reason + "; the figure given is that of the plain paths");
      return;
    }
    results::RareSample sample =
        sample_steered(problem_, resolver_.pilot().course, decision_, ways, plan, host_);
    if (sample.paths == 0) return;
    sample.outcome = !is_usual_;
    const Way& likeliest = ways.found.front();
    sample.probability.systematic_error = bias_of(likeliest, ways.is_spread);
    review(sample, plan);
    tabulate_path(likeliest);
    finding_.contributions =
        shares_of(problem_, dot_by_process(likeliest.direction.weights, likeliest.direction.shift));
    results::tabulate_shares(finding_.name, finding_.contributions, report_.tables);
    replace_plain_figures(std::move(sample));
  }

 private:
  /// What grid and steps make of the probability: through the sigma of what decides it, and through
  /// the peaks that a rough signal has between two steps (Broadie, Glasserman and Kou).
  std::optional<double> bias_of(const Way& way, bool is_spread) {
    constexpr double width = 0.01, missed_peak = 0.5826;
    const std::optional<Verge> verge =
        descent_.verge_along(way.direction.shift, {way.distance - width, way.distance + width});
    if (!verge) return std::nullopt;
    const solver::Trajectory& path = *verge->guide.trajectory;
    const double step = path.length(path.step_at(verge->time()));
    std::vector<solver::Functional> functionals(is_spread ? 3 : 1, verge->functional);
    for (int back = 1; back < std::ssize(functionals); ++back) {
      for (solver::Functional::Sample sample : verge->functional.samples) {
        sample.time = std::max(sample.time - back * step, 0.0);
        sample.weight = -sample.weight;
        functionals[back].samples.push_back(sample);
      }
    }
    const std::vector<VariancePair> pairs = run_adjoints(
        problem_, resolver_.linear_circuit(), verge->guide, functionals, SIZE_MAX, host_.interrupt);
    const auto truth = [&](std::size_t k) { return pairs[k].reference.variance.smooth_sum(); };
    const auto& [sampled, reference] = pairs.front();
    if (!sampled.is_whole || !reference.variance.is_whole || !reference.has_noise)
      return std::nullopt;
    const double direct = std::max(sampled.direct_sum(), 0.0);
    double distance =
        way.distance * std::sqrt((sampled.smooth_sum() + direct) / (truth(0) + direct));
    const bool is_rough = is_spread && direct == 0 && truth(2) < 3 * truth(1);
    if (is_rough) distance -= missed_peak * std::sqrt(truth(1) / truth(0));
    return numeric::normal_below(-way.distance) / numeric::normal_below(-distance) - 1;
  }

  void review(results::RareSample& sample, SteeringPlan plan) const {
    const mna::Structure& structure = problem_.circuit->structure;
    for (const mna::NoiseColumn& column : structure.noise) {
      if (!sample.doubt.empty() || noise::is_normal(structure.processes[column.process])) continue;
      sample.doubt = fmt::format(
          "the noise of {} is not normal and cannot be steered, so what its own rare states "
          "add may be missed",
          problem_.equations->element(column.element).name);
    }
    const double bias = sample.probability.systematic_error.value_or(0);
    if (sample.doubt.empty() && std::abs(std::log1p(bias)) > std::log1p(tolerated_bias)) {
      sample.doubt = fmt::format(
          "the bandwidth and the steps make it about {:.2g} times too {}, as a tail is far more "
          "sensitive to them "
          "than sigma is; give a higher {}",
          std::max(1 + bias, 1 / (1 + bias)), bias < 0 ? "low" : "high", problem_.spelt("fmax"));
    }
    if (!sample.doubt.empty())
      report_.warnings.push_back(
          fmt::format("the probability of {} cannot be trusted: {}", finding_.name, sample.doubt));
    const double high = sample.probability.interval.value_or(results::Interval{0, INFINITY}).high;
    if (plan.precision && high > (1 + *plan.precision) * sample.probability.value &&
        !host_.is_interrupted())
      report_.warnings.push_back(fmt::format(
          "after {} paths, the probability is not yet as precise as asked", sample.paths));
  }

  /// The signals that the measures read come first.
  void tabulate_path(const Way& way) {
    constexpr std::size_t most_signals = 8;
    constexpr double just_past = 0.05;
    Problem shown = problem_;
    shown.probes = problem_.analysed;
    for (const Probe& probe : problem_.probes) {
      if (std::ranges::count(shown.probes, probe.name, &Probe::name) == 0)
        shown.probes.push_back(probe);
    }
    shown.probes.resize(std::min(shown.probes.size(), most_signals));
    std::vector<Push> pushes(numeric::lane_count);
    pushes.front().amount = way.distance + just_past;
    const Course& course = resolver_.pilot().course;
    const BlockRecord record = run_block(
        shown, {course.schedule, course.step_control, course.stride},
        descent_.shifted_setup(std::array{&way.direction.shift}, pushes), host_.interrupt);
    results::Table table{"likeliest", finding_.name, {{"time", "s", record.times}}};
    for (std::size_t k = 0; k < shown.probes.size(); ++k) {
      for (const int lane : {0, 1}) {
        results::Column& column = table.columns.emplace_back(results::Column{
            shown.probes[k].name + (lane == 0 ? "" : ":nominal"), shown.probes[k].unit()});
        for (std::size_t row = 0; row < record.times.size(); ++row)
          column.values.push_back(record.stored[row * shown.probes.size() + k][lane]);
      }
    }
    if (record.ending == Ending::finished) report_.tables.push_back(std::move(table));
  }

  void replace_plain_figures(results::RareSample sample) const {
    results::Estimate probability = sample.probability;
    if (is_usual_) {
      probability = {1 - probability.value};
      if (const auto& interval = sample.probability.interval)
        probability.interval = {1 - interval->high, 1 - interval->low};
    }
    finding_.probability = probability;
    finding_.mean = {probability.value, probability.interval};
    finding_.sigma.reset();
    finding_.sample.reset();
    finding_.quantiles.clear();
    finding_.rare = std::move(sample);
    std::erase_if(report_.tables, [&](const results::Table& table) {
      return table.kind == "histogram" && table.subject == finding_.name;
    });
  }

  const Problem& problem_;
  Resolver& resolver_;
  const Host& host_;
  const results::Report& report_;
  results::MeasureFinding& finding_;
  bool is_usual_;  ///< the condition holds without noise
  Decision decision_;
  Descent descent_;
};

}  // namespace

Outcome run_rare(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  const std::size_t measure = rare_measure(problem, diagnostics);
  const SteeringPlan plan{problem.paths, std::exchange(problem.options.precision, std::nullopt)};
  problem.paths = std::min(problem.paths, most_plain_paths);
  problem.options.checkpoint.clear();
  keep_sources_apart(problem);
  Host quiet = host;
  quiet.progress = nullptr;
  return run_ensemble_then(problem, quiet, diagnostics, [&](Resolver& resolver, Outcome& outcome) {
    add_findings(outcome, diagnostics, [&](const results::Report& report) {
      RareEvent(problem, resolver, measure, host, report).estimate(plan);
    });
    if (host.is_interrupted()) outcome.status = Status::interrupted;
  });
}

}  // namespace hiss::analysis
