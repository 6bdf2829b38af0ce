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
  if (jumps_.size() > 0) {
    solver::Jumps::Reading now;
    jumps_.read(gap.time, x, now);
    const auto differs = [&](const Lanes& sides) { return sides[first_] != sides[second_]; };
    for (std::size_t k = 0; k < jumps_.size() && !gaps_.empty() && gap.argument.empty(); ++k) {
      if (!differs(now.sides[k]) || differs(last_.sides[k])) continue;
      gap.argument = jumps_.slopes(k, {gap.time, x});
      gap.argument_size = last_.arguments[k][second_] - last_.arguments[k][first_];
    }
    last_ = std::move(now);
  }
  gaps_.push_back(std::move(gap));
}

std::pair<solver::Functional, double> Parting::just_before() const {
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
  const auto sample_of = [&](mna::Pair pair, double weight) {
    return solver::Functional::Sample{before.time, pair, weight,
                                      problem_.diagnosis->degree(pair) == 0};
  };
  if (opening->argument.empty()) return {{{sample_of({before.unknown, 0}, 1)}}, before.size};
  solver::Functional functional;
  for (const auto& [unknowns, slope] : opening->argument)
    functional.samples.push_back(sample_of(unknowns, slope));
  return {functional, opening->argument_size};
}

}  // namespace hiss::analysis
