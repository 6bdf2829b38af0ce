#include "mna/lanes/controls.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "compiler/lanes/kernel.hpp"
#include "mna/devices/device_types.hpp"

namespace hiss::mna {
namespace {

/// Calls `add(control, curvature)`; the curvature is infinite for a law that may jump.
template <class Function>
void for_each_control(const Equations& equations, Function add) {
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
}

class ControlList {
 public:
  void add(Pair value, double curvature) {
    if (value.plus == value.minus || curvature == 0) return;
    LaneCircuit::Control& entry =
        found_.try_emplace({value.plus, value.minus}, LaneCircuit::Control{value}).first->second;
    if (std::isinf(curvature)) {
      entry.jumpiness = 1;
    } else {
      entry.curvature = std::max(entry.curvature, curvature);
    }
  }

  [[nodiscard]] std::vector<LaneCircuit::Control> with_junctions(const Equations& equations) const {
    std::vector<LaneCircuit::Control> controls;
    controls.reserve(found_.size() + equations.junctions.size());
    for (const auto& [key, control] : found_) controls.push_back(control);
    for (const auto& [voltage, onset, curvature] : equations.junctions) {
      if (voltage.plus != voltage.minus) controls.push_back({voltage, curvature, 0, onset});
    }
    return controls;
  }

 private:
  std::map<std::pair<int, int>, LaneCircuit::Control> found_;
};

}  // namespace

std::vector<LaneCircuit::Control> controls_of(const Equations& equations,
                                              const std::function<bool(int)>& is_free) {
  ControlList list;
  for_each_control(equations, [&](Pair control, double curvature) {
    for (const int unknown : {control.plus, control.minus}) {
      if (is_free(unknown)) list.add({unknown, 0}, curvature);
    }
  });
  return list.with_junctions(equations);
}

std::vector<LaneCircuit::Control> differences_of(const Equations& equations) {
  ControlList list;
  for_each_control(equations,
                   [&](Pair control, double curvature) { list.add(control, curvature); });
  return list.with_junctions(equations);
}

}  // namespace hiss::mna
