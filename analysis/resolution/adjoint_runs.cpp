#include "analysis/resolution/adjoint_runs.hpp"

#include <algorithm>

#include "analysis/resolution/work.hpp"
#include "analysis/running/threads.hpp"
#include "solver/adjoint/discrete_adjoint.hpp"
#include "solver/adjoint/phase_keeper.hpp"
#include "solver/adjoint/slope_track.hpp"

namespace hiss::analysis {
namespace {

/// A pass of both runs costs about as much as so many blocks.
constexpr double blocks_per_pass = 3;
constexpr double steps_behind_samples = 1500;

}  // namespace

bool LinearCircuit::is_too_dear(const Guide& guide) const {
  constexpr int surely_cheap_size = 300;
  constexpr double seconds_for_a_pass = 10;
  if (problem_.kind != RunKind::paths || problem_.options.raise_fmax ||
      tangent_.size() < surely_cheap_size)
    return false;
  const solver::Trajectory& path = *guide.trajectory;
  solver::SlopeTrack track(tangent_, path);
  solver::Tangent::Solver solver(tangent_);
  // A run whose own matrix changes has paid for as many factorisations as it has steps.
  const double paid = problem_.circuit->is_linear() ? 0 : path.size();
  return solver.factor(track.at(path.size() - 1), 1 / problem_.timing.longest_step) &&
         (steps_behind_samples - paid) * solver.multiplications() >
             seconds_for_a_pass * work_per_second;
}

std::string LinearCircuit::unrest() const {
  if (problem_.uses_initial_conditions) return "uic starts it from given values";
  if (!problem_.equations->pinned.empty()) return ".ic or an integrator's initial value holds it";
  if (problem_.timing.noise_start > 0) return problem_.spelt("noise_start") + " delays its noise";
  return "";
}

const solver::Past* LinearCircuit::past() {
  if (!std::exchange(has_looked_, true) && unrest().empty() && !problem_.has_lines()) {
    // Only a warm start is worth a long search; else it serves a note.
    const double seconds = problem_.options.warm_start ? 0.5 : 0.005;
    const double steps = std::max(seconds * work_per_second / work_per_step(problem_), 400.0);
    past_ = past_of(tangent_, problem_.start, problem_.timing.longest_step,
                    static_cast<std::size_t>(steps));
  }
  return past_ ? &*past_ : nullptr;
}

void LinearCircuit::remember(const Guide& guide, const solver::Functional& functional,
                             const VariancePair& pair) {
  constexpr std::size_t most_memories = 128;
  std::erase_if(memories_, [](const Memory& memory) { return memory.trajectory.expired(); });
  if (problem_.kind == RunKind::covariance && functional.windows.empty() &&
      memories_.size() < most_memories)
    memories_.push_back({guide.trajectory->identity(), functional, pair});
}

const VariancePair* LinearCircuit::recall(const Guide& guide,
                                          const solver::Functional& functional) const {
  const auto found = std::ranges::find_if(memories_, [&](const Memory& memory) {
    return memory.trajectory.lock() == guide.trajectory->identity().lock() &&
           functional.windows.empty() && memory.functional.samples == functional.samples &&
           memory.functional.horizon == functional.horizon;
  });
  return found == memories_.end() ? nullptr : &found->pair;
}

solver::AdjointTask adjoint_task(const Problem& problem, const solver::Tangent& tangent,
                                 const Guide& guide, solver::Interrupt interrupt) {
  return {tangent,
          *guide.trajectory,
          problem.timing,
          problem.lowest_frequency,
          problem.noise_scale,
          guide.kicked_until,
          interrupt};
}

std::vector<noise::Loading> loadings_of(const Problem& problem, const LinearCircuit& circuit,
                                        const Guide& guide,
                                        std::span<const solver::Functional> functionals,
                                        solver::Interrupt interrupt) {
  const solver::AdjointTask task = adjoint_task(problem, circuit.tangent(), guide, interrupt);
  const double bytes = std::max(problem.options.memory_budget, Options{}.memory_budget) / 2 /
                       static_cast<double>(numeric::blocks_for(functionals.size()));
  std::vector<noise::Loading> loadings;
  while (!functionals.empty()) {
    const auto own =
        functionals.first(std::min<std::size_t>(functionals.size(), numeric::lane_count));
    std::ranges::move(discrete_loadings(task, own, bytes), std::back_inserter(loadings));
    functionals = functionals.subspan(own.size());
  }
  return loadings;
}

double noise_onset(const Problem& problem, const Course& course) {
  const auto first = std::ranges::upper_bound(
      course.schedule, problem.timing.noise_start * (1 + 1e-12), {}, &solver::Step::end);
  return first == course.schedule.begin() ? 0 : std::prev(first)->end;
}

std::size_t passes_within(double seconds, const Problem& problem, const Guide& guide) {
  return static_cast<std::size_t>(seconds * work_per_second /
                                  (blocks_per_pass * work_per_step(problem) *
                                   (guide.trajectory->size() + steps_behind_samples)));
}

std::vector<VariancePair> run_adjoints(const Problem& problem, LinearCircuit& circuit,
                                       const Guide& guide,
                                       std::span<const solver::Functional> functionals,
                                       std::size_t most_passes, solver::Interrupt interrupt) {
  const solver::AdjointTask task = adjoint_task(problem, circuit.tangent(), guide, interrupt);
  const auto increments = problem.kind == RunKind::covariance ? solver::Increments::each_step
                                                              : solver::Increments::on_grid;
  const double most_steps =
      30.0 * guide.trajectory->size() + 5e3 + 2 * work_per_second / work_per_step(problem);
  std::vector<VariancePair> pairs;
  for (std::size_t pass = 0; pass < most_passes && !functionals.empty(); ++pass) {
    std::size_t count = 0;
    for (int lanes = 0; count < functionals.size(); ++count) {
      lanes += solver::PhaseKeeper::lanes_for(functionals[count], task);
      if (lanes > numeric::lane_count) break;
    }
    std::vector<solver::Variance> sampled;
    std::vector<solver::Reference> references;
    side_by_side({[&] { sampled = discrete_variances(task, functionals.first(count), increments); },
                  [&] {
                    references = continuous_variances(
                        task, functionals.first(count), [&] { return circuit.past(); }, most_steps);
                  }});
    for (std::size_t k = 0; k < count; ++k) {
      VariancePair& pair =
          pairs.emplace_back(VariancePair{std::move(sampled[k]), std::move(references[k])});
      if (!problem.options.warm_start) continue;
      const std::vector<double> earlier = std::exchange(pair.reference.before_start, {});
      for (solver::Variance* variance : {&pair.sampled, &pair.reference.variance})
        std::ranges::transform(earlier, variance->smooth, variance->smooth.begin(), std::plus{});
      pair.reference.has_noise |= std::reduce(earlier.begin(), earlier.end()) > 0;
    }
    for (std::size_t k = 0; k < count; ++k)
      circuit.remember(guide, functionals[k], pairs[pairs.size() - count + k]);
    functionals = functionals.subspan(count);
  }
  return pairs;
}

}  // namespace hiss::analysis
