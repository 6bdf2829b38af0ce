// The solver's words that every analysis uses.
#pragma once

#include "solver/block/block.hpp"

namespace hiss::analysis {

using mna::Iteration;
using mna::Point;
using numeric::LaneMask;
using numeric::Lanes;
using numeric::LaneVector;

using solver::BlockRecord;
using solver::BlockSetup;
using solver::Counters;
using solver::Course;
using solver::Ending;
using solver::Engine;
using solver::Failure;
using solver::FrozenSystem;
using solver::LaneLu;
using solver::LinearSolver;
using solver::make_lane_lu;
using solver::Method;
using solver::PilotRun;
using solver::Probe;
using solver::SolverFactory;
using solver::Stepper;
using solver::SystemKind;
using solver::Timing;

}  // namespace hiss::analysis
