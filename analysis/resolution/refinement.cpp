#include "analysis/resolution/refinement.hpp"

#include <algorithm>

#include "analysis/resolution/local_grid.hpp"

namespace hiss::analysis {
namespace {

using Kind = Target::Kind;

/// An error above the first is mended, with the aim of the second. The estimate itself is good to
/// about the rest of the tolerated error.
constexpr double mended_error = 0.75 * tolerated_error, aimed_error = 0.35 * tolerated_error;
/// Of a variance: what averaging may lose where bandwidth is all that matters.
constexpr double aimed_loss = 3e-3;
/// A grid that falls short of what is needed by more than this is not worth its cost.
constexpr double worthwhile_shortfall = 5;
constexpr double ruling_direct_share = 0.1;
constexpr double tightening = 20;
constexpr double least_reltol = 1e-9;
/// Even steps are as short as all but this share of the adaptive ones.
constexpr double share_of_shorter_steps = 0.25;
/// They may take so many times as many. Past that, adaptive steps at a tighter tolerance serve
/// better.
constexpr double most_even_per_adaptive = 8;

class Refiner {
 public:
  Refiner(const Problem& problem, const Resolution& current, const Course& course,
          const Guide& guide, const Assessment& assessment, double most_steps)
      : problem_(problem),
        timing_(problem.timing),
        current_(current),
        course_(course),
        guide_(guide),
        assessment_(assessment),
        most_steps_(most_steps),
        next_(current),
        even_steps_(timing_.stop / timing_.longest_step),
        own_steps_(std::max(0.0, course.schedule.size() - even_steps_ -
                                     noise::points_of(timing_.extra_points).size())) {}

  Refinement plan() && {
    for (const Judgement& judgement : assessment_.judgements) {
      if (std::abs(judgement.error) > mended_error) take(judgement);
    }
    if (assessment_.swing.error < -mended_error) ask_all(division_for_swing(), true);
    if (needs_better_steps_) improve_steps();
    const double needed = std::max({for_curves_, for_numbers_, for_local_});
    Refinement refinement{.needed_steps = steps_at(needed),
                          .needed_divisor = current_.divisor * needed};

    const double affordable = std::max((most_steps_ - own_steps_) / even_steps_, 1.0);
    double division = std::max(for_curves_, for_numbers_);
    if (division > affordable) division = std::min(for_numbers_, affordable);
    // A part of the way is worth a run only if it is a good part.
    if (division < for_numbers_ &&
        (division < 1.3 || for_numbers_ > worthwhile_shortfall * division))
      division = next_.has_even_steps && !current_.has_even_steps ? for_even_steps_ : 1;
    if (steps_at(division) > most_steps_) next_.reltol = current_.reltol;
    next_.divisor = std::max(
        current_.divisor, (division >= affordable ? std::floor(current_.divisor * division)
                                                  : std::ceil(current_.divisor * division - 1e-6)));
    division = next_.divisor / current_.divisor;
    const bool has_new_points = problem_.may_refine_grid() && place_points(division);

    if (has_new_points || next_.divisor != current_.divisor || next_.reltol != current_.reltol ||
        next_.has_even_steps != current_.has_even_steps)
      refinement.next = next_;
    refinement.next_steps = steps_at(division) + noise::points_of(next_.extra_points).size();
    return refinement;
  }

 private:
  [[nodiscard]] double steps_at(double division) const {
    const double own =
        next_.has_even_steps ? 0 : own_steps_ * std::cbrt(current_.reltol / next_.reltol);
    return even_steps_ * division + own;
  }

  /// The loss that should leave the aimed error, if the error goes about as the loss does.
  [[nodiscard]] double allowed_loss(const Judgement& judgement) const {
    const double loss = judgement.loss_on(timing_);
    if (std::abs(judgement.error) <= mended_error) return 1.2 * loss;
    const double ratio = std::max(1 + judgement.error, 1e-3);
    const double excess = std::max(ratio, 1 / ratio) - 1;
    const double power = problem_.method == Method::euler    ? 1.8
                         : judgement.cause == Cause::damping ? 0.7
                                                             : 1;
    // An error of the steps says little of how much shorter they must be.
    const double least_share = judgement.cause == Cause::steps ? 0.15 : 0;
    const double scaled = loss * std::max(std::pow(aimed_error / excess, power), least_share);
    return judgement.cause == Cause::bandwidth && loss > 0.1 ? aimed_loss : scaled;
  }

  /// By how much an even grid must be finer.
  [[nodiscard]] double division_for(const Judgement& judgement) const {
    const double allowed = allowed_loss(judgement);
    double division = 1.25;
    if (!(allowed > 0)) return 2;  // no white noise reaches it
    const auto loss_at = [&] {
      return judgement.loss([&](double) { return timing_.spacing / division; });
    };
    while (division < 1e12 && loss_at() > allowed) division *= 1.1;
    return division;
  }

  [[nodiscard]] double division_for_swing() const {
    const double lost = -std::log1p(assessment_.swing.error);
    return std::max(std::pow(lost / aimed_error, problem_.method == Method::euler ? 1 : 0.4), 1.25);
  }

  /// White noise that stands in a signal must have one bandwidth throughout. And an oscillation
  /// must not start just where the steps become short enough for it.
  [[nodiscard]] bool allows_points() const {
    const bool is_corrected = problem_.method != Method::euler && !problem_.has_lines();
    return problem_.may_refine_grid() && !assessment_.oscillation &&
           !assessment_.hides_instability &&
           (is_corrected || std::ranges::none_of(problem_.probes, &Probe::is_direct)) &&
           !reads_direct_instants();
  }

  [[nodiscard]] bool reads_direct_instants() const {
    using enum netlist::Measure::Kind;
    const auto is_mean = [](const netlist::Measure& measure) {
      return measure.kind == average || measure.kind == integral || measure.kind == param;
    };
    return std::ranges::any_of(problem_.analysed, &Probe::is_direct) &&
           !(problem_.options.jitter.empty() && !problem_.options.strobe &&
             std::ranges::all_of(problem_.netlist().measures, is_mean));
  }

  [[nodiscard]] bool is_local(const Judgement& judgement) const {
    if (!judgement.target.is_local || !allows_points()) return false;
    // The fine part of the grid is about fifteen of its shortest intervals long.
    const double spacing = timing_.spacing / division_for(judgement);
    return judgement.target.drift < spacing || std::abs(judgement.error) <= mended_error;
  }

  void ask_all(double division, bool is_essential) {
    double& asked = is_essential ? for_numbers_ : for_curves_;
    asked = std::max(asked, division);
  }

  /// White noise that stands in a signal grows with the bandwidth. If there would be much of it,
  /// the sigma has no value for a finer grid to close in on.
  [[nodiscard]] bool is_ruled_by_white_noise(const Judgement& judgement) const {
    if (judgement.target.kind < Kind::probe || problem_.options.raise_fmax) return false;
    const auto is_ruled = [](const Judgement& one, double division) {
      return one.direct * division > ruling_direct_share * (one.direct * division + one.truth);
    };
    if (is_local(judgement)) return is_ruled(judgement, 1);
    const double division = division_for(judgement);
    return std::ranges::any_of(assessment_.judgements, [&](const Judgement& one) {
      return one.target.kind >= Kind::probe && one.target.index == judgement.target.index &&
             is_ruled(one, division);
    });
  }

  void take(const Judgement& judgement) {
    const Kind kind = judgement.target.kind;
    const bool has_own_steps = !current_.has_even_steps && own_steps_ > 0.02 * even_steps_;
    if (is_ruled_by_white_noise(judgement) ||
        (!problem_.may_refine_grid() &&
         (judgement.cause == Cause::bandwidth || kind >= Kind::phase))) {
      for_local_ = std::max(for_local_, division_for(judgement));
    } else if (judgement.cause == Cause::steps && has_own_steps && !problem_.options.reltol &&
               current_.reltol > least_reltol && current_.may_tighten) {
      needs_better_steps_ = true;
    } else if (is_local(judgement)) {
      for_local_ = std::max(for_local_, division_for(judgement));
      needs_points_ = true;
    } else {
      ask_all(division_for(judgement), kind != Kind::curve);
      needs_anchors_ = true;
    }
  }

  void improve_steps() {
    if (assessment_.oscillation && guide_.trajectory->crossings().empty()) {
      std::vector<double> lengths;
      const solver::Schedule& schedule = course_.schedule;
      for (std::size_t k = schedule.size() / 2; k < schedule.size(); ++k)
        lengths.push_back(schedule[k].end - schedule[k - 1].end);
      const auto short_one =
          lengths.begin() + static_cast<std::ptrdiff_t>(share_of_shorter_steps * lengths.size());
      std::ranges::nth_element(lengths, short_one);
      const double division = timing_.longest_step / *short_one;
      if (even_steps_ * division <=
          std::min(most_even_per_adaptive * schedule.size(), most_steps_)) {
        next_.has_even_steps = true;
        for_even_steps_ = division;
        return ask_all(division, true);
      }
    }
    next_.reltol = std::max(current_.reltol / tightening, least_reltol);
  }

  /// Instants at which the noise that matters begins or ends.
  [[nodiscard]] std::vector<double> anchors() const {
    const solver::Trajectory& path = *guide_.trajectory;
    std::vector<double> times{timing_.stop, timing_.noise_start};
    for (const solver::Trajectory::Crossing& crossing : path.crossings())
      times.push_back(path.times()[crossing.node - 1]);
    for (const Judgement& judgement : assessment_.judgements) {
      if (!judgement.target.is_local) continue;
      const solver::Functional& functional = judgement.target.parts.front();
      for (const auto& sample : functional.samples) times.push_back(sample.time);
      for (const auto& window : functional.windows)
        times.insert(times.end(), {window.from, window.to});
    }
    return times;
  }

  /// True if they are worth another run.
  bool place_points(double division) {
    if (!allows_points() ||
        !(needs_points_ || needs_anchors_ || (current_.extra_points && division > 1)))
      return false;
    const double spacing = timing_.spacing / division;
    const double least_length = 4 * timing_.resolution();
    const double room = most_steps_ - steps_at(division);
    std::vector<FineStretch> fine;
    double slack = 1;
    for (; slack < 1e6; slack *= 2) {
      fine.clear();
      for (const Judgement& judgement : assessment_.judgements) {
        if (!is_local(judgement)) continue;
        const auto own =
            fine_stretches(judgement, slack * allowed_loss(judgement), spacing, least_length);
        fine.insert(fine.end(), own.begin(), own.end());
      }
      if (point_count(fine, spacing) <= room) break;
    }
    if (slack >= 1e6) fine.clear();
    std::vector<double> points = points_for(std::move(fine), anchors(), spacing, least_length);
    const double before = noise::points_of(current_.extra_points).size();
    const bool is_better =
        (needs_points_ && slack == 1 && !points.empty()) ||
        (before == 0 ? !points.empty() : needs_points_ && points.size() > 1.3 * before);
    if (is_better || division > 1)
      next_.extra_points = std::make_shared<const std::vector<double>>(std::move(points));
    return is_better;
  }

  const Problem& problem_;
  const Timing& timing_;
  const Resolution& current_;
  const Course& course_;
  const Guide& guide_;
  const Assessment& assessment_;
  double most_steps_;
  Resolution next_;
  double even_steps_, own_steps_;  ///< those of the grid, and those that step control has added

  /// Divisions of the present spacing: that sigma between the named times asks for, that other
  /// numbers cannot do without, and that would replace the extra points.
  double for_curves_ = 1, for_numbers_ = 1, for_local_ = 1, for_even_steps_ = 1;
  bool needs_better_steps_ = false, needs_points_ = false, needs_anchors_ = false;
};

}  // namespace

Refinement refine(const Problem& problem, const Resolution& current, const Course& course,
                  const Guide& guide, const Assessment& assessment, double most_steps) {
  return Refiner(problem, current, course, guide, assessment, most_steps).plan();
}

}  // namespace hiss::analysis
