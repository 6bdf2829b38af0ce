#include "analysis/decision/parting.hpp"

#include <algorithm>

namespace hiss::analysis {
namespace {

/// Of the widest gap: up to here the circuit is linear in it.
constexpr double linear_share = 3e-3;
/// Of the longest step: a briefer gap comes from a jump that both lanes make.
constexpr double least_duration = 0.05;

}  // namespace

Parting::Parting(const Problem& problem, int first_lane, int second_lane)
    : problem_(problem), first_(first_lane), second_(second_lane), jumps_(*problem.circuit) {}

void Parting::record(const Stepper& stepper) {
  const LaneVector& x = stepper.history().point.x;
  Gap gap{stepper.time()};
  for (int k = 1; k < std::ssize(x); ++k) {
    const double size = x[k][second_] - x[k][first_];
    if (problem_.equations->unknowns[k].kind == mna::Unknown::Kind::voltage &&
        std::abs(size) > std::abs(gap.size))
      gap.unknown = k, gap.size = size;
  }
  if (jumps_.size() > 0) read_jumps(x, gap);
  gaps_.push_back(std::move(gap));
}

void Parting::read_jumps(const LaneVector& x, Gap& gap) {
  solver::Jumps::Reading now;
  jumps_.read(gap.time, x, now);
  const auto gap_in = [&](const Lanes& values) { return values[second_] - values[first_]; };
  for (std::size_t k = 0; k < jumps_.size(); ++k) {
    if (gap_in(now.sides[k]) == 0) continue;
    if (gap.fresh.slopes.empty() && !gaps_.empty() && gap_in(last_.sides[k]) == 0)
      gap.fresh = {jumps_.slopes(k, {gap.time, x}), gap_in(last_.arguments[k])};
    const Lanes& argument = now.arguments[k];
    const double level = jumps_.level(k, first_, now.sides[k][first_], now.sides[k][second_]);
    if (gap.straddling.slopes.empty() &&
        (argument[first_] - level) * (argument[second_] - level) <= 0 &&
        std::abs(gap_in(argument)) < linear_share * std::abs(gap.size))
      gap.straddling = {jumps_.slopes(k, {gap.time, x}), gap_in(argument)};
  }
  last_ = std::move(now);
}

std::pair<solver::Functional, double> Parting::sample_of(const Argument& argument,
                                                         double time) const {
  solver::Functional functional;
  for (const auto& [unknowns, slope] : argument.slopes)
    functional.samples.push_back(
        {time, unknowns, slope, problem_.diagnosis->degree(unknowns) == 0});
  return {functional, argument.gap};
}

std::pair<solver::Functional, double> Parting::just_before(double reading_time) const {
  const auto read =
      std::ranges::lower_bound(gaps_, reading_time - problem_.timing.resolution(), {}, &Gap::time);
  if (read != gaps_.end() && !read->straddling.slopes.empty())
    return sample_of(read->straddling, reading_time);

  const auto size_of = [](const Gap& gap) { return std::abs(gap.size); };
  const double limit = linear_share * size_of(std::ranges::max(gaps_, {}, size_of));
  const auto is_wide = [&](const Gap& gap) { return size_of(gap) > limit; };
  auto opening = std::ranges::find_if(gaps_, is_wide);
  while (opening != gaps_.end()) {
    const auto closing = std::find_if_not(opening, gaps_.end(), is_wide);
    const auto next = std::find_if(closing, gaps_.end(), is_wide);
    if (next == gaps_.end() ||
        closing->time - opening->time > least_duration * problem_.timing.longest_step)
      break;
    opening = next;
  }
  if (opening == gaps_.end() || opening == gaps_.begin()) return {};

  const Gap& before = *std::prev(opening);
  return sample_of(opening->fresh.slopes.empty() ? Argument{{{{before.unknown, 0}, 1}}, before.size}
                                                 : opening->fresh,
                   before.time);
}

}  // namespace hiss::analysis
