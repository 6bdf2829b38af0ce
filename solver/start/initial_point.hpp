// The solution at time 0: the operating point, or under uic the given charges, made consistent.
#pragma once

#include "solver/newton/engine.hpp"

namespace hiss::solver {

struct InitialPoint {
  Point point;
  NewtonReport report;
  bool is_cold = false;  ///< logic has no operating point, so it starts as under uic
};

/// Solves f(0, x) = 0 with the nodes of .ic held. If Newton's method fails, it tries gmin stepping,
/// bounded updates, source stepping and pseudo-transient continuation, in that order.
InitialPoint operating_point(Engine& engine);

/// The given values fix the charges only, and the constraints then fix the rest (Cong and The,
/// equation 29). `step` is a typical time step.
InitialPoint initial_point(Engine& engine, bool use_initial_conditions, double step);

/// Adds to the charges of a solution at time 0, and solves the constraints again. The first row of
/// a group whose charges cancel is not read.
NewtonReport move_charges(Engine& engine, const LaneVector& offsets, double step, Point& point);

}  // namespace hiss::solver
