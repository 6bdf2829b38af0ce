#include "solver/stepping/jumps.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <unordered_map>

#include "mna/devices/switches.hpp"
#include "mna/linearisation.hpp"

namespace hiss::solver {
namespace {

using netlist::Operation;
using numeric::lane_count;

bool is_comparison(const mna::Instruction& instruction) {
  return instruction.operation == Operation::less || instruction.operation == Operation::less_equal;
}

bool is_staircase(const mna::Instruction& instruction) {
  const Operation operation = instruction.operation;
  return is_comparison(instruction) || operation == Operation::sign ||
         operation == Operation::floor || operation == Operation::ceil;
}

double argument_of(const mna::Instruction& instruction, const auto& value_of_register) {
  return value_of_register(instruction.operands[0]) -
         (is_comparison(instruction) ? value_of_register(instruction.operands[1]) : 0);
}

}  // namespace

Jumps::Jumps(const mna::LaneCircuit& circuit)
    : circuit_(circuit), intensities_(circuit.structure.intensity_count) {
  const mna::Equations& equations = circuit.equations();
  std::unordered_map<int, std::size_t> device_with_state;
  for (std::size_t k = 0; k < equations.devices.size() && !equations.triggers.empty(); ++k) {
    const std::vector<int>& terminals = equations.devices[k].terminals;
    if (terminals.size() == mna::devices::IdealSwitch::terminal_count)
      device_with_state.emplace(terminals[mna::devices::IdealSwitch::state], k);
  }
  for (const mna::Trigger& trigger : equations.triggers) {
    Switch& added = switches_.emplace_back(Switch{trigger});
    for (int lane = 0; lane < lane_count; ++lane) {
      mna::devices::IdealSwitch::Constants<double> constants{};
      const auto& device = circuit.equations(lane).devices[device_with_state.at(trigger.state)];
      std::memcpy(&constants, device.constants.data(), sizeof constants);
      added.closes[lane] = constants.closes;
      added.opens[lane] = constants.opens;
    }
  }
  for (std::size_t k = 0; k < equations.behaviours.size(); ++k) {
    const mna::Program& program = equations.behaviours[k].program;
    int result = program.register_count() - static_cast<int>(program.instructions.size());
    for (const mna::Instruction& instruction : program.instructions) {
      if (is_staircase(instruction)) stairs_.push_back({k, instruction, result});
      ++result;
    }
    registers_.resize(std::max<std::size_t>(registers_.size(), program.register_count()));
  }
}

void Jumps::read(double time, const LaneVector& x, Reading& reading) {
  reading.time = time;
  reading.arguments.resize(size());
  reading.sides.resize(size());
  std::size_t jump = 0;
  for (const Switch& one : switches_) {
    reading.arguments[jump] = mna::across(x, one.trigger.control);
    for (int lane = 0; lane < lane_count; ++lane)
      reading.sides[jump][lane] = x[one.trigger.state][lane] > 0.5 ? 1 : 0;
    ++jump;
  }
  std::size_t evaluated = SIZE_MAX;
  for (const Stair& stair : stairs_) {
    if (const std::size_t k = stair.behaviour; std::exchange(evaluated, k) != k) {
      circuit_.kernels.load_behaviour(
          {.behaviour = &circuit_.equations().behaviours[k],
           .wiring = &circuit_.structure.behaviours[k],
           .constants = circuit_.behaviour_constants[k].values(),
           .registers = registers_.data(),
           .noise_only = true},
          {.time = time, .x = x.data(), .intensities = intensities_.data()});
    }
    for (int lane = 0; lane < lane_count; ++lane)
      reading.arguments[jump][lane] =
          argument_of(stair.instruction, [&](int k) { return registers_[k][lane]; });
    reading.sides[jump++] = registers_[stair.result];
  }
}

double Jumps::level(std::size_t jump, int lane, double from_side, double to_side) const {
  const bool rises = to_side > from_side;
  if (jump < switches_.size())
    return (rises ? switches_[jump].closes : switches_[jump].opens)[lane];
  switch (stairs_[jump - switches_.size()].instruction.operation) {
    case Operation::floor: return from_side + (rises ? 1 : 0);
    case Operation::ceil: return from_side - (rises ? 0 : 1);
    default: return 0;
  }
}

bool Jumps::is_real(std::size_t jump, int lane, const Instant& from, const Instant& to) const {
  constexpr double bracket = 1e-4;
  constexpr double least_share_of_travel = 1e-2;
  constexpr double rounding = 1e-12;
  if (jump < switches_.size()) return true;
  const Stair& stair = stairs_[jump - switches_.size()];
  const mna::Behaviour& law = circuit_.equations(lane).behaviours[stair.behaviour];
  const auto registers_at = [&](double share) {
    return registers_of(law, std::lerp(from.time, to.time, share), [&](int unknown) {
      return std::lerp(from.x[unknown][lane], to.x[unknown][lane], share);
    });
  };
  const std::vector<double> first = registers_at(0);
  double before = 0;
  double after = 1;
  while (after - before > bracket) {
    const double middle = (before + after) / 2;
    (registers_at(middle)[stair.result] == first[stair.result] ? before : after) = middle;
  }
  const int value = law.program.results.front();
  const double left = registers_at(before)[value];
  const double right = registers_at(after)[value];
  // Beyond the step as well, since a bend at its very end would seem to hold all the travel.
  const double travel = std::abs(registers_at(before - 0.1)[value] - left) +
                        std::abs(registers_at(after + 0.1)[value] - right);
  return std::abs(right - left) > least_share_of_travel * travel + rounding * std::abs(left);
}

std::vector<Jumps::Slope> Jumps::slopes(std::size_t jump, const Instant& at) const {
  if (jump < switches_.size()) return {{switches_[jump].trigger.control, 1}};
  const Stair& stair = stairs_[jump - switches_.size()];
  const mna::Behaviour& law = circuit_.equations().behaviours[stair.behaviour];
  std::vector<double> inputs;
  inputs.reserve(law.controls.size());
  for (const mna::Pair control : law.controls) inputs.push_back(mna::across(at.x, control)[0]);
  const auto argument_with = [&](std::size_t input, double change) {
    std::vector<double> moved = inputs;
    moved[input] += change;
    const std::vector<double> registers = run(law.program, at.time, moved);
    return argument_of(stair.instruction, [&](int k) { return registers[k]; });
  };
  std::vector<Slope> found;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const double change = 1e-6 * std::abs(inputs[k]) + 1e-9;
    const double slope = (argument_with(k, change) - argument_with(k, -change)) / (2 * change);
    if (slope != 0) found.push_back({law.controls[k], slope});
  }
  return found;
}

}  // namespace hiss::solver
