#include "solver/newton/newton.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace hiss::solver {
namespace {

constexpr double share_of_noise = 0.005;

/// An iteration that is still going after these counts is held up by rounding or by a jump in some
/// law, and has to make do with less.
struct Slack {
  int from_iteration;
  double relative, absolute;
};
constexpr Slack slacks[] = {{12, 1e-4, 1e-6}, {5, 1e-7, 1e-9}, {1, 1e-10, 0}};

}  // namespace

Newton::Newton(mna::Assembly& assembly, Counters& counters)
    : assembly_(assembly),
      counters_(counters),
      iterate_(assembly.circuit().size()),
      update_(assembly.circuit().size()),
      first_updates_(assembly.circuit().controls.size()) {
  for (const mna::Structure::DeviceGroup& group : assembly.circuit().structure.devices) {
    if (group.kernel) gauge_.emplace();
  }
}

NewtonReport Newton::solve(NonlinearSystem& system, Point& point, const LaneVector& previous,
                           Iteration first, const NewtonLimits& limits) {
  NewtonReport report;
  assembly_.tie(point.x);
  while (report.iterations < limits.most_iterations) {
    const bool is_first = ++report.iterations == 1;
    ++counters_.newton_iterations;
    const auto trouble = system.find_update(point, is_first ? previous : iterate_,
                                            is_first ? first : Iteration::later, update_);
    if (const LaneMask singular = trouble.singular & ~abandoned_; singular != 0) {
      return {singular,
              true,
              report.iterations,
              0,
              trouble.singular_unknown,
              false,
              assembly_.fault(std::countr_zero(singular))};
    }
    if (abandoned_ != 0) numeric::copy_lane(update_, leader_, abandoned_);

    std::swap(iterate_, point.x);
    report.failed = vectors_.subtract(static_cast<int>(update_.size()), iterate_.data(),
                                      update_.data(), point.x.data());
    if (report.failed != 0) break;

    const NewtonVerdict verdict = judge(point, report.iterations, trouble.limited != 0, limits);
    if (is_first) report.first_update = verdict.largest_update;
    report.failed = (verdict.failed | trouble.limited) & ~abandoned_;
    if (report.converged() && report.iterations >= limits.least_iterations) {
      assembly_.follow(point, update_);
      report.is_loose = report.iterations == slacks[0].from_iteration;
      return report;
    }
  }
  report.worst_unknown = worst_unknown(report.failed);
  if (!report.converged()) report.fault = assembly_.fault(std::countr_zero(report.failed));
  return report;
}

NewtonVerdict Newton::judge(const Point& point, int iteration, bool is_limited,
                            const NewtonLimits& limits) {
  const Slack& slack = *std::ranges::find_if(
      slacks, [&](const Slack& one) { return iteration >= one.from_iteration; });
  const NewtonTest test{static_cast<int>(first_updates_.size()),
                        assembly_.circuit().controls.data(),
                        update_.data(),
                        point.x.data(),
                        first_updates_.data(),
                        limits.lanes_differ_by_noise && iteration == 1,
                        limits.lanes_differ_by_noise ? share_of_noise : 0,
                        limits.floor,
                        slack.relative,
                        slack.absolute};
  NewtonVerdict verdict = kernels_.test(test);
  if (!gauge_ || !limits.lanes_differ_by_noise || is_limited) return verdict;
  if (iteration == 1 && verdict.failed != 0 && gauge_->excuses(test)) verdict.failed = 0;
  if (iteration == 2) gauge_->learn(test);
  return verdict;
}

int Newton::worst_unknown(LaneMask failed) const {
  const int lane = std::countr_zero(failed);
  int worst = 0;
  const auto consider = [&](int unknown) {
    if (unknown == 0 || std::isnan(update_[worst][lane])) return;
    if (worst == 0 || !(std::abs(update_[unknown][lane]) <= std::abs(update_[worst][lane])))
      worst = unknown;
  };
  for (const auto& control : assembly_.circuit().controls) {
    consider(control.value.plus);
    consider(control.value.minus);
  }
  if (worst == 0) {
    for (int unknown = 1; unknown < std::ssize(update_); ++unknown) consider(unknown);
  }
  return worst;
}

}  // namespace hiss::solver
