// The equations of a block, laid out for the kernels: patterns, slots and coefficients. It does not
// change during a run, and blocks whose parameters do not vary share one.
#pragma once

#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "mna/lanes/assembly_kernels.hpp"
#include "numeric/vector_kernels.hpp"

namespace hiss::mna {

/// A constant matrix whose entries all lie within the Jacobian's pattern.
struct LinearOperator {
  numeric::SparsePattern pattern;
  numeric::Coefficients values;
  std::vector<int> jacobian_slots;

  [[nodiscard]] numeric::SparseView view() const { return {&pattern, values.values()}; }
};

/// The pair's value in each lane.
inline Lanes across(const LaneVector& x, Pair pair) {
  Lanes value;
  for (int lane = 0; lane < numeric::lane_count; ++lane)
    value[lane] = x[pair.plus][lane] - x[pair.minus][lane];
  return value;
}

/// One set of equations for all lanes, or one for each lane.
using LaneEquations = std::vector<std::shared_ptr<const Equations>>;

struct LaneCircuit {
  /// `observed` are the signals that will be read from solutions.
  LaneCircuit(LaneEquations lane_equations, std::span<const Pair> observed,
              bool merges_noise = true);

  [[nodiscard]] const Equations& equations(int lane = 0) const { return *lanes[varied ? lane : 0]; }
  [[nodiscard]] int size() const { return equations().size(); }
  [[nodiscard]] int distinct_lanes() const { return varied ? numeric::lane_count : 1; }
  /// If so, one Newton iteration solves it, or nothing does.
  [[nodiscard]] bool is_linear() const { return jacobian_is_constant && controls.empty(); }

  /// A node that a grounded source holds. Newton starts it at its exact value, so devices need no
  /// derivatives by it; and its row, which only gives the source's current, is left empty unless
  /// something reads that current.
  struct Tie {
    int node = 0;
    int drive = 0;
    double sign = 1;
  };

  struct DeviceGroup {
    int type = 0;
    int count = 0;
    std::vector<int> wiring;
    LaneVector constants;
  };

  struct BehaviourWiring {
    std::vector<int> wiring;
    numeric::Coefficients constants;
  };

  /// An unknown, or the voltage of a junction, that nonlinear terms depend on.
  struct Control {
    Pair value;
    double curvature = 0;  ///< 1/V; above the onset. Below it, that of a depletion charge: 1
    double jumpiness = 0;  ///< 1 if no curvature bounds some term, else 0
    double onset = -std::numeric_limits<double>::infinity();
  };

  LaneEquations lanes;
  bool varied = false;
  AssemblyKernels kernels = numeric::kernels<AssemblyKernels>();

  std::vector<Tie> ties;
  std::vector<int> row_of;  ///< where a term of each row goes: there, or to 0
  numeric::SparsePattern jacobian;
  numeric::SparsePattern nonlinear_capacitance;
  bool has_nonlinear_charge = false;
  bool jacobian_is_constant = false;

  LinearOperator conductance, capacitance;
  LinearOperator at_dc;   ///< what the operating point adds: aids, and lines without their delay
  LinearOperator shunts;  ///< 1 S from each node to ground
  LinearOperator lags;    ///< the output voltage of each dependent source, in its own row
  LinearOperator pins, guesses;  ///< 1 S at each preset unknown

  std::vector<DeviceGroup> devices;
  std::vector<BehaviourWiring> behaviours;
  std::vector<Control> controls;

  std::vector<NoiseColumn> noise;  ///< the white ones first
  std::vector<noise::Process> processes;
  numeric::Coefficients noise_constants;
  int white_count = 0;
  int intensity_count = 0;

  /// Rows whose charges add up to nothing form a group, and their sum is a constraint. This is each
  /// row's group, named by its first row; 0 for a row whose charges reach ground or a tie.
  std::vector<int> constraint_of;
};

}  // namespace hiss::mna
