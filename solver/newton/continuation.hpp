// Ways to a solution that Newton's method does not reach by itself.
#pragma once

#include <functional>
#include <vector>

#include "solver/newton/engine.hpp"

namespace hiss::solver {

/// Runs Newton's method from the point, with some terms added to f.
using Attempt = std::function<NewtonReport(Point& point, std::vector<mna::ExtraTerm> terms)>;

/// Follows a solution while a parameter goes from 0, where `point` solves the problem, to 1.
bool follow_homotopy(const std::function<NewtonReport(Point&, double parameter)>& attempt,
                     Point& point);

/// Pseudo-transient continuation. It gives each node a capacitance and each dependent voltage
/// source a lag, and takes ever longer steps in that made-up time, until the circuit has settled as
/// a real one would. So it crosses to another branch where the present one ends.
bool relax(const mna::LaneCircuit& circuit, const Attempt& attempt, Point& point);

}  // namespace hiss::solver
