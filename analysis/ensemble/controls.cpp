#include "analysis/ensemble/controls.hpp"

#include "analysis/resolution/targets.hpp"
#include "analysis/running/lane_path.hpp"
#include "results/analyses/margins.hpp"

namespace hiss::analysis {
namespace {

/// Sixteen paths with so much more noise go where one in ten thousand does.
constexpr double tail_spread = 4;

std::vector<solver::Functional> control_functionals(const Problem& problem, const Guide& guide) {
  std::vector<solver::Functional> functionals;
  functionals.reserve(problem.probes.size());
  for (const Probe& probe : problem.probes)
    functionals.push_back(sample_of(probe, problem.timing.stop));
  for (const results::LinearPart& part : results::pinned_linear_parts(
           problem.netlist().measures, problem.analysed_signals(), analysed_view(problem, guide)))
    functionals.push_back(part.obstacle.empty() ? functional_of(part, problem)
                                                : solver::Functional{});
  return functionals;
}

}  // namespace

Controls::Controls(const Problem& problem, Resolver& resolver, solver::Interrupt interrupt)
    : problem_(problem),
      resolver_(resolver),
      plan_(problem.noise_plan()),
      times_(analysed_times(problem, resolver.pilot().course)),
      sigmas_(problem.probes.size() + problem.netlist().measures.size()),
      least_paths_(sigmas_.size(), INFINITY) {
  const Guide& guide = resolver.guide();
  if (!guide.trajectory || !problem.has_noise() || guide.kicked_until > 0) return;
  loadings_ = loadings_of(problem, resolver.linear_circuit(), guide,
                          control_functionals(problem, guide), interrupt);
  for (std::size_t k = 0; k < loadings_.size(); ++k) {
    weights_.push_back(&loadings_[k]);
    sigmas_[k] =
        std::sqrt(dot(loadings_[k], plan_.covariance_with(loadings_[k], problem.timing.stop)));
  }
}

std::vector<double> Controls::observe(std::int64_t block, const BlockRecord& record,
                                      LaneMask lanes) const {
  LaneVector controls(size());
  if (!weights_.empty())
    controls = noise::NoisePath(plan_, block)
                   .weigh(weights_, noise_onset(problem_, resolver_.pilot().course));
  std::vector<double> pairs;
  for (int lane = 0; lane < numeric::lane_count; ++lane) {
    if (!numeric::has_lane(lanes, lane)) continue;
    const std::vector<double> values =
        record.ending == Ending::finished && numeric::has_lane(record.sound_lanes(), lane)
            ? final_numbers(problem_, times_, record, lane)
            : std::vector<double>(size(), NAN);
    for (std::size_t k = 0; k < size(); ++k) {
      const double unit = sigmas_[k] > 0 ? sigmas_[k] : 1;
      pairs.insert(pairs.end(), {values[k] / unit, controls[k][lane] / unit});
    }
  }
  return pairs;
}

void Controls::test_tails(solver::Interrupt interrupt) {
  if (weights_.empty()) return;
  const Course& course = resolver_.pilot().course;
  const noise::Steering steering{tail_spread};
  BlockSetup setup = resolver_.setup_for(0);
  setup.steering = &steering;
  for (Lanes& offset : setup.charge_offsets) {
    for (double& value : offset.lane) value *= tail_spread;
  }
  const BlockRecord record = run_block(with_end_rows_only(problem_),
                                       {course.schedule, course.step_control}, setup, interrupt);
  const LaneVector controls =
      noise::NoisePath(plan_, 0, &steering).weigh(weights_, noise_onset(problem_, course));
  const std::vector<double> nominal = final_numbers(problem_, times_, resolver_.nominal(), 0);
  std::vector<results::SampleMoments> misses(size());
  for (int lane = 0; lane < numeric::lane_count && record.ending == Ending::finished; ++lane) {
    const std::vector<double> values = final_numbers(problem_, times_, record, lane);
    for (std::size_t k = 0; k < size(); ++k)
      misses[k].add((values[k] - nominal[k] - controls[k][lane]) / (tail_spread * sigmas_[k]));
  }
  // A trap has a mean, which the noise-free run lacks.
  const bool has_mean =
      std::ranges::any_of(problem_.circuit->structure.processes, [](const noise::Process& process) {
        return std::holds_alternative<noise::Telegraph>(process);
      });
  const bool is_whole = record.failures.empty() && record.ending == Ending::finished;
  const double plain_paths =
      std::pow(results::normal_975 / problem_.options.precision.value_or(1), 2) / 2;
  for (std::size_t k = 0; k < size(); ++k) {
    const double misfit =
        is_whole ? misses[k].variance() + (has_mean ? 0 : std::pow(misses[k].mean(), 2)) : 1;
    if (sigmas_[k] > 0) least_paths_[k] = plain_paths * (misfit < 1 ? misfit : 1);
  }
}

std::optional<results::ControlledMoments::Estimates> Controls::estimates(
    std::size_t number, const results::ControlledMoments& moments) const {
  if (static_cast<double>(moments.plain().count()) < least_paths_[number]) return std::nullopt;
  std::optional<results::ControlledMoments::Estimates> found = moments.estimates();
  if (!found) return found;
  for (results::Estimate* estimate : {&found->mean, &found->sigma}) {
    const auto [low, high] = estimate->interval.value_or(results::Interval{});
    *estimate = {sigmas_[number] * estimate->value,
                 results::Interval{sigmas_[number] * low, sigmas_[number] * high}};
  }
  return found;
}

}  // namespace hiss::analysis
