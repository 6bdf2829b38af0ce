#include "analysis/linear_noise/covariance.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/input/referral.hpp"
#include "analysis/linear_noise/distortion.hpp"
#include "analysis/linear_noise/linear_answers.hpp"
#include "analysis/linear_noise/propagation.hpp"
#include "analysis/linear_noise/shares.hpp"
#include "analysis/periodic/linear_jitter.hpp"
#include "analysis/periodic/linear_spectrum.hpp"
#include "analysis/resolution/resolution_report.hpp"
#include "analysis/running/reporting.hpp"

namespace hiss::analysis {
namespace {

constexpr std::size_t steps_between_nonlinearity_checks = 32;
/// Below this product of sigma and curvature, no device is far from its tangent.
constexpr double harmless_nonlinearity = 0.05;

/// Why the covariance of all charges cannot be carried from step to step; empty if it can.
std::string obstacle_to_dense(const Problem& problem) {
  if (problem.equations->size() - 1 > most_covariance_unknowns)
    return fmt::format("for more than {} unknowns", most_covariance_unknowns);
  if (problem.method == Method::trapezoidal) return "under the trapezoidal rule";
  if (problem.has_lines()) return "with transmission lines";
  const auto coloured =
      std::span(problem.circuit->structure.noise).subspan(problem.circuit->structure.white_count);
  if (std::ranges::adjacent_find(coloured, {}, &mna::NoiseColumn::process) != coloured.end())
    return "with correlated flicker noise";
  if (problem.options.warm_start) return "after a warm start";
  return "";
}

std::string obstacle_found_by(const Problem& problem, const Resolver& resolver) {
  const auto& crossings = resolver.guide().trajectory->crossings();
  if (std::ranges::any_of(crossings, [](const auto& crossing) { return !crossing.delay.empty(); }))
    return "where noise times a switch";
  const auto is_too_fast = [](const Judgement& judgement) {
    return std::abs(judgement.error) > tolerated_error && judgement.cause != Cause::steps;
  };
  if (problem.may_refine_grid() &&
      std::ranges::any_of(resolver.assessment().judgements, is_too_fast))
    return "for a circuit that is so much faster than its run";
  return "";
}

/// The time of an edge is not linear in the noise, however linear the circuit is.
bool reads_edges(const Problem& problem) {
  return problem.has_noise() &&
         (!problem.options.jitter.empty() ||
          std::ranges::any_of(problem.netlist().measures, [](const netlist::Measure& measure) {
            return measure.moment.difference != nullptr;
          }));
}

/// Follows the noise-free run, and carries the covariance along.
class Follower {
 public:
  Follower(const Problem& problem, results::Result& result)
      : problem_(problem),
        result_(result),
        terms_(solver::coloured_terms(problem.circuit->structure.processes, problem.band())) {}

  void operator()(const Stepper& stepper, Engine& engine) {
    if (!propagation_) {
      propagation_.emplace(problem_, engine, terms_);
    } else {
      const bool is_noisy = time_ >= problem_.timing.noise_start * (1 - 1e-12);
      const TangentStep step =
          tangent_of(stepper, engine, intensities_, is_noisy ? problem_.noise_scale : 0);
      propagation_->advance(step);
      if (++steps_ % steps_between_nonlinearity_checks == 0)
        nonlinearity = std::max(nonlinearity, std::sqrt(propagation_->largest_nonlinearity(step)));
    }
    time_ = stepper.time();
    intensities_ = lane_of(stepper.history().point.intensities, 0);
    if (row_ == result_.time.size() || result_.time[row_] != time_) return;
    ++row_;
    for (std::size_t k = 0; k < result_.signals.size(); ++k)
      result_.signals[k].sigma.push_back(std::sqrt(std::max(propagation_->variances()[k], 0.0)));
  }

  double nonlinearity = 0;

 private:
  const Problem& problem_;
  results::Result& result_;
  std::vector<ColouredTerm> terms_;
  std::optional<Propagation> propagation_;
  std::vector<double> intensities_;  ///< at the last step
  double time_ = 0;
  std::size_t steps_ = 0, row_ = 0;
};

/// Returns how far from linear some device may be; nothing if the run was interrupted.
std::optional<double> fill_every_row(const Problem& problem, const Course& course, const Host& host,
                                     results::Result& result) {
  Follower follower(problem, result);
  const auto observe = [&](const Stepper& stepper, Engine& engine) {
    follower(stepper, engine);
    host.report(stepper.time() / problem.timing.stop);
  };
  const BlockRecord record = run_block(
      problem, course, {.circuit = problem.circuit, .observer = observe, .is_recorded = false},
      host.interrupt);
  return record.ending == Ending::finished ? std::optional(follower.nonlinearity) : std::nullopt;
}

}  // namespace

Outcome run_covariance(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  if (problem.options.contributions_at.value_or(0) > problem.timing.stop * (1 + 1e-12))
    refuse(diagnostics, problem.spelt("at") + " must not be later than the stop time");
  if (!host.is_first_rank()) return {};
  keep_sources_apart(problem);
  std::string obstacle = obstacle_to_dense(problem);
  problem.has_dense_covariance = obstacle.empty();

  Resolver resolver(
      problem, host, [&](std::int64_t) { return BlockSetup{problem.circuit}; }, diagnostics);
  resolver.fly_pilot({});
  resolver.survey(host.interrupt);
  const Course& course = resolver.pilot().course;
  Outcome outcome = begin_outcome(problem, course, resolver.nominal(), diagnostics);
  outcome.result.settings["analysis"] = name_of(problem.kind);
  if (outcome.status != Status::done) return outcome;
  if (obstacle.empty()) obstacle = obstacle_found_by(problem, resolver);

  LinearAnswers answers(problem, resolver, host.interrupt);
  std::optional<double> nonlinearity = problem.circuit->is_linear() ? 0 : INFINITY;
  if (obstacle.empty()) {
    nonlinearity = fill_every_row(problem, course, host, outcome.result);
  } else {
    answers.fill_some_rows(outcome.result, diagnostics);
    diagnostics.note(
        {}, fmt::format("{}, sigma comes from adjoint runs, and the result has {} times only",
                        obstacle, outcome.result.time.size()));
  }
  if (!nonlinearity || host.is_interrupted()) return {.status = Status::interrupted};
  for (results::SignalResult& signal : outcome.result.signals) signal.mean = signal.nominal;
  summarise_signals(problem, outcome);
  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    answers.add_shares(report);
    answers.add_measures(report);
  });
  answers.report_errors(obstacle.empty(), outcome.findings(), diagnostics);

  const ResponseSetting setting{problem, resolver.linear_circuit().tangent(), resolver.guide(),
                                host.interrupt};
  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    for (const std::string& text : problem.options.jitter)
      add_linear_jitter(setting, problem.analysed_probe(text), report);
    for (const std::string& text : problem.options.spectra)
      add_linear_spectrum(setting, problem.analysed_probe(text), report);
  });
  refer_to_input(problem, resolver, host, outcome, diagnostics);
  if (host.is_interrupted()) return {.status = Status::interrupted};
  if (*nonlinearity > harmless_nonlinearity || reads_edges(problem))
    warn_of_distortion(problem, resolver, outcome, host, diagnostics);
  return outcome;
}

}  // namespace hiss::analysis
