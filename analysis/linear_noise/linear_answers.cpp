#include "analysis/linear_noise/linear_answers.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/linear_noise/shares.hpp"
#include "analysis/resolution/resolution_report.hpp"
#include "analysis/running/lane_path.hpp"
#include "results/analyses/margins.hpp"
#include "results/analyses/measure_evaluation.hpp"
#include "results/shares.hpp"

namespace hiss::analysis {
namespace {

using solver::Functional;

constexpr double seconds_for_rows = 1;
constexpr std::size_t most_rows = 200;

LinearVariance variance_from(const Problem& problem, const Functional& functional,
                             const VariancePair& pair) {
  const auto& [sampled, reference] = pair;
  // On a line, white noise in a signal cannot be told from its echoes, so the band stays.
  const bool has_echoes = problem.has_lines() &&
                          std::ranges::any_of(functional.samples, &Functional::Sample::is_direct);
  const solver::Variance& chosen =
      problem.may_refine_grid() && !has_echoes ? reference.variance : sampled;
  LinearVariance answer{chosen.smooth};
  std::ranges::transform(answer.by_process, sampled.direct, answer.by_process.begin(), std::plus{});
  if (reference.has_noise && reference.variance.is_whole && !has_echoes)
    answer.error = std::sqrt(sampled.smooth_sum() / reference.variance.smooth_sum()) - 1;
  if (!chosen.is_bounded)
    answer.obstacle = "its variance grows without bound, as on an unstable point";
  if (!chosen.is_whole) answer.obstacle = "the adjoint run could not be taken to its end";
  if (reference.reaches_past_trajectory)
    answer.obstacle = "the noise-free run is too long to be kept; raise " + problem.spelt("memory");
  return answer;
}

}  // namespace

double LinearVariance::total() const {
  return std::max(std::reduce(by_process.begin(), by_process.end()), 0.0);
}

std::vector<LinearVariance> linear_variances(const Problem& problem, LinearCircuit& circuit,
                                             const Guide& guide,
                                             std::span<const Functional> functionals,
                                             solver::Interrupt interrupt, std::size_t most_passes) {
  std::vector<LinearVariance> answers(functionals.size());
  std::vector<Functional> unknown;
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < functionals.size(); ++k) {
    if (const VariancePair* known = circuit.recall(guide, functionals[k])) {
      answers[k] = variance_from(problem, functionals[k], *known);
    } else if (!functionals[k].samples.empty() || !functionals[k].windows.empty()) {
      unknown.push_back(functionals[k]);
      places.push_back(k);
    }
  }
  const std::vector<VariancePair> pairs =
      run_adjoints(problem, circuit, guide, unknown, most_passes, interrupt);
  for (std::size_t k = 0; k < pairs.size(); ++k)
    answers[places[k]] = variance_from(problem, unknown[k], pairs[k]);
  if (pairs.size() < places.size()) answers.resize(places[pairs.size()]);
  return answers;
}

std::vector<LinearVariance> LinearAnswers::answers_for(std::span<const Functional> functionals,
                                                       std::size_t most_passes) {
  return linear_variances(problem_, resolver_.linear_circuit(), resolver_.guide(), functionals,
                          interrupt_, most_passes);
}

std::vector<results::Share> LinearAnswers::shares_in(const LinearVariance& answer) const {
  return answer.obstacle.empty() ? shares_of(problem_, answer.by_process)
                                 : std::vector<results::Share>();
}

void LinearAnswers::fill_some_rows(results::Result& result, netlist::Diagnostics& diagnostics) {
  const std::size_t lanes =
      numeric::lane_count * (1 + passes_within(seconds_for_rows, problem_, resolver_.guide()));
  const std::size_t count =
      std::clamp<std::size_t>(lanes / problem_.probes.size(), 2,
                              std::min(most_rows, std::max<std::size_t>(result.time.size(), 2)));
  std::vector<std::size_t> rows;
  for (std::size_t k = 0; k < count; ++k) {
    const double time = std::lerp(result.time.front(), result.time.back(), k / (count - 1.0));
    const std::size_t row =
        std::ranges::lower_bound(result.time, time - problem_.timing.resolution()) -
        result.time.begin();
    if (rows.empty() || row > rows.back()) rows.push_back(row);
  }
  const auto thinned = [&](const results::Series& series) {
    results::Series kept;
    for (const std::size_t row : rows) kept.push_back(series[row]);
    return kept;
  };
  result.time = thinned(result.time);
  for (results::SignalResult& signal : result.signals) signal.nominal = thinned(signal.nominal);

  std::vector<Functional> functionals;
  for (const double time : result.time) {
    for (const Probe& probe : problem_.probes) functionals.push_back(sample_of(probe, time));
  }
  const std::vector<LinearVariance> answers = answers_for(functionals);
  for (std::size_t k = 0; k < answers.size(); ++k) {
    results::SignalResult& signal = result.signals[k % result.signals.size()];
    if (!answers[k].obstacle.empty() && (interrupt_ == nullptr || !*interrupt_))
      give_up(diagnostics,
              fmt::format("there is no sigma of {}: {}", signal.name, answers[k].obstacle));
    signal.sigma.push_back(std::sqrt(answers[k].total()));
  }
}

void LinearAnswers::add_shares(const results::Report& report) {
  constexpr double seconds_for_shares = 10;
  const solver::Trajectory& path = *resolver_.guide().trajectory;
  const double asked = problem_.options.contributions_at.value_or(problem_.timing.stop);
  std::size_t step = path.step_at(asked);
  if (step > 1 && asked < path.times()[step] - path.length(step) / 2) --step;
  report.findings.contributions_time = path.times()[step];

  std::vector<Functional> functionals;
  functionals.reserve(problem_.probes.size());
  for (const Probe& probe : problem_.probes)
    functionals.push_back(sample_of(probe, path.times()[step]));
  const std::vector<LinearVariance> answers =
      answers_for(functionals, 1 + passes_within(seconds_for_shares, problem_, resolver_.guide()));
  for (std::size_t k = 0; k < answers.size(); ++k) {
    results::SignalFinding& signal = report.findings.signals[k];
    signal.contributions = shares_in(answers[k]);
    results::tabulate_shares(signal.name, signal.contributions, report.tables);
    if (!answers[k].obstacle.empty())
      report.warnings.push_back(
          fmt::format("no shares for {}: {}", signal.name, answers[k].obstacle));
  }
  if (answers.size() < functionals.size())
    report.warnings.push_back(
        fmt::format("shares are given for the first {} signals only; name others with {}",
                    answers.size(), problem_.spelt("probe")));
}

void LinearAnswers::add_measures(const results::Report& report) {
  const std::vector<netlist::Measure>& measures = problem_.netlist().measures;
  if (measures.empty()) return;
  const std::vector<results::LinearPart> parts = measure_parts(problem_, resolver_.guide());
  const std::vector<double> times = analysed_times(problem_, resolver_.pilot().course);
  const std::vector<double> values =
      measures_on(problem_, LanePath(problem_, times, resolver_.nominal(), 0).view());
  const std::vector<std::string> units = results::measure_units(measures);
  std::vector<Functional> functionals;
  functionals.reserve(parts.size());
  for (const results::LinearPart& part : parts)
    functionals.push_back(part.obstacle.empty() ? functional_of(part, problem_) : Functional{});
  const std::vector<LinearVariance> answers = answers_for(functionals);

  for (std::size_t k = 0; k < measures.size(); ++k) {
    results::MeasureFinding& finding = report.findings.measures.emplace_back(
        results::MeasureFinding{measures[k].name, units[k], measures[k].is_condition, values[k]});
    measure_errors_.push_back(answers[k].error);
    if (!parts[k].obstacle.empty()) {
      finding.reason = "it has no linear part, as " + parts[k].obstacle;
    } else if (!answers[k].obstacle.empty()) {
      finding.reason = report.excuse("sigma of the measure " + finding.name, answers[k].obstacle);
    } else {
      finding.mean = {values[k]};
      finding.sigma = {std::sqrt(answers[k].total())};
      finding.contributions = shares_in(answers[k]);
      results::tabulate_shares(finding.name, finding.contributions, report.tables);
    }
  }
}

void LinearAnswers::report_errors(bool has_dense_rows, results::Findings& findings,
                                  netlist::Diagnostics& diagnostics) {
  std::vector<Judgement> judgements = resolver_.assessment().judgements;
  for (Judgement& judgement : judgements) {
    // The adjoint's own steps leave only what is wrong with the noise-free run.
    const bool is_exact = judgement.target.kind == Target::Kind::measure || !has_dense_rows;
    if (is_exact && problem_.may_refine_grid() &&
        (judgement.cause != Cause::steps || problem_.circuit->is_linear()))
      judgement.error = 0;
  }
  attach_errors(problem_, resolver_.guide(), judgements, findings);
  for (std::size_t k = 0; k < findings.measures.size(); ++k) {
    results::MeasureFinding& measure = findings.measures[k];
    if (measure.sigma && !measure.sigma->systematic_error && !problem_.may_refine_grid())
      measure.sigma->systematic_error = measure_errors_[k];
    const bool is_referred =
        !problem_.options.input.empty() && results::yields_truth(problem_.netlist().measures[k]);
    if (measure.reason.starts_with("it has no linear part") && !is_referred)
      diagnostics.note(problem_.netlist().measures[k].position,
                       fmt::format("the measure {} gets no sigma: {}. Sampled paths give it one",
                                   measure.name, measure.reason));
  }
  report_resolution(problem_, resolver_, judgements, diagnostics);
}

}  // namespace hiss::analysis
