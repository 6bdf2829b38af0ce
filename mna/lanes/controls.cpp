#include "mna/lanes/controls.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "compiler/lanes/kernel.hpp"
#include "mna/devices/device_types.hpp"

namespace hiss::mna {

std::vector<LaneCircuit::Control> controls_of(const Equations& equations,
                                              const std::function<bool(int)>& is_free) {
  std::map<int, LaneCircuit::Control> found;
  const auto add = [&](Pair control, double curvature) {
    for (const int unknown : {control.plus, control.minus}) {
      if (!is_free(unknown) || curvature == 0) continue;
      LaneCircuit::Control& entry =
          found.try_emplace(unknown, LaneCircuit::Control{{unknown, 0}}).first->second;
      if (std::isinf(curvature)) {
        entry.jumpiness = 1;
      } else {
        entry.curvature = std::max(entry.curvature, curvature);
      }
    }
  };
  for (const DeviceInstance& device : equations.devices) {
    if (device.kernel) {
      for (const compiler::Program::Control& control : device.kernel->program().controls) {
        add({device.terminals[control.ends.plus], device.terminals[control.ends.minus]},
            device.constants[control.curvature]);
      }
      continue;
    }
    const DeviceType& type = device_types()[device.type];
    for (const Pair control : type.controls)
      add({device.terminals[control.plus], device.terminals[control.minus]}, type.curvature);
  }
  for (const Behaviour& behaviour : equations.behaviours) {
    for (std::size_t k = 0; k < behaviour.controls.size(); ++k) {
      if (behaviour.is_nonlinear[k]) add(behaviour.controls[k], INFINITY);
    }
  }
  std::vector<LaneCircuit::Control> controls;
  controls.reserve(found.size() + equations.junctions.size());
  for (const auto& [unknown, control] : found) controls.push_back(control);
  for (const auto& [voltage, onset, curvature] : equations.junctions) {
    if (voltage.plus != voltage.minus) controls.push_back({voltage, curvature, 0, onset});
  }
  return controls;
}

}  // namespace hiss::mna
