// The working parts of one block, which its operating point and its steps share.
#pragma once

#include <memory>

#include "solver/newton/newton.hpp"

namespace hiss::solver {

struct Engine {
  Engine(const mna::LaneCircuit& lane_circuit, SolverFactory factory)
      : circuit(lane_circuit),
        size(lane_circuit.size()),
        make_solver(std::move(factory)),
        assembly(lane_circuit),
        newton(assembly, counters),
        linear(make_solver(lane_circuit.structure.jacobian, SystemKind::step)),
        residual(size) {}

  /// Sets `residual`; see mna::Assembly::load.
  LaneMask load(Point& point, const LaneVector& previous, Iteration iteration,
                const LaneVector& known, const Point& origin,
                mna::Slopes slopes = mna::Slopes::taken) {
    const StageTimer timer(counters, Stage::devices);
    return assembly.load(point, previous, iteration, known, origin, residual, slopes);
  }

  /// Sets `residual` to f alone.
  LaneMask load(Point& point, const LaneVector& previous, Iteration iteration) {
    vectors.clear(size, residual.data());
    return load(point, previous, iteration, residual, point);
  }

  /// update = J^-1 residual. A Jacobian that has not changed is not factored again.
  NonlinearSystem::Trouble solve_linear(LaneMask limited, LaneVector& update) {
    const StageTimer timer(counters, Stage::lu);
    if (assembly.jacobian_version() != factored_version) {
      singular_lanes = linear->factor(assembly.jacobian());
      factored_version = assembly.jacobian_version();
    }
    if (singular_lanes != numeric::all_lanes) linear->solve(residual.data(), update.data());
    return {limited, singular_lanes, singular_lanes != 0 ? linear->singular_unknown() : 0,
            residual.data()};
  }

  const mna::LaneCircuit& circuit;
  int size;
  SolverFactory make_solver;
  numeric::VectorKernels vectors = numeric::kernels<numeric::VectorKernels>();
  Counters counters;
  mna::Assembly assembly;
  Newton newton;
  std::unique_ptr<LinearSolver> linear;
  std::int64_t factored_version = -1;
  LaneMask singular_lanes = 0;
  LaneVector residual;
};

}  // namespace hiss::solver
