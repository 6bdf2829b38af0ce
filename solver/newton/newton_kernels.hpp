// The loop that judges Newton's updates in lanes.
#pragma once

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::solver {

using numeric::LaneMask;
using numeric::Lanes;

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

struct NewtonKernels {
  NewtonVerdict (*test)(const NewtonTest& test);

  template <numeric::InstructionSet Set>
  static NewtonKernels compiled_for();
};

}  // namespace hiss::solver
