#include "solver/newton/continuation.hpp"

#include <algorithm>

namespace hiss::solver {
namespace {

constexpr int most_attempts = 400;
constexpr int easy_iterations = 6;

}  // namespace

bool follow_homotopy(const std::function<NewtonReport(Point&, double)>& attempt, Point& point) {
  double reached = 0;
  double stride = 0.05;
  for (int count = 0; count < most_attempts && stride > 1e-5; ++count) {
    const double next = std::min(reached + stride, 1.0);
    Point trial = point;
    const NewtonReport report = attempt(trial, next);
    if (!report.converged()) {
      stride /= 4;
      continue;
    }
    point = std::move(trial);
    reached = next;
    if (reached == 1) return true;
    if (report.iterations <= 2 * easy_iterations) stride = std::min(1.5 * stride, 0.1);
  }
  return false;
}

bool relax(const mna::LaneCircuit& circuit, const Attempt& attempt, Point& point) {
  constexpr double shunt_per_lag = 1e-3;  // S
  constexpr double strongest = 1e12;
  constexpr double weakest = 1e-10;
  double damping = 1e3;  // the made-up time constant over the step
  for (int count = 0; count < most_attempts && damping < strongest; ++count) {
    Point trial = point;
    const bool is_plain = damping < weakest;
    std::vector<mna::ExtraTerm> terms;
    if (!is_plain) {
      terms = {{&circuit.shunts, damping * shunt_per_lag, point.x.data()},
               {&circuit.lags, damping, point.x.data()}};
    }
    const NewtonReport report = attempt(trial, std::move(terms));
    if (!report.converged()) {
      damping *= 8;
      continue;
    }
    point = std::move(trial);
    if (is_plain) return true;
    damping /= report.iterations <= easy_iterations ? 3 : 1.4;
  }
  return false;
}

}  // namespace hiss::solver
