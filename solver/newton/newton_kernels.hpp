// The loop that judges Newton's updates in lanes.
#pragma once

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::solver {

using numeric::LaneMask;
using numeric::Lanes;

/// What the lanes' first updates of one control were like.
struct FirstUpdate {
  double spread = 0;     ///< how far they lay apart: a measure of the noise
  double size = 0;       ///< the largest
  double curvature = 0;  ///< the largest that any of them met
};

/// An update d of a control leaves an error of about (curvature |d| + jumpiness) |d|. That passes
/// if it is within `share` of the control's spread, plus `floor`; or if |d| is within the slack.
struct NewtonTest {
  int count = 0;
  const mna::LaneCircuit::Control* controls = nullptr;
  const Lanes* update = nullptr;
  const Lanes* x = nullptr;
  FirstUpdate* first_updates = nullptr;  ///< for each control
  bool measures_first_updates = false;
  double share = 0, floor = 0;
  double relative_slack = 0, absolute_slack = 0;
};

struct NewtonVerdict {
  LaneMask failed = 0;
  double largest_update = 0;
};

/// Two vectors, to be compared in some unknowns.
struct Drift {
  int size = 0;
  const int* unknowns = nullptr;
  const Lanes *x = nullptr, *reference = nullptr;
};

/// A difference, over the lanes' standard deviation in the reference. Each is that of the worst
/// unknown.
struct RelativeError {
  double whole = 0;  ///< as a root mean square
  double gain = 0;   ///< the part that follows the reference
};

struct NewtonKernels {
  NewtonVerdict (*test)(const NewtonTest& test);
  bool (*is_within)(const Drift& drift, const double* reach);
  /// For each unknown, the largest difference in any lane.
  void (*measure)(const Drift& drift, double* largest);
  RelativeError (*relative_error)(const Drift& drift);

  template <numeric::InstructionSet Set>
  static NewtonKernels compiled_for();
};

}  // namespace hiss::solver
