// The values of a block's equations, laid out on their structure for the kernels. They do not
// change during a run, and blocks whose parameters do not vary share them.
#pragma once

#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "mna/lanes/compiled_kernels.hpp"
#include "mna/lanes/structure.hpp"
#include "numeric/vector_kernels.hpp"

namespace hiss::mna {

/// A constant matrix.
struct LinearOperator {
  const OperatorShape& shape;
  numeric::Coefficients values;

  [[nodiscard]] numeric::SparseView view() const { return {&shape.pattern, values.values()}; }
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
  /// All the equations must have that structure; see `same_structure`.
  LaneCircuit(std::shared_ptr<const Structure> layout, LaneEquations lane_equations);
  /// With a structure of its own.
  LaneCircuit(const LaneEquations& lane_equations, std::span<const Pair> observed,
              ParallelNoise parallel_noise = ParallelNoise::merged);

  [[nodiscard]] const Equations& equations(int lane = 0) const { return *lanes[varied ? lane : 0]; }
  [[nodiscard]] int size() const { return structure.size; }
  [[nodiscard]] int distinct_lanes() const { return varied ? numeric::lane_count : 1; }
  /// If so, one Newton iteration solves it, or nothing does.
  [[nodiscard]] bool is_linear() const {
    return structure.jacobian_is_constant && controls.empty();
  }

  /// Of one group of the structure.
  struct DeviceValues {
    std::vector<DeviceSeat> seats;  ///< for each member
    LaneVector constants;
    compiler::LaneCode code;  ///< if they are compiled
  };

  /// An unknown, or the voltage of a junction, that nonlinear terms depend on.
  struct Control {
    Pair value;
    double curvature = 0;  ///< 1/V; above the onset. Below it, that of a depletion charge: 1
    double jumpiness = 0;  ///< 1 if no curvature bounds some term, else 0
    double onset = -std::numeric_limits<double>::infinity();
  };

  std::shared_ptr<const Structure> shared_structure;
  const Structure& structure;
  LaneEquations lanes;
  bool varied = false;
  AssemblyKernels kernels = numeric::kernels<AssemblyKernels>();
  CompiledKernels compiled_kernels = numeric::kernels<CompiledKernels>();

  LinearOperator conductance, capacitance, at_dc, shunts, lags, pins, guesses,
      stand_ins;                   ///< see LinearTerms
  numeric::Coefficients currents;  ///< see Structure::currents
  std::vector<DeviceValues> devices;
  std::vector<numeric::Coefficients> behaviour_constants;
  std::vector<Control> controls;
  /// The same by the voltages across terminals, which are more than the nodes. They settle also
  /// where rounding shakes a whole group of nodes.
  std::vector<Control> differences;
  numeric::Coefficients noise_constants;  ///< of each column; see NoiseBatch::fixed

 private:
  [[nodiscard]] LinearOperator operator_of(LinearTerms terms) const;
  [[nodiscard]] numeric::Coefficients values_of_currents() const;
  [[nodiscard]] DeviceValues values_of(const Structure::DeviceGroup& group) const;
  [[nodiscard]] numeric::Coefficients constants_of_behaviour(std::size_t number) const;
};

}  // namespace hiss::mna
