// The solver's loops in lanes: LU by a plan, and Newton's test.
#pragma once

#include <span>

#include "mna/lanes/lane_circuit.hpp"
#include "solver/linear/linear_solver.hpp"
#include "solver/linear/lu_plan.hpp"

namespace hiss::solver {

/// An update d of a control leaves an error of about (curvature |d| + jumpiness) |d|. That passes
/// if it is within `share` of the control's spread, plus `floor`; or if |d| is within the slack.
struct NewtonTest {
  int count = 0;
  const mna::LaneCircuit::Control* controls = nullptr;
  const Lanes* update = nullptr;
  const Lanes* x = nullptr;
  /// For each control, how far the lanes' first updates lay apart: a measure of the noise.
  double* spreads = nullptr;
  bool measure_spreads = false;
  double share = 0, floor = 0;
  double relative_slack = 0, absolute_slack = 0;
};

struct NewtonVerdict {
  LaneMask failed = 0;
  double largest_update = 0;
};

/// Entry `from` of one array goes to entry `to` of another.
struct Move {
  int from = 0, to = 0;
};

struct SolverKernels {
  /// Each returns the lanes in which a pivot has decayed.
  LaneMask (*factor_varied)(const LuPlan& plan, const Lanes* matrix, Lanes* work, Lanes* factors);
  LaneMask (*factor_shared)(const LuPlan& plan, const double* matrix, double* work,
                            double* factors);
  void (*solve)(const LuPlan& plan, numeric::Values matrix, numeric::Values factors,
                const Lanes* side, Lanes* x, double bound);
  NewtonVerdict (*test)(const NewtonTest& test);
  /// Adds `factor` times each moved entry.
  void (*add_moved)(std::span<const Move> moves, numeric::Values from, double factor, Lanes* to);

  template <numeric::InstructionSet Set>
  static SolverKernels compiled_for();
};

}  // namespace hiss::solver
