#include "analysis/linear_noise/tangent_step.hpp"

#include "solver/adjoint/tangent.hpp"

namespace hiss::analysis {

TangentStep tangent_of(const Stepper& stepper, const Engine& engine,
                       std::span<const double> intensities, double scale) {
  const double length = stepper.history().steps[0];
  TangentStep step{stepper.time() - length,
                   length,
                   stepper.formula().rate,
                   stepper.formula().memory,
                   {},
                   std::vector<double>(engine.circuit.structure.jacobian.entry_count()),
                   lane_of(engine.assembly.nonlinear_capacitance(), 0)};
  solver::column_amplitudes(engine.circuit, intensities,
                            lane_of(stepper.history().point.intensities, 0), scale,
                            step.amplitudes);
  const numeric::Values jacobian = engine.assembly.jacobian();
  for (std::size_t slot = 0; slot < step.jacobian.size(); ++slot)
    step.jacobian[slot] = jacobian.at(slot, 0);
  return step;
}

}  // namespace hiss::analysis
