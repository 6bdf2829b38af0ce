#include "mna/linearisation.hpp"

#include <cmath>

#include "compiler/lanes/kernel.hpp"
#include "mna/devices/device_types.hpp"

namespace hiss::mna {
namespace {

Coupling::Kind kind_of(bool is_charge) {
  return is_charge ? Coupling::Kind::charge : Coupling::Kind::conductance;
}

void add_device(const DeviceInstance& device, double time, std::span<const double> x,
                Linearisation& tangent) {
  int source = device.first_noise;
  for (const DeviceOutput& output : outputs_of(device, x, time)) {
    if (output.kind == DeviceOutput::Kind::noise) {
      tangent.amplitudes[source] = std::copysign(std::sqrt(std::abs(output.value)), output.value);
      tangent.densities[source++] = std::abs(output.value);
    }
    if (output.kind == DeviceOutput::Kind::flicker) {
      tangent.amplitudes[source] = output.value;
      tangent.densities[source++] = output.value * output.value;
    }
    for (const auto& [control, slope] : output.slopes) {
      tangent.couplings.push_back({kind_of(output.kind == DeviceOutput::Kind::charge),
                                   device.element, output.row, control, slope});
    }
  }
}

void add_behaviour(const Behaviour& behaviour, double time, std::span<const double> x,
                   Linearisation& tangent) {
  const std::vector<double> results =
      results_in(behaviour.program, registers_of(behaviour, time, [x](int k) { return x[k]; }));
  for (std::size_t k = 0; k < behaviour.controls.size(); ++k) {
    tangent.couplings.push_back({kind_of(behaviour.is_charge), behaviour.element, behaviour.row,
                                 behaviour.controls[k], results[1 + k]});
  }
  for (int k = 0; k < behaviour.noise_count(); ++k) {
    const double amplitude = results[1 + behaviour.controls.size() + k];
    tangent.densities[behaviour.first_noise + k] = amplitude * amplitude;
    tangent.amplitudes[behaviour.first_noise + k] = amplitude;
  }
}

}  // namespace

std::vector<double> registers_of(const Behaviour& behaviour, double time,
                                 const std::function<double(int unknown)>& x) {
  std::vector<double> inputs;
  inputs.reserve(behaviour.controls.size());
  for (const Pair control : behaviour.controls)
    inputs.push_back(x(control.plus) - x(control.minus));
  return run(behaviour.program, time, inputs);
}

Linearisation linearise(const Equations& equations, double time, std::span<const double> x) {
  Linearisation tangent{equations.couplings};
  for (const NoiseSource& source : equations.noise) {
    tangent.densities.push_back(source.density);
    tangent.amplitudes.push_back(std::sqrt(source.density));
  }
  for (const DeviceInstance& device : equations.devices) add_device(device, time, x, tangent);
  for (const Behaviour& behaviour : equations.behaviours)
    add_behaviour(behaviour, time, x, tangent);
  return tangent;
}

void stamp(numeric::Triplets& matrix, Pair row, Pair column, double value) {
  const auto add = [&](int at_row, int at_column, double signed_value) {
    if (at_row != 0 && at_column != 0) matrix.add(at_row, at_column, signed_value);
  };
  if (row.plus == row.minus || column.plus == column.minus) return;
  add(row.plus, column.plus, value);
  add(row.plus, column.minus, -value);
  add(row.minus, column.plus, -value);
  add(row.minus, column.minus, value);
}

std::vector<NonlinearControl> nonlinear_controls(const Equations& equations) {
  std::vector<NonlinearControl> found;
  for (const DeviceInstance& device : equations.devices) {
    const auto add = [&](int plus, int minus) {
      found.push_back({device.element, {device.terminals[plus], device.terminals[minus]}});
    };
    if (!device.kernel) {
      for (const auto [plus, minus] : device_types()[device.type].nonlinear_controls)
        add(plus, minus);
      continue;
    }
    for (const compiler::Program::Control& control : device.kernel->program().controls) {
      if (control.is_nonlinear) add(control.ends.plus, control.ends.minus);
    }
  }
  for (const Behaviour& behaviour : equations.behaviours) {
    for (std::size_t k = 0; k < behaviour.controls.size(); ++k) {
      if (behaviour.is_nonlinear[k]) found.push_back({behaviour.element, behaviour.controls[k]});
    }
  }
  return found;
}

}  // namespace hiss::mna
