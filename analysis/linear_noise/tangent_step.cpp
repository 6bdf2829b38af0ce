#include "analysis/linear_noise/tangent_step.hpp"

#include <cmath>

namespace hiss::analysis {

namespace {

std::vector<double> amplitudes_of(const mna::LaneCircuit& circuit, std::span<const double> start,
                                  const LaneVector& end, double scale) {
  std::vector<double> amplitudes(circuit.structure.noise.size());
  for (std::size_t k = 0; k < amplitudes.size(); ++k) {
    const mna::NoiseColumn& column = circuit.structure.noise[k];
    double amplitude = circuit.noise_constants.values().at(k, 0);
    if (column.strength == mna::NoiseSource::Strength::density)
      amplitude = std::sqrt(
          std::abs(amplitude + mna::density_over_step(start[column.slot], end[column.slot][0])));
    if (column.strength == mna::NoiseSource::Strength::amplitude) amplitude = start[column.slot];
    amplitudes[k] = scale * amplitude;
  }
  return amplitudes;
}

}  // namespace

double ColouredTerm::correlation(double earlier, double later) const {
  if (earlier < delay) return 0;
  const double periods =
      std::floor((later - delay) / period) - std::floor((earlier - delay) / period);
  return periods == 0 ? 1 : periods == 1 ? pole : std::pow(pole, periods);
}

std::vector<ColouredTerm> coloured_terms(const mna::LaneCircuit& circuit, const noise::Band& band) {
  std::vector<ColouredTerm> terms;
  for (int column = circuit.structure.white_count; column < std::ssize(circuit.structure.processes);
       ++column) {
    const noise::Process& process = circuit.structure.processes[column];
    if (const auto* flicker = std::get_if<noise::Flicker>(&process)) {
      for (const noise::Relaxation& one : noise::flicker_relaxations(*flicker, band)) {
        terms.push_back({column, one.sigma * one.sigma, one.pole, band.spacing});
      }
    } else if (const auto* trap = std::get_if<noise::Telegraph>(&process)) {
      terms.push_back(
          {column, trap->variance(), std::exp(-trap->rate() * band.spacing), band.spacing});
    } else if (const auto* held = std::get_if<noise::Held>(&process)) {
      terms.push_back({column, held->variance(), 0, held->period, held->delay});
    }
  }
  return terms;
}

TangentStep tangent_of(const Stepper& stepper, const Engine& engine,
                       std::span<const double> intensities, double scale) {
  const double length = stepper.history().steps[0];
  TangentStep step{
      stepper.time() - length,
      length,
      stepper.formula().rate,
      stepper.formula().memory,
      amplitudes_of(engine.circuit, intensities, stepper.history().point.intensities, scale),
      std::vector<double>(engine.circuit.structure.jacobian.entry_count()),
      lane_of(engine.assembly.nonlinear_capacitance(), 0)};
  const numeric::Values jacobian = engine.assembly.jacobian();
  for (std::size_t slot = 0; slot < step.jacobian.size(); ++slot)
    step.jacobian[slot] = jacobian.at(slot, 0);
  return step;
}

}  // namespace hiss::analysis
