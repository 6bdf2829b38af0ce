// The loops that factor and solve in lanes, by a plan.
#pragma once

#include <span>

#include "numeric/instruction_set.hpp"
#include "solver/linear/linear_solver.hpp"
#include "solver/linear/lu_plan.hpp"

namespace hiss::solver {

struct LuKernels {
  /// Each returns the lanes in which a pivot has decayed.
  LaneMask (*factor_varied)(const LuPlan& plan, const Lanes* matrix, Lanes* work, Lanes* factors);
  LaneMask (*factor_shared)(const LuPlan& plan, const double* matrix, double* work,
                            double* factors);
  void (*solve)(const LuPlan& plan, numeric::Values matrix, numeric::Values factors,
                const Lanes* side, Lanes* x, double bound);
  /// It uses up `side`.
  void (*solve_transposed)(const LuPlan& plan, numeric::Values matrix, numeric::Values factors,
                           Lanes* side, Lanes* x);
  template <numeric::InstructionSet Set>
  static LuKernels compiled_for();
};

}  // namespace hiss::solver
