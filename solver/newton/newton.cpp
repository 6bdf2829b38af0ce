#include "solver/newton/newton.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace hiss::solver {
namespace {

constexpr double share_of_noise = 0.005;
constexpr double negligible_residual = 1e-21;  // A or V

/// An iteration that is still going after these counts is held up by rounding or by a jump in some
/// law, and has to make do with less.
struct Slack {
  int from_iteration;
  double relative, absolute;
};
constexpr Slack slacks[] = {{12, 1e-4, 1e-6}, {5, 1e-7, 1e-9}, {1, 1e-10, 0}};
/// From here on it is enough that the voltages across the devices have settled, or that no residual
/// is more than rounding.
constexpr int first_lenient_iteration = 3;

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
    LaneMask unsettled = verdict.failed & ~trouble.limited & ~abandoned_;
    if (unsettled != 0 && report.iterations > first_lenient_iteration &&
        trouble.residual != nullptr)
      unsettled &= ~lanes_at_rounding(unsettled, trouble.residual);
    report.failed = (unsettled | trouble.limited) & ~abandoned_;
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
  NewtonTest test{static_cast<int>(first_updates_.size()),
                  assembly_.circuit().controls.data(),
                  update_.data(),
                  point.x.data(),
                  first_updates_.data(),
                  limits.lanes_differ_by_noise && iteration == 1,
                  limits.lanes_differ_by_noise ? share_of_noise : 0,
                  std::max(limits.floor, slack.absolute),
                  slack.relative,
                  slack.absolute};
  NewtonVerdict verdict = kernels_.test(test);
  if (verdict.failed != 0 && iteration >= first_lenient_iteration) {
    const std::vector<mna::LaneCircuit::Control>& differences = assembly_.circuit().differences;
    no_first_updates_.resize(differences.size());
    test.count = static_cast<int>(differences.size());
    test.controls = differences.data();
    test.first_updates = no_first_updates_.data();
    verdict.failed &= kernels_.test(test).failed;
  }
  if (!gauge_ || !limits.lanes_differ_by_noise || is_limited) return verdict;
  if (iteration == 1 && verdict.failed != 0 && gauge_->excuses(test)) verdict.failed = 0;
  if (iteration == 2) gauge_->learn(test);
  return verdict;
}

/// Those in which each |r| is a few roundings of |J| |x|. However large their update is, as behind
/// a gain of millions, the iterate solves equations that differ from the true ones by rounding
/// alone.
LaneMask Newton::lanes_at_rounding(LaneMask lanes, const Lanes* residual) const {
  constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
  const numeric::SparsePattern& pattern = assembly_.circuit().structure.jacobian;
  assembly_.jacobian().visit([&](const auto* jacobian) {
    for (int row = 1; row < pattern.size() && lanes != 0; ++row) {
      if (assembly_.circuit().structure.tie_current[row] != 0) continue;
      Lanes terms{};
      for (int slot = pattern.starts()[row]; slot < pattern.starts()[row + 1]; ++slot) {
        const Lanes& x = iterate_[pattern.columns()[slot]];
        for (int lane = 0; lane < numeric::lane_count; ++lane)
          terms[lane] += std::abs(numeric::in_lane(jacobian[slot], lane) * x[lane]);
      }
      for (int lane = 0; lane < numeric::lane_count; ++lane) {
        if (std::abs(residual[row][lane]) > rounding * terms[lane] + negligible_residual)
          lanes &= ~(1U << lane);
      }
    }
  });
  return lanes;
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
