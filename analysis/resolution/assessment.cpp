#include "analysis/resolution/assessment.hpp"

#include <algorithm>

namespace hiss::analysis {
namespace {

using Kind = Target::Kind;

/// Spent on numbers beyond those that the first two passes take.
constexpr double seconds_for_further_passes = 0.5;
/// A method loses up to so many times what averaging the noise over its step does.
constexpr double largest_error_per_loss = 8;
/// A linear sigma of so many times a signal's range is no longer linear, or shows an instability.
constexpr double past_linear = 3, past_stable = 100;
constexpr double absurd_sigma = 1e3;  // V or A

bool has_direct_sample(const Target& target) {
  return std::ranges::any_of(target.parts, [](const solver::Functional& part) {
    return std::ranges::any_of(part.samples, &solver::Functional::Sample::is_direct);
  });
}

/// The range that the pilot has seen of what the target reads; infinite if that is not known.
double range_of(const Target& target, const Guide& guide, std::span<const Scatter> scatters) {
  if (scatters.empty() || !target.parts.front().windows.empty()) return INFINITY;
  double range = 0;
  for (const solver::Functional::Sample& sample : target.parts.front().samples) {
    if (sample.is_passage) return INFINITY;
    if (const auto place = guide.place_of({.unknowns = sample.signal}))
      range += std::abs(sample.weight) * scatters[*place].range;
  }
  return range;
}

Cause cause_of(const Judgement& judgement, const Problem& problem) {
  const double error = judgement.sampled / judgement.truth - 1;
  if (error > 3 && !problem.circuit->is_linear()) return Cause::steps;
  if (std::abs(error) <= largest_error_per_loss * judgement.loss_on(problem.timing) &&
      problem.timing.fixed_step < 1.5 * problem.timing.spacing && problem.method != Method::euler)
    return Cause::bandwidth;
  const bool is_resonant =
      problem.circuit->is_linear() ||
      std::ranges::count(problem.netlist().elements, 'l', &netlist::Element::letter) > 0;
  if (judgement.loss_on(problem.timing) > 0.1) return Cause::bandwidth;
  return error < 0 && is_resonant ? Cause::damping : Cause::steps;
}

}  // namespace

double Judgement::loss_on(const Timing& timing) const {
  return loss([&](double time) {
    return noise::piece_at(time, timing.spacing, noise::points_of(timing.extra_points)).length();
  });
}

const Judgement* worst_of(std::span<const Judgement> judgements, Kind kind, std::size_t index) {
  const Judgement* worst = nullptr;
  for (const Judgement& one : judgements) {
    if (one.target.kind == kind && one.target.index == index &&
        (worst == nullptr || std::abs(one.error) > std::abs(worst->error)))
      worst = &one;
  }
  return worst;
}

Assessment assess(const Problem& problem, LinearCircuit& circuit, const Guide& guide,
                  std::span<const Scatter> scatters, solver::Interrupt interrupt) {
  Assessment assessment{.oscillation = free_oscillation(problem, guide)};
  std::vector<Target> targets = targets_of(problem, guide, scatters, assessment.oscillation);
  // On a line, white noise in a signal cannot be told from its echoes.
  if (problem.has_lines()) std::erase_if(targets, has_direct_sample);
  std::vector<solver::Functional> functionals;
  for (const Target& target : targets)
    functionals.insert(functionals.end(), target.parts.begin(), target.parts.end());
  const std::size_t passes = circuit.is_too_dear(guide)
                                 ? 0
                                 : 2 + passes_within(seconds_for_further_passes, problem, guide);
  std::vector<VariancePair> pairs =
      run_adjoints(problem, circuit, guide, functionals, passes, interrupt);

  std::span<VariancePair> rest = pairs;
  for (Target& target : targets) {
    const std::span<VariancePair> own = rest.first(std::min(target.parts.size(), rest.size()));
    rest = rest.subspan(own.size());
    Judgement judgement;
    bool is_whole = own.size() == target.parts.size();
    bool has_noise = false;
    for (const auto& [sampled, reference] : own) {
      is_whole &= sampled.is_whole && reference.variance.is_whole;
      has_noise |= reference.has_noise;
      judgement.sampled += sampled.smooth_sum();
      judgement.truth += reference.variance.smooth_sum();
      judgement.direct += sampled.direct_sum();
      judgement.cold_shortfall +=
          std::reduce(reference.before_start.begin(), reference.before_start.end());
      judgement.stretches.insert(judgement.stretches.end(), reference.stretches.begin(),
                                 reference.stretches.end());
      is_whole &= !reference.reaches_past_trajectory || reference.has_noise;
    }
    const double range =
        problem.circuit->is_linear() ? INFINITY : range_of(target, guide, scatters);
    const double linear_sigma = std::sqrt(std::min(judgement.sampled, judgement.truth));
    assessment.is_unstable |= !(linear_sigma < past_stable * range) && range > 0;
    if (!is_whole) assessment.unjudged.push_back(target);
    if (!is_whole || !has_noise || !(linear_sigma < past_linear * range)) continue;

    // A probe's own white noise is part of its sigma; in other numbers it must hide nothing.
    const bool is_signal = target.kind >= Kind::phase;
    const double shared = target.kind >= Kind::probe ? std::max(judgement.direct, 0.0) : 0;
    judgement.error = std::sqrt((judgement.sampled + shared) / (judgement.truth + shared)) - 1;
    judgement.cold_shortfall /= judgement.truth + shared;
    judgement.cause = cause_of(judgement, problem);
    assessment.hides_instability |= target.kind >= Kind::probe &&
                                    std::sqrt(judgement.truth) > absurd_sigma &&
                                    past_stable * linear_sigma < absurd_sigma;
    // Which point of its cycle an oscillator is at, at a given time, is not for the noise to judge.
    if (assessment.oscillation && target.kind >= Kind::probe && judgement.cause == Cause::steps)
      continue;
    target.is_local &= is_signal || !has_direct_sample(target);
    judgement.target = std::move(target);
    assessment.judgements.push_back(std::move(judgement));
  }
  return assessment;
}

void add_numerical_jitter(const NumericalJitter& jitter, const Guide& guide,
                          Assessment& assessment) {
  if (!assessment.oscillation) return;
  const results::Clock& clock = assessment.oscillation->clock;
  const solver::Trajectory& path = *guide.trajectory;
  for (Judgement& judgement : assessment.judgements) {
    double added = 0;
    for (const solver::Functional& part : judgement.target.parts) {
      std::vector<solver::Functional::Sample> passages = part.samples;
      std::erase_if(passages, [](const auto& sample) { return !sample.is_passage; });
      if (passages.empty()) continue;
      const auto [first, last] =
          std::ranges::minmax(passages, {}, &solver::Functional::Sample::time);
      const std::size_t step = path.step_at(last.time);
      const double by_time = last.weight *
                             (path.across(step, last.signal) - path.across(step - 1, last.signal)) /
                             path.length(step);
      const double cycles =
          (last.time - (passages.size() > 1 ? first.time : clock.edges.front())) / clock.period();
      added += by_time * by_time *
               std::max(jitter.of_period * std::max<double>(passages.size() - 1, 1),
                        jitter.per_cycle * cycles);
    }
    const double extra = added / judgement.truth;
    const double linear = std::pow(1 + judgement.error, 2);
    // Jitter that is added must not make up for jitter that is lost.
    const double error = std::sqrt(std::max(linear, 1 + extra)) - 1;
    if (error <= std::abs(judgement.error)) continue;
    judgement.error = error;
    judgement.cause = Cause::steps;
  }
}

}  // namespace hiss::analysis
