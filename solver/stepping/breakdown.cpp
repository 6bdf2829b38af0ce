#include "solver/stepping/breakdown.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "mna/compiled/device.hpp"
#include "mna/linearisation.hpp"
#include "mna/topology.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"
#include "numeric/sparse_lu.hpp"

namespace hiss::solver {
namespace {

/// The matrix of a short step, with the rows of each constraint summed.
numeric::SparseMatrix constraint_matrix(const mna::LaneCircuit& circuit, int lane, double time,
                                        double step, std::span<const double> x) {
  using enum mna::Coupling::Kind;
  const std::vector<int>& group = circuit.structure.constraint_of;
  const auto own = [&](int row) { return group[row] == row ? 0 : row; };
  numeric::Triplets triplets;
  triplets.add(0, 0, 1);
  for (const mna::Coupling& term : mna::linearise(circuit.equations(lane), time, x).couplings) {
    if (term.kind == dc_aid || term.kind == delayed) continue;
    mna::stamp(triplets, {own(term.row.plus), own(term.row.minus)}, term.column,
               term.kind == charge ? term.value / step : term.value);
    if (term.kind != charge)
      mna::stamp(triplets, {group[term.row.plus], group[term.row.minus]}, term.column, term.value);
  }
  return triplets.matrix(circuit.size());
}

/// 0 if it is singular.
int determinant_sign(const numeric::SparseMatrix& matrix) {
  numeric::SparseLu lu(matrix.pattern);
  return lu.factor({matrix.values.data()}) ? lu.determinant_sign() : 0;
}

/// The direction in which the constraints hold the solution least, by inverse iteration. It is
/// scaled to move no control by more than a few percent. Empty if there is none.
std::vector<double> softest_direction(const mna::Equations& equations,
                                      const numeric::SparseMatrix& matrix,
                                      std::span<const double> x) {
  numeric::SparseLu lu(matrix.pattern);
  if (!lu.factor({matrix.values.data()})) return {};
  std::vector<double> direction(x.size());
  for (std::size_t k = 1; k < x.size(); ++k) direction[k] = std::sin(k * 1.0);
  lu.solve_transposed(direction);
  lu.solve(direction);
  double largest = 0;
  for (const auto& [element, control] : mna::nonlinear_controls(equations)) {
    const double reach = 0.03 * std::abs(x[control.plus] - x[control.minus]) + 1e-3;
    largest =
        std::max(largest, std::abs(direction[control.plus] - direction[control.minus]) / reach);
  }
  if (largest == 0) return {};
  for (double& part : direction) part /= largest;
  return direction;
}

/// Those whose controls move by a fair share of the most that any does.
std::vector<std::string> moving_elements(const mna::Equations& equations,
                                         std::span<const double> from, std::span<const double> to) {
  const auto travel = [&](const mna::NonlinearControl& one) {
    const auto [plus, minus] = one.control;
    return std::abs(to[plus] - from[plus] - to[minus] + from[minus]);
  };
  const std::vector<mna::NonlinearControl> controls = mna::nonlinear_controls(equations);
  double longest = 0;
  for (const auto& one : controls) longest = std::max(longest, travel(one));
  mna::ElementGroup elements;
  for (const auto& one : controls) {
    if (travel(one) >= 0.01 * longest) elements.push_back(one.element);
  }
  return mna::names_of(elements, equations);
}

std::string worst_place(const mna::Equations& equations, int unknown) {
  mna::ElementGroup elements;
  for (const auto& [element, control] : mna::nonlinear_controls(equations)) {
    if (unknown != 0 && (control.plus == unknown || control.minus == unknown))
      elements.push_back(element);
  }
  const std::string& name = equations.unknowns[unknown].name;
  if (elements.empty()) return name;
  return fmt::format("{}, which drives {}", name,
                     netlist::listed(mna::names_of(elements, equations), 3));
}

std::string cause_of(const mna::Equations& equations, const NewtonReport& report) {
  if (report.fault.device >= 0)
    return mna::text_of_fault(equations, report.fault.device, report.fault.number);
  return fmt::format(
      fmt::runtime(report.singular ? "the equations do not determine {}"
                                   : "Newton's method does not converge, worst at {}"),
      worst_place(equations, report.worst_unknown));
}

}  // namespace

std::vector<std::string> elements_at_fold(const mna::LaneCircuit& circuit, int lane, double time,
                                          double step, std::span<const double> from,
                                          std::span<const double> to) {
  if (circuit.controls.empty()) return {};
  const int sign = determinant_sign(constraint_matrix(circuit, lane, time, step, from));
  std::vector<double> x(from.size());
  for (const double share : {1.0, 0.5, 0.25, 0.75, 1.0 / 16, 1.0 / 64, 1.0 / 256, 1.0 / 4096}) {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = std::lerp(from[k], to[k], share);
    if (sign * determinant_sign(constraint_matrix(circuit, lane, time, step, x)) < 0)
      return moving_elements(circuit.equations(lane), from, to);
  }
  return {};
}

Failure explain_start(const mna::LaneCircuit& circuit, const NewtonReport& report, int lane) {
  const mna::Equations& equations = circuit.equations(lane);
  return {lane, 0, equations.unknowns[report.worst_unknown].name,
          "there is no starting point: " + cause_of(equations, report)};
}

Failure explain_stall(const mna::LaneCircuit& circuit, const History& history, const Stall& stall,
                      int lane) {
  const mna::Equations& equations = circuit.equations(lane);
  const std::string place = worst_place(equations, stall.unknown);
  const std::string pace = fmt::format("the run stalls, with steps of {}",
                                       netlist::engineering(stall.mean_step, "s", 2));
  std::string cause;
  switch (stall.cause) {
    case Stall::Cause::speed:
      cause =
          fmt::format("{}: it is too long for the pace of {}, and would pass the limit of {} steps",
                      pace, place, step_limit);
      break;
    case Stall::Cause::jumps:
      cause = fmt::format(
          "{}: the solution keeps jumping, most at {}; a real circuit has a hysteresis or a "
          "capacitance there",
          pace, place);
      break;
    case Stall::Cause::newton:
      cause = fmt::format("{}: Newton's method keeps failing, worst at {}", pace, place);
      break;
    case Stall::Cause::runaway:
      cause =
          fmt::format("the solution runs away: it has reached {:.2g}, and grows ever faster, at {}",
                      history.point.x[stall.unknown][lane], place);
  }
  return {lane, history.time, equations.unknowns[stall.unknown].name,
          fmt::format("at {} {}", netlist::engineering(history.time, "s", 6), cause)};
}

Failure explain_step(const mna::LaneCircuit& circuit, const History& history,
                     const NewtonReport& report, int lane) {
  const mna::Equations& equations = circuit.equations(lane);
  const std::string when = netlist::engineering(history.time, "s", 6);
  Failure failure{lane, history.time, equations.unknowns[report.worst_unknown].name,
                  fmt::format("at {} {}", when, cause_of(equations, report))};

  if (report.fault.device >= 0) return failure;
  constexpr double absurd_value = 1e30;
  if (std::abs(history.point.x[report.worst_unknown][lane]) > absurd_value)
    return explain_stall(circuit, history, {Stall::Cause::runaway, 0, report.worst_unknown}, lane);
  const double step = history.steps[0];
  const std::vector<double> here = lane_of(history.point.x, lane);
  const std::vector<double> direction = softest_direction(
      equations, constraint_matrix(circuit, lane, history.time, step, here), here);
  for (const double side : {1.0, -1.0}) {
    std::vector<double> beyond = here;
    for (std::size_t k = 0; k < direction.size(); ++k) beyond[k] += side * direction[k];
    const auto elements = elements_at_fold(circuit, lane, history.time, step, here, beyond);
    if (elements.empty()) continue;
    failure.reason = fmt::format(
        "the solution ends at an impasse point at {}: {} cannot be followed further along the "
        "characteristic of {}, "
        "and there is no other branch to jump to; a real circuit has a capacitance or an "
        "inductance there",
        when, failure.node, netlist::listed(elements));
  }
  return failure;
}

}  // namespace hiss::solver
