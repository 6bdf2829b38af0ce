#include "analysis/rare/ways.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/resolution/targets.hpp"
#include "analysis/running/threads.hpp"

namespace hiss::analysis {
namespace {

/// A way counts if its distance squared is within this of the nearest's: a share of 1e-3 or so.
constexpr double counted_excess = 14;
/// Ways with a smaller gap are one.
constexpr double same_gap = 1;
/// One way serves for another of a smaller shortfall.
constexpr double served_shortfall = 4;
constexpr std::size_t most_margins = 16, most_times = 1024, most_ways = 1200;

constexpr int scout_blocks = 16;
/// Scouts are made so noisy that about this share of them tips the condition.
constexpr results::Interval scouts_tipped{0.04, 0.4};
constexpr int most_scout_tries = 6, most_descents = 48;
/// So many scouts in a row must lead to nothing new.
constexpr int quiet_descents = 4;
/// Once so many scouts have led to new ways, those of the next few are tried at all other times.
constexpr int least_news_for_delays = 2, most_delayed_ways = 4;

class WayFinder {
 public:
  WayFinder(const Problem& problem, const Resolver& resolver, const Decision& decision,
            Descent& descent, const Host& host)
      : problem_(problem),
        guide_(resolver.guide()),
        decision_(decision),
        descent_(descent),
        host_(host),
        view_(analysed_view(problem, guide_)),
        onset_(noise_onset(problem, resolver.pilot().course)),
        scout_plan_(problem.circuit->structure.processes, problem.band(), ~problem.seed,
                    problem.noise_scale, problem.timing.extra_points) {}

  Ways find() && {
    follow_margins();
    if (decision_.margins().has_extremes()) spread_over_time();
    if (nearest() > 1.5) follow_scouts();
    std::erase_if(ways_.found, [limit = reach()](const Way& way) { return way.distance > limit; });
    std::ranges::stable_sort(ways_.found, {}, &Way::distance);
    return std::move(ways_);
  }

 private:
  struct Scout {
    std::int64_t block = 0;
    int lane = 0;
    double explained = 0;  ///< how far it has come along some way, as a share of that
  };

  [[nodiscard]] double nearest() const {
    double least = INFINITY;
    for (const Way& way : ways_.found) least = std::min(least, way.distance);
    return least;
  }
  /// The greatest distance that counts.
  [[nodiscard]] double reach() const {
    return std::min(std::sqrt(nearest() * nearest() + counted_excess), farthest_way);
  }

  [[nodiscard]] bool is_known(const Way& way) const {
    return std::ranges::any_of(ways_.found,
                               [&](const Way& known) { return known.gap_to(way) < same_gap; });
  }
  [[nodiscard]] bool is_served(const Way& way) const {
    return std::ranges::any_of(
        ways_.found, [&](const Way& known) { return known.shortfall_of(way) < served_shortfall; });
  }

  [[nodiscard]] bool has_room() const {
    double bytes = 0;
    for (const Way& way : ways_.found) bytes += 3.0 * way.direction.shift.bytes();
    return ways_.found.size() < most_ways &&
           bytes < std::max(problem_.options.memory_budget, Options{}.memory_budget);
  }

  /// Keeps what a scout leads to, as far as no known way serves for it. Where the event has a ridge
  /// of ways, that is the start of the descent as well as its end. False if it leads nowhere.
  bool follow(const Scout& scout) {
    const noise::Loading own = noise::NoisePath(scout_plan_, scout.block)
                                   .values_of(scout.lane, onset_, problem_.timing.stop);
    std::optional<Direction> normal = descent_.normal_along(own, 1.01 * spread_);
    if (!normal) return false;
    std::optional<Way> start;
    std::optional<Way> end = descent_.descend(std::move(*normal), [&](const Way& way) {
      if (!start && way.distance <= reach()) start = way;
      return is_served(way);
    });
    if (!end) return false;
    if (start) start->time = end->time;
    for (std::optional<Way>* way : {&end, &start}) {
      if (*way && (*way)->distance <= reach() && !is_served(**way))
        ways_.found.push_back(std::move(**way));
    }
    return true;
  }

  /// The margins' functionals along the noise-free run, with their values.
  void add_margins(std::optional<double> time, std::vector<solver::Functional>& functionals,
                   results::Series& values) const {
    const std::vector<results::LinearPart> parts = decision_.margins().parts(view_, time);
    const results::Series own = decision_.margins().values(view_, time);
    for (std::size_t k = 0; k < std::min(parts.size(), most_margins); ++k) {
      functionals.push_back(parts[k].obstacle.empty() ? functional_of(parts[k], problem_)
                                                      : solver::Functional{});
      values.push_back(own[k]);
    }
  }

  /// Each towards 0 and away from it, which is the other side of an absolute value; and all
  /// together, for comparisons that must hold at once.
  void follow_margins() {
    std::vector<solver::Functional> functionals;
    results::Series values;
    add_margins(std::nullopt, functionals, values);
    std::vector<Direction> seeds;
    std::optional<noise::Loading> together;
    std::size_t k = 0;
    for (std::optional<Direction>& direction : descent_.directions_of(guide_, functionals)) {
      const double value = values[k++];
      if (!direction) continue;
      if (value > 0) direction->scale(-1);
      if (together) together->add(1, direction->weights);
      if (!together) together = direction->weights;
      seeds.push_back(*direction);
      seeds.emplace_back(std::move(*direction)).scale(-1);
    }
    if (together && seeds.size() > 2) {
      if (auto direction =
              Direction::of(std::move(*together), descent_.plan(), problem_.timing.stop))
        seeds.push_back(std::move(*direction));
    }
    for (Direction& seed : seeds) {
      std::optional<Way> way =
          descent_.descend(std::move(seed), [&](const Way& own) { return is_known(own); });
      if (way && way->distance <= reach() && !is_known(*way))
        ways_.found.push_back(std::move(*way));
    }
  }

  /// The times at which a margin that follows the time is not too far from 0.
  [[nodiscard]] results::Series promising_times() const {
    constexpr std::size_t most_looks = 8192;
    constexpr double widest_ratio = 2;
    results::Series times;
    std::vector<results::Series> values;
    for (std::size_t k = view_.time.size(), stride = k / most_looks + 1; k > stride; k -= stride) {
      times.push_back(view_.time[k - 1]);
      values.push_back(decision_.margins().values(view_, times.back()));
    }
    const results::Series least = decision_.margins().values(view_);
    results::Series promising;
    for (std::size_t row = 0; row < times.size(); ++row) {
      bool promises = false;
      for (std::size_t k = 0; k < least.size(); ++k)
        promises |= std::abs(values[row][k]) <= widest_ratio * std::abs(least[k]);
      if (promises && is_in_some_window(times[row])) promising.push_back(times[row]);
    }
    results::Series thinned;
    for (std::size_t k = 0; k < promising.size(); k += promising.size() / most_times + 1)
      thinned.push_back(promising[k]);
    return thinned;
  }

  [[nodiscard]] bool is_in_some_window(double time) const {
    using enum netlist::Measure::Kind;
    return std::ranges::any_of(problem_.netlist().measures, [&](const netlist::Measure& measure) {
      return (measure.kind == min || measure.kind == max) && time >= measure.from.value_or(0) &&
             time <= measure.to.value_or(INFINITY);
    });
  }

  /// These ways keep the directions that they have along the noise-free run.
  void spread_over_time() {
    const results::Series times = promising_times();
    for (std::size_t first = 0; first < times.size() && has_room() && !host_.is_interrupted();
         first += numeric::lane_count) {
      std::vector<solver::Functional> functionals;
      results::Series values, own_times;
      for (std::size_t k = first; k < std::min(first + numeric::lane_count, times.size()); ++k) {
        add_margins(times[k], functionals, values);
        own_times.resize(values.size(), times[k]);
      }
      std::vector<Way> candidates;
      std::vector<std::optional<Direction>> directions =
          descent_.directions_of(guide_, functionals);
      for (std::size_t k = 0; k < directions.size(); ++k) {
        std::optional<Direction>& direction = directions[k];
        if (!direction) continue;
        if (values[k] > 0) direction->scale(-1);
        Way way{std::move(*direction), std::min(nearest(), farthest_way / 3), own_times[k]};
        if (std::ranges::none_of(candidates,
                                 [&](const Way& other) { return other.gap_to(way) < same_gap; }))
          candidates.push_back(std::move(way));
      }
      // A two-sided limit has its other side opposite.
      for (std::size_t k = 0, count = candidates.size(); k < count; ++k)
        candidates.emplace_back(Way(candidates[k])).direction.scale(-1);
      const std::size_t known = ways_.found.size();
      keep_those_that_tip(std::move(candidates));
      ways_.is_spread |= ways_.found.size() > known;
    }
  }

  /// The same noise, so many intervals later; nothing if little of it then lies within the run.
  [[nodiscard]] std::optional<Way> delayed(const Way& way, std::int64_t intervals) const {
    const Timing& timing = problem_.timing;
    const auto first = static_cast<std::int64_t>(onset_ / timing.spacing) + 1;
    const auto last = static_cast<std::int64_t>(timing.stop / timing.spacing) - 1;
    const noise::Loading& own = way.direction.weights;
    noise::Loading weights(own.white.width(), own.gridded.width());
    weights.white = own.white.delayed(
        intervals, first + std::ssize(noise::points_of(timing.extra_points)), last);
    weights.gridded = own.gridded.delayed(intervals, first, last);
    if (dot(weights.white, weights.white) < dot(own.white, own.white) / 2) return std::nullopt;
    std::optional<Direction> direction =
        Direction::of(std::move(weights), descent_.plan(), timing.stop);
    if (!direction) return std::nullopt;
    return Way{std::move(*direction), way.distance,
               std::min(way.time + intervals * timing.spacing, timing.stop)};
  }

  /// A bit that flips, or a cycle that slips, may do so at any time.
  void spread_by_delay(const Way& way) {
    const auto count = static_cast<std::int64_t>(problem_.timing.stop / problem_.timing.spacing);
    const auto is_close = [&](std::int64_t intervals) {
      const std::optional<Way> other = delayed(way, -intervals);
      const std::optional<Way> later = delayed(way, intervals);
      return (other && way.gap_to(*other) < same_gap) || (later && way.gap_to(*later) < same_gap);
    };
    std::int64_t stride = count / most_times + 1;
    while (is_close(stride)) stride += 1 + stride / 4;
    std::vector<Way> candidates;
    for (std::int64_t delay = -count / stride * stride; delay <= count && has_room();
         delay += stride) {
      if (std::optional<Way> other = delayed(way, delay); other && !is_known(*other))
        candidates.push_back(std::move(*other));
      if (candidates.size() == numeric::lane_count)
        keep_those_that_tip(std::exchange(candidates, {}));
    }
    keep_those_that_tip(std::move(candidates));
  }

  void keep_those_that_tip(std::vector<Way> candidates) {
    constexpr double width = 0.1;
    std::vector<const noise::Loading*> shifts;
    shifts.reserve(candidates.size());
    for (const Way& way : candidates) shifts.push_back(&way.direction.shift);
    const std::vector<std::optional<Bracket>> tips = descent_.tips_along(shifts, reach(), 1, width);
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      candidates[k].distance = tips[k].value_or(Bracket{}).past;
      if (!tips[k] || is_known(candidates[k])) continue;
      ways_.found.push_back(std::move(candidates[k]));
    }
  }

  [[nodiscard]] std::vector<Scout> send_scouts(int blocks) {
    const noise::Steering steering{spread_};
    std::vector<Scout> scouts;
    in_order(blocks, [&](std::int64_t number) -> InTurn {
      const std::int64_t block = sent_blocks_ + number;
      const Lanes tipped = decision_.tipped({.circuit = problem_.circuit,
                                             .noise = &scout_plan_,
                                             .block = block,
                                             .steering = &steering});
      return [&, block, tipped] {
        for (int lane = 0; lane < numeric::lane_count; ++lane) {
          if (tipped[lane] == 1) scouts.push_back({block, lane});
        }
        return true;
      };
    });
    sent_blocks_ += blocks;
    return scouts;
  }

  void choose_spread() {
    constexpr int trial_blocks = 4;
    spread_ =
        std::isfinite(nearest()) ? std::max(nearest() / (ways_.is_spread ? 2.5 : 1.4), 1.0) : 3;
    double factor = 1.6;
    for (int count = 0, last_side = 0; count < most_scout_tries; ++count) {
      const double share =
          send_scouts(trial_blocks).size() / (1.0 * trial_blocks * numeric::lane_count);
      const int side = share < scouts_tipped.low                   ? 1
                       : share > scouts_tipped.high && spread_ > 1 ? -1
                                                                   : 0;
      if (side == 0 || spread_ * side > farthest_way / 2) break;
      if (side == -std::exchange(last_side, side)) factor = std::sqrt(factor);
      spread_ = std::max(spread_ * std::pow(factor, side), 1.0);
    }
  }

  void explain(std::vector<Scout>& scouts, std::span<const Way> ways) const {
    const noise::Steering steering{spread_};
    std::vector<const noise::Loading*> weights;
    for (const Way& way : ways) weights.push_back(&way.direction.weights);
    LaneVector values;
    std::int64_t block = -1;
    for (Scout& scout : scouts) {
      if (std::exchange(block, scout.block) != scout.block)
        values = noise::NoisePath(scout_plan_, block, &steering).weigh(weights, onset_);
      for (std::size_t k = 0; k < ways.size(); ++k)
        scout.explained = std::max(scout.explained, values[k][scout.lane] / ways[k].distance);
    }
  }

  /// The least explained come first. False if there are more than can be followed.
  bool follow_all(std::vector<Scout> scouts) {
    constexpr double well_explained = 0.97, hardly_explained = 0.5;
    explain(scouts, ways_.found);
    for (int quiet = 0; quiet < quiet_descents && !scouts.empty() && !host_.is_interrupted();) {
      const auto worst = std::ranges::min_element(scouts, {}, &Scout::explained);
      if (worst->explained > well_explained) break;
      if (++descents_ > most_descents || !has_room()) return false;
      const std::size_t known = ways_.found.size();
      lost_scouts_ += !follow(*worst) && worst->explained < hardly_explained ? 1 : 0;
      scouts.erase(worst);
      quiet = ways_.found.size() > known ? 0 : quiet + 1;
      if (quiet == 0 && ++news_ > least_news_for_delays &&
          news_ <= least_news_for_delays + most_delayed_ways)
        spread_by_delay(Way(ways_.found[known]));
      if (quiet == 0) explain(scouts, std::span(ways_.found).subspan(known));
    }
    return true;
  }

  /// Ways that a party of scouts has led to explain that party, so only a fresh one can tell
  /// whether they are all.
  void follow_scouts() {
    choose_spread();
    for (std::size_t known = SIZE_MAX; known != ways_.found.size();) {
      std::vector<Scout> scouts = send_scouts(scout_blocks);
      if (scouts.empty() && known == SIZE_MAX && !ways_.found.empty())
        ways_.doubt =
            "paths with far more noise do not bring it about, so hiss could not look for other "
            "ways to it";
      known = ways_.found.size();
      if (follow_all(std::move(scouts))) continue;
      ways_.doubt = fmt::format(
          "it comes about in more ways than the {} that hiss has followed, so it may be likelier",
          ways_.found.size());
      return;
    }
    if (lost_scouts_ > (ways_.found.empty() ? 0 : 1))
      ways_.doubt =
          "paths with more noise bring it about in a way that hiss could not follow, so it may be "
          "likelier";
  }

  const Problem& problem_;
  const Guide& guide_;
  const Decision& decision_;
  Descent& descent_;
  const Host& host_;
  results::PathView view_;
  double onset_;
  noise::NoisePlan scout_plan_;  ///< with random numbers of its own
  double spread_ = 1;
  std::int64_t sent_blocks_ = 0;
  int descents_ = 0, lost_scouts_ = 0, news_ = 0;
  Ways ways_;
};

}  // namespace

Ways find_ways(const Problem& problem, const Resolver& resolver, const Decision& decision,
               Descent& descent, const Host& host) {
  return WayFinder(problem, resolver, decision, descent, host).find();
}

}  // namespace hiss::analysis
