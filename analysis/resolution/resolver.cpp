#include "analysis/resolution/resolver.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/resolution/rows.hpp"
#include "analysis/resolution/unfiltered_noise.hpp"
#include "analysis/resolution/work.hpp"
#include "analysis/running/threads.hpp"

namespace hiss::analysis {
namespace {

constexpr int most_rounds = 7;
/// Even steps split only where their error is so many times the tolerance.
constexpr double leeway_of_even_steps = 30;
/// Of Newton's method, in each step; the budget buys fewer steps where the pilot has needed more.
constexpr double budgeted_iterations = 3;
/// A run that is past the budget as it is may still grow by this factor.
constexpr double least_allowance = 1.25;
/// A pilot is given up at so many times the steps that it should take.
constexpr double most_steps_per_expected = 3;
/// A band is judged from this multiple of its top frequency on.
constexpr double fmax_per_band = 2;

/// Whether some number that was wrong is clearly better, or the steps' error is still so gross that
/// it need not fall evenly.
bool is_progress(const Assessment& before, const Assessment& after) {
  constexpr double clear_gain = 0.8, gross_error = 0.3;
  const auto has_improved = [&](const Judgement& old) {
    const Judgement* was = worst_of(before.judgements, old.target.kind, old.target.index);
    const Judgement* now = worst_of(after.judgements, old.target.kind, old.target.index);
    const auto size = [](const Judgement* one) { return std::abs(std::log1p(one->error)); };
    return std::abs(old.error) > tolerated_error / 2 &&
           (now == nullptr || size(now) < clear_gain * size(was) ||
            (now->cause == Cause::steps && std::abs(now->error) > gross_error));
  };
  return after.swing.error > clear_gain * before.swing.error || before.swing.error < -gross_error ||
         std::ranges::any_of(before.judgements, has_improved);
}

}  // namespace

Resolver::Resolver(Problem& problem, const Host& host, SetupSource setup_source,
                   netlist::Diagnostics& diagnostics)
    : problem_(problem),
      host_(host),
      setup_source_(std::move(setup_source)),
      linear_(problem),
      base_{problem.fmax, problem.timing.longest_step, problem.tolerances.relative,
            problem.tolerances.voltage} {
  if (problem.options.warm_start && is_noisy()) require_past(diagnostics);
  level_.resolution.reltol = base_.reltol;
  if (const auto& band = problem.options.band;
      band && problem.may_refine_grid() && is_noisy() && !problem.options.strobe) {
    const double most = affordable_steps(problem) * problem.timing.spacing / problem.timing.stop;
    level_.resolution.divisor = std::max(
        std::min(std::ceil(fmax_per_band * band->high / base_.fmax), std::floor(most)), 1.0);
  }
  apply(level_.resolution);
}

bool Resolver::is_noisy() const {
  return problem_.has_noise() && (problem_.paths > 0 || problem_.kind == RunKind::covariance);
}

void Resolver::require_past(netlist::Diagnostics& diagnostics) {
  const std::string option = problem_.spelt("warm_start");
  if (const std::string unrest = linear_.unrest(); !unrest.empty())
    refuse(diagnostics,
           fmt::format("{} needs a circuit that starts at rest, and {}", option, unrest));
  if (problem_.has_lines())
    refuse(diagnostics,
           option + " cannot fill a transmission line with noise; simulate for longer");
  past_ = linear_.past();
  if (past_ == nullptr || !past_->is_whole) {
    refuse(diagnostics,
           option +
               " finds no stationary noise: the operating point is unstable, a noisy charge has "
               "no way to leak, or a resonance rings for too long");
  }
}

void Resolver::apply(const Resolution& resolution) {
  netlist::Diagnostics within_the_limit;
  set_bandwidth(problem_, base_.fmax * (problem_.may_refine_grid() ? resolution.divisor : 1),
                within_the_limit);
  Timing& timing = problem_.timing;
  timing.longest_step = std::min(timing.longest_step, base_.longest_step / resolution.divisor);
  timing.extra_points = resolution.extra_points;
  problem_.tolerances.relative =
      resolution.reltol * (resolution.has_even_steps ? leeway_of_even_steps : 1);
  constexpr double least_swing = 0.05;  // V
  problem_.tolerances.voltage = resolution.reltol < base_.reltol
                                    ? std::min(base_.vntol, least_swing * resolution.reltol)
                                    : base_.vntol;
  if (is_noisy() && problem_.kind == RunKind::paths) noise_ = problem_.noise_plan();
  problem_.wants_row = nullptr;
  if (resolution.divisor > 1 || resolution.extra_points || resolution.reltol != base_.reltol) {
    problem_.wants_row = [gap = 0.999 * base_.longest_step](double time, double last_row) {
      return time - last_row >= gap;
    };
  }
}

BlockSetup Resolver::setup_for(std::int64_t block) const {
  BlockSetup setup = setup_source_(block);
  setup.block = block;
  setup.noise = noise_ ? &*noise_ : nullptr;
  if (noise_ && past_ != nullptr)
    setup.charge_offsets = draw_stationary_charges(*past_, linear_.tangent(), *noise_, block);
  return setup;
}

bool Resolver::has_flown(std::int64_t block) const {
  // Without noise or tolerances, every block is the pilot's.
  return !has_new_rows_ &&
         (level_.pilot_is_nominal ? !noise_ && !problem_.parameters_vary : block == 0);
}

bool Resolver::is_settled() const {
  // With a given bandwidth the steps may still change, but only for a measure or a resonance.
  return problem_.timing.fixed_step > 0 ||
         (!problem_.may_refine_grid() && problem_.analysed.empty() && !can_ring(problem_));
}

void Resolver::fly_pilot(const std::function<void(double)>& progress) {
  fly(level_, progress, host_.interrupt);
  base_.steps = level_.pilot.course.schedule.size();
}

void Resolver::fly(Level& level, const std::function<void(double)>& progress,
                   solver::Interrupt interrupt) {
  level.pilot_is_nominal = problem_.paths == 0 || problem_.kind != RunKind::paths ||
                           (!noise_ && !problem_.parameters_vary);
  if (!level.pilot_is_nominal) {
    level.pilot = run_pilot(problem_, setup_for(0), interrupt, progress);
    counters_ += level.pilot.record.counters;
  }
  // If all of its paths have failed, the noise-free run sets the course, and they are counted
  // later.
  level.pilot_is_nominal |= level.pilot.record.ending == Ending::failed;
  if (level.pilot_is_nominal)
    level.pilot = run_pilot(problem_, {problem_.circuit}, interrupt, progress);
}

bool Resolver::judge(Level& level, solver::Interrupt interrupt) {
  const Course& course = level.pilot.course;
  const bool has_finished = level.pilot.record.ending == Ending::finished;
  if (level.pilot_is_nominal) level.nominal = level.pilot.record;
  if (level.pilot_is_nominal &&
      (!has_finished || (!is_noisy() && !can_ring(problem_) && problem_.kind == RunKind::paths)))
    return has_finished;
  BlockSetup quiet{problem_.circuit};
  level.guide = follow_guide(problem_, course, quiet, has_finished ? interrupt : host_.interrupt);
  if (!level.pilot_is_nominal) level.nominal = level.guide.record;
  if (level.nominal.ending == Ending::finished) level.nominal.ending = level.pilot.record.ending;
  if (level.nominal.ending != Ending::finished || level.guide.record.ending != Ending::finished) {
    level.guide = {};
    return false;
  }

  const std::vector<Scatter> scatters = level.pilot_is_nominal || !noise_
                                            ? std::vector<Scatter>()
                                            : scatters_of(problem_, level.pilot, level.guide);
  if (is_noisy())
    level.assessment = assess(problem_, linear_, level.guide, scatters, host_.interrupt);
  const BlockSetup noisy{problem_.circuit, noise_ ? &*noise_ : nullptr};
  double parting = INFINITY;
  for (const Scatter& scatter : scatters)
    parting = std::min(parting, scatter.parting.value_or(INFINITY));
  if (level.assessment.is_unstable && std::isfinite(parting)) {
    quiet = noisy;
    quiet.noise_stop = parting;
    if (Guide kicked = follow_guide(problem_, course, quiet, host_.interrupt);
        kicked.record.ending == Ending::finished) {
      level.guide = std::move(kicked);
      level.assessment = assess(problem_, linear_, level.guide, scatters, host_.interrupt);
    }
  }

  Assessment& assessment = level.assessment;
  side_by_side({[&] {
                  assessment.swing =
                      swing_error(problem_, course, quiet, level.guide, host_.interrupt);
                },
                [&] {
                  if (noise_ && assessment.oscillation)
                    add_numerical_jitter(numerical_jitter(problem_, course, noisy, level.guide,
                                                          *assessment.oscillation, host_.interrupt),
                                         level.guide, assessment);
                }});
  return true;
}

bool Resolver::try_next(const Resolution& next, double expected_steps) {
  constexpr double steps_between_reports = 64;
  Level level{next};
  apply(next);
  std::atomic<bool> gives_up = false;
  double steps = 0;
  const auto watch = [&](double /*share*/) {
    steps += steps_between_reports;
    gives_up = host_.is_interrupted() || steps > most_steps_per_expected * expected_steps + 1e4;
  };
  fly(level, watch, &gives_up);
  const bool is_sound = level.pilot.record.ending == Ending::finished &&
                        level.pilot.record.failures.size() <= level_.pilot.record.failures.size() &&
                        level.pilot_is_nominal == level_.pilot_is_nominal;
  if (is_sound && judge(level, host_.interrupt) &&
      is_progress(level_.assessment, level.assessment)) {
    level_ = std::move(level);
    return true;
  }
  apply(level_.resolution);
  return false;
}

void Resolver::survey(solver::Interrupt interrupt) {
  if (!judge(level_, interrupt) || !level_.guide.trajectory) return;
  const Counters& spent = level_.pilot.record.counters;
  const double effort = std::max(
      spent.newton_iterations / (budgeted_iterations * std::max<double>(spent.steps, 1)), 1.0);
  const double most_steps =
      problem_.options.raise_fmax
          ? possible_steps(problem_)
          : std::max(affordable_steps(problem_) / effort, least_allowance * base_.steps);
  // The adjoint runs need nothing of the steps of a linear circuit but its swing.
  const bool is_exact = problem_.kind == RunKind::covariance && !problem_.has_dense_covariance &&
                        problem_.circuit->is_linear() &&
                        level_.assessment.swing.error > -tolerated_error;
  for (int round = 0;; ++round) {
    refinement_ = refine(problem_, level_.resolution, level_.pilot.course, level_.guide,
                         level_.assessment, most_steps);
    if (!refinement_.next || is_settled() || round == most_rounds || is_exact) break;
    const Resolution next = *refinement_.next;
    if (try_next(next, refinement_.next_steps)) continue;
    if (next.reltol == level_.resolution.reltol || host_.is_interrupted()) break;
    level_.resolution.may_tighten = false;  // shorter steps everywhere may still help
  }
  if (is_noisy() && host_.is_first_rank()) {
    const bool is_plain = noise_ && has_flown(0) && !problem_.parameters_vary && past_ == nullptr &&
                          level_.pilot.record.times == level_.nominal.times;
    rectified_ = rectified_signals(problem_, level_.pilot.course, level_.nominal,
                                   is_plain ? &level_.pilot.record : nullptr, interrupt);
  }
  if (problem_.wants_row && !is_settled()) choose_rows();
  // What has been judged so far may have been cut short, and a resumed run would choose otherwise.
  if (host_.is_interrupted() && !is_settled()) level_.nominal.ending = Ending::interrupted;
}

void Resolver::choose_rows() {
  Course& course = level_.pilot.course;
  auto rows = std::make_shared<const std::vector<double>>(
      rows_for(level_.guide, course, problem_.timing, 0.5 / base_.fmax));
  problem_.wants_row = [rows](double time, double /*last_row*/) {
    return std::ranges::binary_search(*rows, time);
  };
  course.stride = stride_for(problem_, std::ranges::count_if(*rows, [&](double time) {
                               return problem_.timing.is_stored(time);
                             }));
  course.settling.reset();
  has_new_rows_ = true;
  if (course.stride > 1 || !store_rows(problem_, level_.guide, *rows, level_.nominal))
    level_.nominal = run_block(problem_, course, {problem_.circuit}, host_.interrupt);
}

}  // namespace hiss::analysis
