#include "analysis/constraint/constraints.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analysis/constraint/feedback.hpp"
#include "analysis/constraint/gain.hpp"
#include "analysis/constraint/review.hpp"
#include "analysis/constraint/shared_noise.hpp"
#include "analysis/constraint/survey.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis::constraint {
namespace {

/// The least gain that hiss chooses, times the stop time. It pulls back what rounding has let go.
constexpr double least_gain_per_run = 10;
/// Over the least gain that keeps paths off the barrier. The control then has a finite variance and
/// a finite fourth moment.
constexpr double barrier_margin = 6;
/// A start within this share of epsilon, or of the noise's spread, is on the constraint.
constexpr double negligible_start = 1e-3;
/// Of the gain times the spacing of the noise grid; at this, BDF2 loses 4% of the variance.
constexpr double most_gain_per_interval = 0.5;

class Planner {
 public:
  Planner(const Problem& open, netlist::Diagnostics& diagnostics)
      : open_(open), cards_(open.netlist().constraints), diagnostics_(diagnostics) {}

  /// The noise-free solution hardly depends on the feedback, so a first one serves to find it.
  std::vector<ConstraintPlan> make_plans(const Host& host) {
    review_cards(open_.netlist(), diagnostics_);
    std::vector<Feedback> trials;
    trials.reserve(cards_.size());
    for (const netlist::Constraint& card : cards_)
      trials.push_back({card.gain.value_or(least_gain())});
    try {
      netlist::Netlist scratch = open_.netlist();
      const std::vector<Motion> motions = close_loops(scratch, trials, setting_at(0));
      for (std::size_t k = 0; k < cards_.size(); ++k) {
        try {
          review_motion(open_, cards_[k], motions[k]);
        } catch (const NotExplicit& reason) {
          throw CardFault(reason, k);
        }
        trials[k].cancelled = cancelled_processes(open_, cards_[k], motions[k], diagnostics_);
      }
      const std::vector<Survey> surveys =
          survey(closed(trials, 0), motions, trials, host, diagnostics_);
      std::vector<ConstraintPlan> plans;
      for (std::size_t k = 0; k < cards_.size(); ++k)
        plans.push_back(plan_for(cards_[k], surveys[k], motions[k], trials[k].cancelled));
      return plans;
    } catch (const CardFault& fault) {
      refuse(diagnostics_,
             fmt::format("the constraint is outside the explicit form dx = f(x, u) dt + s(x) dB, "
                         "g(x, t) = 0: {}",
                         fault.what()),
             cards_[fault.card].position);
    }
  }

  [[nodiscard]] Problem closed(std::vector<Feedback> feedbacks, double noise_scale) const {
    Options options = open_.options;
    options.rewrite = [earlier = options.rewrite, feedbacks = std::move(feedbacks),
                       setting = setting_at(noise_scale)](netlist::Netlist& netlist) {
      if (earlier) earlier(netlist);
      close_loops(netlist, feedbacks, setting);
    };
    options.amend = link_shared_noise;
    for (const netlist::Constraint& card : cards_) {
      if (options.probes.empty()) break;
      std::ranges::copy(signals_for(card, open_.netlist()), std::back_inserter(options.probes));
    }
    Problem problem = prepare(open_.deck, options, diagnostics_);
    problem.has_default_probes = open_.has_default_probes;
    return problem;
  }

 private:
  [[nodiscard]] double least_gain() const { return least_gain_per_run / open_.timing.stop; }

  [[nodiscard]] Setting setting_at(double noise_scale) const {
    const Options& options = open_.options;
    return {open_.build.time_scale, options.noise_on, options.noise_off, noise_scale,
            options.noise_start};
  }

  ConstraintPlan plan_for(const netlist::Constraint& card, const Survey& found,
                          const Motion& motion, const std::vector<std::size_t>& cancelled) {
    ConstraintPlan plan{card, card.method == "bounded"};
    plan.cancelled = cancelled;
    plan.intensity = found.intensity * open_.noise_scale * open_.noise_scale;
    for (const Motion::Process& process : motion.processes) {
      if (plan.intensity > 0 && found.moving_sources.contains(process.source))
        plan.left_noise.push_back(process.element);
    }
    review_posedness(plan);
    const double epsilon = card.epsilon.value_or(0);
    const double duration = open_.timing.stop - open_.timing.noise_start;
    if (plan.is_bounded) {
      const double least = least_barrier_gain(plan.intensity, epsilon);
      plan.gain = card.gain.value_or(std::max(barrier_margin * least, least_gain()));
      plan.promise = 0;
      if (plan.gain < least) {
        refuse(diagnostics_,
               fmt::format("with a gain below {:.4g}, paths reach the bound, where the control is "
                           "infinite; raise the gain, or leave it out",
                           least),
               card.position);
      }
    } else {
      const double needed =
          card.alpha ? gain_for_probability(*card.alpha, plan.intensity, epsilon, duration) : 0;
      plan.gain = card.gain.value_or(std::max(needed, least_gain()));
      if (card.epsilon) plan.promise = escape_bound(plan.gain, plan.intensity, epsilon, duration);
    }
    review_start(plan, found.start);
    review_bandwidth(plan);
    return plan;
  }

  void review_posedness(const ConstraintPlan& plan) {
    const netlist::Constraint& card = plan.card;
    if (plan.intensity == 0) {
      return diagnostics_.note(
          card.position,
          plan.cancelled.empty()
              ? "no noise moves the expression itself, so the control can hold it at 0"
              : "the controls cancel the noise in the expression, so the problem has index 2; the "
                "steps alone move it off 0");
    }
    const std::string problem = fmt::format(
        "the constraint is ill-posed: noise moves the expression itself, and {} only "
        "its rate, so no control holds it at 0. The controls are too few for that: it takes {}, "
        "with one more to "
        "cancel each noise source of {}",
        card.source, plan.needed_controls(), netlist::listed(plan.left_noise));
    if (!plan.is_bounded && !card.alpha && !card.gain) {
      refuse(diagnostics_,
             problem +
                 ". Choose an approximation: epsilon= with alpha=, or gain=, for a mean of 0; "
                 "or method=bounded epsilon= for a bound on every path",
             card.position);
    }
    diagnostics_.note(card.position,
                      fmt::format("{}. As it is, this one holds {}", problem,
                                  plan.is_bounded ? "every path within epsilon" : "its mean at 0"));
  }

  void review_start(ConstraintPlan& plan, double start) {
    const netlist::Constraint& card = plan.card;
    const double spread = card.epsilon.value_or(std::sqrt(plan.intensity / (2 * plan.gain)));
    if (std::abs(start) <= std::max(negligible_start * spread, open_.tolerances.current)) return;
    if (plan.is_bounded && std::abs(start) >= spread) {
      refuse(diagnostics_,
             fmt::format("the expression starts at {:.4g}, which is not within epsilon", start),
             card.position);
    }
    if (!plan.is_bounded) plan.promise.reset();
    diagnostics_.warning(card.position,
                         fmt::format("the expression starts at {:.4g}, not at 0, and its mean gets "
                                     "there with a time constant of {}{}",
                                     start, netlist::engineering(1 / plan.gain, "s"),
                                     card.alpha ? "; alpha holds only for a start at 0" : ""));
  }

  void review_bandwidth(const ConstraintPlan& plan) {
    if (plan.intensity == 0 || open_.paths == 0 || open_.options.raise_fmax ||
        plan.gain * open_.timing.spacing <= most_gain_per_interval)
      return;
    diagnostics_.warning(
        plan.card.position,
        fmt::format("a gain of {:.4g} is too fast for the noise grid, so the paths keep closer to "
                    "the constraint than under white noise; use {} or more",
                    plan.gain,
                    open_.spelt("fmax", netlist::spice_number(
                                            1.05 * plan.gain / most_gain_per_interval / 2, 2))));
  }

  const Problem& open_;
  const std::vector<netlist::Constraint>& cards_;
  netlist::Diagnostics& diagnostics_;
};

}  // namespace
}  // namespace hiss::analysis::constraint

namespace hiss::analysis {

std::vector<ConstraintPlan> impose_constraints(Problem& problem, const Host& host,
                                               netlist::Diagnostics& diagnostics) {
  if (problem.netlist().constraints.empty()) return {};
  constraint::Planner planner(problem, diagnostics);
  std::vector<ConstraintPlan> plans = planner.make_plans(host);
  std::vector<constraint::Feedback> feedbacks;
  feedbacks.reserve(plans.size());
  for (const ConstraintPlan& plan : plans)
    feedbacks.push_back({plan.gain, plan.is_bounded, plan.cancelled});

  const Variation variation = problem.options.variation;
  const bool is_noisy =
      problem.paths > 0 && (variation == Variation::nominal || variation == Variation::sampling);
  problem = planner.closed(std::move(feedbacks), is_noisy ? problem.noise_scale : 0);
  return plans;
}

}  // namespace hiss::analysis
