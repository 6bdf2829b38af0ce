#include "analysis/decision/decision.hpp"

#include <algorithm>

#include "analysis/decision/parting.hpp"
#include "analysis/resolution/targets.hpp"
#include "analysis/running/lane_path.hpp"

namespace hiss::analysis {
namespace {

/// At a verge, lane 0 is in the middle, and the others ascend evenly across it.
constexpr int lowest_lane = 1, highest_lane = numeric::lane_count - 1;
/// Over the lanes, a smooth margin takes no step that is further than this from the mean one.
constexpr double largest_unevenness = 0.1;

}  // namespace

double Verge::time() const {
  double latest = 0;
  for (const solver::Functional::Sample& sample : functional.samples)
    latest = std::max(latest, sample.time);
  for (const solver::Functional::Window& window : functional.windows)
    latest = std::max(latest, window.to);
  return latest;
}

Decision::Decision(const Problem& problem, const Course& course, std::size_t measure, bool usual,
                   solver::Interrupt interrupt)
    : problem_(problem),
      without_rows_(with_end_rows_only(problem)),
      course_{course.schedule, course.step_control},
      times_(analysed_times(problem, course)),
      measure_(measure),
      usual_(usual),
      interrupt_(interrupt),
      margins_(problem.netlist().measures, measure, problem.analysed_signals()) {}

Lanes Decision::tipped_in(const BlockRecord& record) const {
  Lanes outcomes = numeric::broadcast(NAN);
  for (int lane = 0; lane < numeric::lane_count && record.ending == Ending::finished; ++lane) {
    if (!numeric::has_lane(record.sound_lanes(), lane)) continue;
    const double value =
        measures_on(problem_, LanePath(problem_, times_, record, lane).view())[measure_];
    if (!std::isnan(value)) outcomes[lane] = (value != 0) != usual_ ? 1 : 0;
  }
  return outcomes;
}

Lanes Decision::tipped(const BlockSetup& setup) const {
  return tipped_in(run_block(without_rows_, course_, setup, interrupt_));
}

std::vector<bool> Decision::tipped_by(const Pusher& pusher, std::span<const Push> pushes) const {
  std::vector<bool> outcomes;
  for (std::size_t first = 0; first < pushes.size(); first += numeric::lane_count) {
    std::vector<Push> own(pushes.begin() + first,
                          pushes.begin() + std::min(first + numeric::lane_count, pushes.size()));
    own.resize(numeric::lane_count, own.back());
    for (const double outcome : tipped(pusher(own)).lane) outcomes.push_back(outcome == 1);
  }
  return outcomes;
}

std::vector<std::optional<Bracket>> Decision::first_tips(const Pusher& pusher,
                                                         std::size_t directions,
                                                         std::span<const double> amounts) const {
  std::vector<Push> pushes;
  for (std::size_t direction = 0; direction < directions; ++direction) {
    for (const double amount : amounts) pushes.push_back({direction, amount});
  }
  const std::vector<bool> outcomes = tipped_by(pusher, pushes);
  std::vector<std::optional<Bracket>> brackets(directions);
  for (std::size_t k = pushes.size(); k-- > 0;) {
    if (outcomes[k])
      brackets[pushes[k].direction] = {k % amounts.size() == 0 ? 0 : pushes[k - 1].amount,
                                       pushes[k].amount};
  }
  return brackets;
}

void Decision::narrow(const Pusher& pusher, std::span<std::optional<Bracket>> brackets,
                      double width) const {
  const auto is_wide = [&](const std::optional<Bracket>& one) {
    return one && one->width() > std::max(width, 1e-13 * std::abs(one->past));
  };
  while (const auto count = std::ranges::count_if(brackets, is_wide)) {
    const int cuts = std::max<int>(numeric::lane_count / count, 1);
    std::vector<Push> pushes;
    for (std::size_t direction = 0; direction < brackets.size(); ++direction) {
      const Bracket bracket = brackets[direction].value_or(Bracket{});
      for (int k = 1; k <= cuts && is_wide(brackets[direction]); ++k)
        pushes.push_back({direction, std::lerp(bracket.before, bracket.past, k / (cuts + 1.0))});
    }
    const std::vector<bool> outcomes = tipped_by(pusher, pushes);
    for (std::size_t k = 0; k < pushes.size(); ++k) {
      std::optional<Bracket>& bracket = brackets[pushes[k].direction];
      if (bracket && pushes[k].amount < bracket->past)
        (outcomes[k] ? bracket->past : bracket->before) = pushes[k].amount;
    }
  }
}

std::optional<Verge> Decision::verge(const Pusher& pusher, std::size_t direction,
                                     Bracket bracket) const {
  const double span = 3 * bracket.width();
  std::vector<Push> pushes(numeric::lane_count, {direction, bracket.middle()});
  for (int lane = lowest_lane; lane <= highest_lane; ++lane)
    pushes[lane].amount += span * ((lane - lowest_lane + 0.0) / (highest_lane - lowest_lane) - 0.5);

  Verge verge;
  std::vector<mna::Pair> pairs;
  for (const Probe& probe : problem_.analysed) {
    verge.guide.signals.push_back(&probe);
    pairs.push_back(probe.unknowns);
  }
  verge.guide.trajectory = std::make_unique<solver::Trajectory>(
      *problem_.circuit, std::move(pairs),
      std::max(problem_.options.memory_budget, Options{}.memory_budget));
  Parting parting(problem_, lowest_lane, highest_lane);
  BlockSetup setup = pusher(pushes);
  if (setup.noise != nullptr) verge.guide.kicked_until = problem_.timing.stop;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    verge.guide.trajectory->record(stepper);
    parting.record(stepper);
  };
  const BlockRecord record = run_block(without_rows_, course_, setup, interrupt_);
  const Lanes outcomes = tipped_in(record);
  if (outcomes[lowest_lane] != 0 || outcomes[highest_lane] != 1) return std::nullopt;

  verge.is_margin = take_margin(record, verge);
  if (!verge.is_margin)
    std::tie(verge.functional, verge.slope) = parting.just_before(reading_time(verge.guide));
  verge.slope /= span;
  if (verge.slope == 0) return std::nullopt;
  return verge;
}

double Decision::reading_time(const Guide& guide) const {
  double latest = 0;
  for (const results::LinearPart& part : margins_.parts(analysed_view(problem_, guide))) {
    for (const results::LinearPart::Sample& sample : part.samples)
      latest = std::max(latest, sample.time);
  }
  return latest > 0 ? latest : problem_.timing.stop;
}

/// It leaves the change across the lanes in the slope.
bool Decision::take_margin(const BlockRecord& record, Verge& verge) const {
  std::vector<results::Series> values(numeric::lane_count);
  for (int lane = lowest_lane; lane <= highest_lane; ++lane)
    values[lane] = margins_.values(LanePath(problem_, times_, record, lane).view());
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    const double change = values[highest_lane][k] - values[lowest_lane][k];
    bool is_smooth = values[highest_lane][k] * values[lowest_lane][k] < 0;
    for (int lane = lowest_lane; lane < highest_lane; ++lane) {
      const double step = (values[lane + 1][k] - values[lane][k]) * (highest_lane - lowest_lane);
      is_smooth &= std::abs(step / change - 1) < largest_unevenness;
    }
    if (!is_smooth) continue;
    const results::LinearPart part = margins_.parts(analysed_view(problem_, verge.guide))[k];
    if (!part.obstacle.empty()) continue;
    verge.functional = functional_of(part, problem_);
    verge.slope = change;
    return true;
  }
  return false;
}

}  // namespace hiss::analysis
