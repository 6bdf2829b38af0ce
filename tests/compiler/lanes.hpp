// Runs a module's lane code at sixteen biases.
#pragma once

#include <random>

#include "numeric/lanes.hpp"
#include "tests/compiler/modules.hpp"

namespace hiss::compiler::testing {

using numeric::InstructionSet;
using numeric::lane_count;
using Biases = std::array<std::vector<double>, lane_count>;

inline numeric::LaneVector run_lanes(const Compiled& device, const LaneCode& code,
                                     const Biases& biases) {
  numeric::LaneVector controls(device.program().controls.size() + 1), results(code.slot_count);
  for (int lane = 0; lane < lane_count; ++lane) {
    const std::vector<double> values = device.controls_at(biases[lane]);
    for (std::size_t k = 0; k < values.size(); ++k) controls[k][lane] = values[k];
  }
  for (int stage = 0; stage < code.stage_count; ++stage) {
    for (int first = 0; first < lane_count; first += code.width) {
      code.run(stage, device.instance.constants.data(), controls[0].lane + first,
               results[0].lane + first, 0, 0, compute_in_lanes);
    }
  }
  results.resize(device.program().code.results.size());
  return results;
}

inline numeric::LaneVector run_lanes(const Compiled& device, InstructionSet set,
                                     const Biases& biases) {
  return run_lanes(device, device.instance.kernel->code(set), biases);
}

/// With a small `spread`, whole packs take the same branches, and skip the others.
inline Biases random_biases(std::mt19937& random, double spread) {
  std::uniform_real_distribution<double> voltage(-1, 1);
  const double a = voltage(random) * (1 - spread), b = voltage(random) * (1 - spread);
  Biases biases;
  for (auto& bias : biases) bias = {a + spread * voltage(random), b + spread * voltage(random)};
  return biases;
}

}  // namespace hiss::compiler::testing
