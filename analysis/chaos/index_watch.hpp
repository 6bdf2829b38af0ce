// Whether the coupled system has kept the index of the circuit (Pulch, section 3). Its algebraic
// Jacobian can be singular although the circuit's is regular for almost all parameters.
#pragma once

#include "analysis/chaos/coupled_solver.hpp"
#include "analysis/setup/solver_names.hpp"
#include "solver/newton/frozen_system.hpp"

namespace hiss::analysis::chaos {

class IndexWatch {
 public:
  /// `step` is a typical time step.
  IndexWatch(const mna::LaneCircuit& circuit, const NodalBasis& basis, double step);
  IndexWatch(const IndexWatch&) = delete;
  IndexWatch& operator=(const IndexWatch&) = delete;

  /// Whether the coupled system has a higher index at time 0 than the circuit at some node.
  [[nodiscard]] bool starts_singular(const LaneVector& x) const;

  /// Whether the determinant has become 0 or changed its sign since the last call.
  bool has_crossed(double time, const LaneVector& x);

 private:
  [[nodiscard]] std::vector<double> growth_with(const SolverFactory& factory,
                                                const LaneVector& x) const;

  const NodalBasis& basis_;
  double step_;
  const CoupledSolver* solver_ = nullptr;  ///< of `frozen_`
  Engine engine_;
  FrozenSystem frozen_;
  int sign_ = 0;
};

SolverFactory coupled_solvers(const NodalBasis& basis);

}  // namespace hiss::analysis::chaos
