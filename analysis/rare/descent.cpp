#include "analysis/rare/descent.hpp"

namespace hiss::analysis {
namespace {

/// Of the reach: three rounds of sixteen lanes come this near.
constexpr double tip_resolution = 2.5e-4;
constexpr double usual_reach = 10;
constexpr int most_turns = 16;
/// A turn that could gain less than this of the distance squared is not made.
constexpr double least_gain_of_turn = 0.02;
constexpr double least_turn = 0.1;

}  // namespace

Descent::Descent(const Problem& problem, Resolver& resolver, const Decision& decision,
                 solver::Interrupt interrupt)
    : problem_(problem),
      resolver_(resolver),
      decision_(decision),
      interrupt_(interrupt),
      plan_(problem.noise_plan()) {}

std::vector<std::optional<Direction>> Descent::directions_of(
    const Guide& guide, std::span<const solver::Functional> functionals) const {
  std::vector<std::optional<Direction>> directions;
  for (noise::Loading& loading :
       loadings_of(problem_, resolver_.linear_circuit(), guide, functionals, interrupt_))
    directions.push_back(Direction::of(std::move(loading), plan_, problem_.timing.stop));
  return directions;
}

BlockSetup Descent::shifted_setup(std::span<const noise::Loading* const> shifts,
                                  std::span<const Push> pushes) {
  for (int lane = 0; lane < numeric::lane_count; ++lane)
    steering_.shifts.at(lane) = {shifts[pushes[lane].direction], pushes[lane].amount};
  return {.circuit = problem_.circuit, .noise = &plan_, .steering = &steering_};
}

Pusher Descent::pusher_for(std::span<const noise::Loading* const> shifts) {
  return [this, shifts](std::span<const Push> pushes) { return shifted_setup(shifts, pushes); };
}

std::vector<std::optional<Bracket>> Descent::tips_along(
    std::span<const noise::Loading* const> shifts, double reach, int tries, double width) {
  std::vector<double> amounts;
  for (int k = 1; k <= tries; ++k) amounts.push_back(reach * k / tries);
  std::vector<std::optional<Bracket>> brackets =
      decision_.first_tips(pusher_for(shifts), shifts.size(), amounts);
  decision_.narrow(pusher_for(shifts), brackets, width);
  return brackets;
}

std::optional<Bracket> Descent::tip_along(const noise::Loading& shift, double reach) {
  return tips_along(std::array{&shift}, reach, numeric::lane_count, tip_resolution * reach).front();
}

std::optional<Verge> Descent::verge_along(const noise::Loading& shift, Bracket bracket) {
  // Newton's error follows the spread of the lanes, so the boundary moves a little from block to
  // block.
  const std::array shifts{&shift};
  for (const double widening : {1, 5}) {
    const double half = widening * bracket.width() / 2;
    if (auto verge = decision_.verge(pusher_for(shifts), 0,
                                     {bracket.middle() - half, bracket.middle() + half}))
      return verge;
  }
  return std::nullopt;
}

std::optional<Direction> Descent::normal_at(const Verge& verge) const {
  std::optional<Direction> normal =
      std::move(directions_of(verge.guide, {&verge.functional, 1}).front());
  if (normal && verge.slope < 0) normal->scale(-1);
  return normal;
}

std::optional<Direction> Descent::normal_along(const noise::Loading& shift, double reach) {
  const std::optional<Bracket> bracket = tip_along(shift, reach);
  const std::optional<Verge> verge = bracket ? verge_along(shift, *bracket) : std::nullopt;
  return verge ? normal_at(*verge) : std::nullopt;
}

std::optional<Way> Descent::descend(Direction direction,
                                    const std::function<bool(const Way&)>& is_known) {
  std::optional<Bracket> first = tip_along(direction.shift, usual_reach);
  if (!first) first = tip_along(direction.shift, farthest_way);
  if (!first) return std::nullopt;
  Bracket bracket = *first;
  Way way{std::move(direction), bracket.middle(), problem_.timing.stop};
  double turn = 1;
  for (int count = 0; count < most_turns && !is_known(way); ++count) {
    const std::optional<Verge> verge = verge_along(way.direction.shift, bracket);
    const std::optional<Direction> normal = verge ? normal_at(*verge) : std::nullopt;
    if (!verge || !normal) break;
    way.time = verge->time();
    const double cosine = way.direction.cosine_with(*normal);
    if (way.distance * way.distance * (1 - cosine * cosine) < least_gain_of_turn) break;
    for (bool is_nearer = false; !is_nearer;) {
      if (turn < least_turn) return way;
      noise::Loading weights = way.direction.weights;
      weights.scale(1 - turn);
      weights.add(turn, normal->weights);
      std::optional<Direction> turned =
          Direction::of(std::move(weights), plan_, problem_.timing.stop);
      const std::optional<Bracket> own =
          turned ? tip_along(turned->shift, 1.01 * way.distance) : std::nullopt;
      is_nearer = own && own->past < bracket.before;
      if (turned && own && is_nearer) {
        bracket = *own;
        way = {std::move(*turned), bracket.middle(), way.time};
      }
      turn = is_nearer ? std::min(1.5 * turn, 1.0) : turn / 2;
    }
  }
  return way;
}

}  // namespace hiss::analysis
