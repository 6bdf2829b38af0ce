#include "mna/lanes/assembly_kernels.hpp"

#include "mna/lanes/stamper.hpp"
#include "numeric/pack.hpp"
// The devices' templates must see the functions of packs.
#include "mna/devices/device_list.hpp"

namespace hiss::mna {
namespace {

using netlist::Operation;
using numeric::Block;
using numeric::lane_count;
using numeric::Pack;

template <class Device>
using Controls = std::array<Pack, Device::controls.size()>;

/// The `out` of a device's `evaluate`.
template <class Device>
struct DeviceStamps {
  Stamper<Pack>& stamper;
  const int* terminals;
  Lanes* intensities;
  int first_lane;
  /// The true controls less the limited ones, or null. Outputs follow their tangents that far.
  const Controls<Device>* excess;

  [[nodiscard]] bool is_shorted(Pair branch) const {
    return terminals[branch.plus] == terminals[branch.minus];
  }

  template <class Value>
  void current(Pair /*branch*/, const Value& value) {
    stamp(false, value);
  }
  template <class Value>
  void charge(Pair /*branch*/, const Value& value) {
    stamp(true, value);
  }
  void noise(Pair /*branch*/, noise::Kind /*kind*/, const Pack& density) { intensity(density); }
  void flicker(Pair /*branch*/, const Pack& amplitude, const Pack& /*exponent*/) {
    intensity(amplitude);
  }

 private:
  void intensity(const Pack& value) {
    if (const int slot = stamper.wiring().intensity(); slot >= 0)
      value.add_to(intensities[slot], first_lane);
  }

  void stamp(bool is_charge, const Pack& value) { stamper.value(is_charge, value); }

  template <numeric::Variables Set>
  void stamp(bool is_charge, const numeric::Dual<Pack, Set>& output) {
    Pack value = output.value;
    if (excess != nullptr) [[unlikely]] {
      numeric::for_each_variable<Set>(
          [&](auto k) { value = value + output.partial(k) * (*excess)[k]; });
    }
    stamper.value(is_charge, value);
    numeric::for_each_variable<devices::terminals_in<Device>(Set)>([&](auto terminal) {
      Pack slope = -0.0;  // the one zero that the compiler may drop from a sum
      numeric::for_each_variable<Set>([&](auto k) {
        if (Device::controls[k].plus == terminal) slope = slope + output.partial(k);
        if (Device::controls[k].minus == terminal) slope = slope - output.partial(k);
      });
      stamper.slope(is_charge, slope);
    });
  }
};

template <class Device>
Controls<Device> controls_at(const Lanes* x, const int* terminals, int first) {
  Controls<Device> controls;
  numeric::unrolled<Device::controls.size()>([&](int k) {
    const Pair control = Device::controls[k];
    controls[k] =
        Pack(x[terminals[control.plus]], first) - Pack(x[terminals[control.minus]], first);
  });
  return controls;
}

template <class Device>
[[gnu::flatten, gnu::noinline]] LaneMask load_batch(const DeviceBatch& batch, const Load& load) {
  using Constants = typename Device::template Constants<Pack>;
  constexpr int control_count = Device::controls.size();
  constexpr LaneMask whole_pack = (1U << Pack::width) - 1;
  LaneMask all_limited = 0;

  for (int first = 0; first < lane_count; first += Pack::width) {
    const double* pack_constants =
        batch.constants + (batch.varied ? first * sizeof(Constants) / sizeof(Pack) : 0);
    Stamper<Pack> stamper(load, *batch.wiring, first);
    for (int device = 0; device < batch.count; ++device) {
      const DeviceSeat& seat = batch.seats[device];
      const auto& constants = *reinterpret_cast<const Constants*>(pack_constants + seat.constants);
      const int* terminals = stamper.wiring().terminals(Device::terminal_count);
      Lanes* remembered = batch.limited_controls + device * control_count;
      std::uint8_t& is_limited = batch.is_limited[device * lane_count + first];

      Controls<Device> controls = controls_at<Device>(load.x, terminals, first);
      LaneMask limited = whole_pack;
      if (load.iteration == Iteration::cold) [[unlikely]] {
        controls = Device::start(constants);
        if (seat.starts_off) controls.fill(0.0);
      } else {
        Controls<Device> previous = controls_at<Device>(load.previous, terminals, first);
        if (load.iteration == Iteration::later && is_limited != 0) [[unlikely]] {
          numeric::unrolled<control_count>(
              [&](int k) { previous[k] = Pack(remembered[k], first); });
        }
        limited = bits(Device::limit(constants, controls, previous));
      }

      Controls<Device> excess;
      is_limited = limited != 0 ? 1 : 0;
      if (limited != 0) [[unlikely]] {
        all_limited |= limited << first;
        excess = controls_at<Device>(load.x, terminals, first);
        numeric::unrolled<control_count>([&](int k) {
          controls[k].store(remembered[k], first);
          excess[k] = excess[k] - controls[k];
        });
      }
      DeviceStamps<Device> stamps{stamper, terminals, load.intensities, first,
                                  limited != 0 ? &excess : nullptr};
      Device::evaluate(constants, controls, stamps);
    }
  }
  return all_limited;
}

template <class... Devices>
LaneMask load_listed(devices::List<Devices...> /*list*/, const DeviceBatch& batch,
                     const Load& load) {
  constexpr LaneMask (*loaders[])(const DeviceBatch&, const Load&) = {load_batch<Devices>...};
  return loaders[batch.type](batch, load);
}

LaneMask load_devices(const DeviceBatch& batch, const Load& load) {
  return load_listed(devices::DeviceList{}, batch, load);
}

/// Functions that are rare, or have left their plain domain, go through `netlist::apply`.
Block apply_by_lane(Operation operation, const Lanes& first, const Lanes& second) {
  if (!any(Block(first) != first[0] || Block(second) != second[0])) {
    return netlist::apply(operation, first[0], second[0]);
  }
  Lanes result;
  for (int k = 0; k < lane_count; ++k) result[k] = netlist::apply(operation, first[k], second[k]);
  return result;
}

Block execute(const Instruction& instruction, const Lanes* registers) {
  const Lanes& first = registers[instruction.operands[0]];
  const Lanes& second = registers[instruction.operands[1]];
  const Block a = first;
  const Block b = second;
  switch (instruction.operation) {
    case Operation::negate: return -a;
    case Operation::abs: return abs(a);
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::min: return min(a, b);
    case Operation::max: return max(a, b);
    case Operation::less: return select(a < b, 1.0, 0.0);
    case Operation::less_equal: return select(a <= b, 1.0, 0.0);
    case Operation::equal: return select(a == b, 1.0, 0.0);
    case Operation::select: return select(a != 0.0, b, registers[instruction.operands[2]]);
    case Operation::divide:
      if (!any(abs(b) < 1e-20)) return a / b;
      break;
    case Operation::sqrt:
      if (!any(a < 0.0)) return sqrt(a);
      break;
    case Operation::exp:
      if (!any(abs(a) > 80.0)) return exp(a);
      break;
    case Operation::tanh:
      return Block::of(
          [&](int k) { return numeric::simd::Tanh(numeric::RegisterTag{}, a.part[k]); });
    default: break;
  }
  return apply_by_lane(instruction.operation, first, second);
}

[[gnu::flatten]] void load_behaviour(const BehaviourCall& call, const Load& load) {
  const Behaviour& behaviour = *call.behaviour;
  const Program& program = behaviour.program;
  Lanes* next = call.registers;
  Block(load.time).store(*next++);
  for (const Pair control : behaviour.controls)
    (Block(load.x[control.plus]) - load.x[control.minus]).store(*next++);
  call.constants.visit([&](const auto* constants) {
    for (std::size_t k = 0; k < program.constants.size(); ++k) Block(constants[k]).store(*next++);
  });
  for (const Instruction& instruction : program.instructions)
    execute(instruction, call.registers).store(*next++);

  Stamper<Block> stamper(load, *call.wiring, 0);
  const std::size_t first_amplitude = 1 + behaviour.controls.size();
  for (std::size_t k = first_amplitude; k < program.results.size(); ++k) {
    if (const int slot = stamper.wiring().intensity(); slot >= 0)
      load.intensities[slot] = call.registers[program.results[k]];
  }
  if (call.noise_only) return;
  stamper.value(behaviour.is_charge, call.registers[program.results[0]]);
  for (std::size_t k = 1; k < first_amplitude; ++k) {
    if (program.results[k] < 0) continue;
    const Block slope = call.registers[program.results[k]];
    stamper.slope(behaviour.is_charge, slope);
    stamper.slope(behaviour.is_charge, -slope);
  }
}

[[gnu::flatten]] void inject_noise(const NoiseBatch& batch, Lanes* out) {
  batch.fixed.visit([batch, out](const auto* fixed) {
    for (int k = batch.first; k < batch.last; ++k) {
      const NoiseColumn column = batch.columns[k];
      Block amplitude = fixed[k];
      if (column.strength != NoiseSource::Strength::constant) {
        amplitude = amplitude_over_step<Block>(
            column.strength, amplitude, batch.at_start[column.slot], batch.at_end[column.slot]);
      }
      const Block current = amplitude * batch.processes[column.process];
      if (column.row.plus != 0) current.add_to(out[column.row.plus]);
      if (column.row.minus != 0) current.subtract_from(out[column.row.minus]);
    }
  });
}

}  // namespace

template <numeric::InstructionSet Set>
AssemblyKernels AssemblyKernels::compiled_for() {
  return {Pack::width, mna::load_devices, mna::load_behaviour, mna::inject_noise};
}
template AssemblyKernels AssemblyKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::mna
