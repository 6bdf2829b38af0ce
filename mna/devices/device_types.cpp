#include "mna/devices/device_types.hpp"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

#include "mna/compiled/device.hpp"
#include "mna/devices/placing.hpp"

namespace hiss::mna {
namespace {

/// Takes down what a device gives.
template <class Device>
class OutputRecorder {
 public:
  OutputRecorder(const std::vector<int>& terminals, std::vector<DeviceOutput>& outputs)
      : terminals_(terminals), outputs_(outputs) {}

  [[nodiscard]] bool is_shorted(Pair branch) const {
    return terminals_[branch.plus] == terminals_[branch.minus];
  }

  template <class Value>
  void current(Pair branch, const Value& value) {
    record(DeviceOutput::Kind::current, branch, value);
  }
  template <class Value>
  void charge(Pair branch, const Value& value) {
    record(DeviceOutput::Kind::charge, branch, value);
  }
  void noise(Pair branch, noise::Kind kind, double density) {
    record(DeviceOutput::Kind::noise, branch, density).noise_kind = kind;
  }
  void flicker(Pair branch, double amplitude, double exponent) {
    record(DeviceOutput::Kind::flicker, branch, amplitude).exponent = exponent;
  }

 private:
  [[nodiscard]] Pair unknowns(Pair branch) const {
    return {terminals_[branch.plus], terminals_[branch.minus]};
  }

  template <class Value>
  DeviceOutput& record(DeviceOutput::Kind kind, Pair branch, const Value& value) {
    constexpr numeric::Variables variables = numeric::variables_of<Value>;
    DeviceOutput output{kind, unknowns(branch), numeric::value_of(value)};
    if constexpr (variables != 0) {
      numeric::for_each_variable<variables>([&](auto k) {
        output.slopes.push_back({unknowns(Device::controls[k]), value.partial(k)});
      });
      numeric::for_each_variable<devices::terminals_in<Device>(variables)>(
          [&](auto terminal) { output.columns.push_back(terminals_[terminal]); });
    }
    return outputs_.emplace_back(std::move(output));
  }

  const std::vector<int>& terminals_;
  std::vector<DeviceOutput>& outputs_;
};

template <class Device>
std::vector<DeviceOutput> outputs_of_one(const DeviceInstance& device, std::span<const double> x) {
  FlatConstants<Device> constants{};
  std::ranges::copy(device.constants, constants.begin());
  std::array<double, Device::controls.size()> controls{};
  for (std::size_t k = 0; k < controls.size() && !x.empty(); ++k) {
    controls[k] = x[device.terminals[Device::controls[k].plus]] -
                  x[device.terminals[Device::controls[k].minus]];
  }
  std::vector<DeviceOutput> outputs;
  outputs.reserve(12);
  OutputRecorder<Device> recorder(device.terminals, outputs);
  Device::evaluate(std::bit_cast<ConstantsOf<Device>>(constants), controls, recorder);
  return outputs;
}

/// One without a table has no card; blocks place it.
template <class Device>
constexpr DeviceType type_of() {
  DeviceType type{[] { return ParameterPage{}; },
                  [](const netlist::Model&) { return false; },
                  nullptr,
                  outputs_of_one<Device>,
                  Device::controls,
                  Device::nonlinear_controls,
                  Device::curvature};
  if constexpr (requires { Device::model_table; }) {
    type.page = page_of<Device>;
    type.takes = Device::takes;
    type.add = [](const Site& site) {
      place(site, Device::set_up(site.model_card<Device>(), site.instance_card<Device>(), site));
    };
  }
  return type;
}

template <class... Devices>
constexpr auto types_of(devices::List<Devices...> /*list*/) {
  return std::array{type_of<Devices>()...};
}

std::string_view name_of_level(std::string_view type, double level) {
  return (type == "nmos" || type == "pmos") && (level == 4 || level == 5) ? " (BSIM1 or 2)" : "";
}

void refuse(const Site& site, const netlist::Model& model) {
  const double level = devices::level_of(model);
  const std::string what = level == 1 ? fmt::format("the type {}", model.type)
                                      : fmt::format("{} level {:g}{}", model.type, level,
                                                    name_of_level(model.type, level));
  site.construction().diagnostics.error(
      model.position,
      fmt::format("model {}: hiss does not have {}, and uses no other model in its place",
                  model.name, what));
}

}  // namespace

std::span<const DeviceType> device_types() {
  static constexpr auto types = types_of(devices::DeviceList{});
  return types;
}

std::vector<DeviceOutput> outputs_of(const DeviceInstance& device, std::span<const double> x,
                                     double time) {
  return device.kernel ? compiled_outputs(device, x, time)
                       : device_types()[device.type].outputs(device, x);
}

void add_device(const Site& site) {
  const netlist::Model& model = *site.element().model;
  const auto types = device_types();
  const auto type =
      std::ranges::find_if(types, [&](const DeviceType& one) { return one.takes(model); });
  if (type == types.end()) return refuse(site, model);
  type->add(site);
}

int devices::add_comparator(const Site& site, Pair input, double low, double high,
                            bool starts_set) {
  const Placement<IdealSwitch> placement = IdealSwitch::placed(
      site, {0, 0, input.plus, input.minus, 0, 0}, {high, low, 0, 0, starts_set ? 1.0 : 0.0, 0});
  place(site, placement);
  return placement.terminals[IdealSwitch::state];
}

void add_device(const Site& site, DeviceInstance device) {
  device.element = site.number();
  device.first_noise = static_cast<int>(site.equations().noise.size());
  if (!std::ranges::all_of(device.constants, [](double value) { return std::isfinite(value); })) {
    return site.error("its parameters lead to a value that is not a finite number");
  }

  for (const DeviceOutput& output : outputs_of(device)) {
    switch (output.kind) {
      case DeviceOutput::Kind::current: site.add_edge(Edge::Kind::resistive, output.row); break;
      case DeviceOutput::Kind::charge: site.add_edge(Edge::Kind::capacitive, output.row); break;
      case DeviceOutput::Kind::noise:
        site.add_noise({.row = output.row,
                        .kind = output.noise_kind,
                        .strength = NoiseSource::Strength::density});
        break;
      case DeviceOutput::Kind::flicker:
        site.add_noise({.row = output.row,
                        .kind = noise::Kind::flicker,
                        .process = noise::Flicker{output.exponent},
                        .strength = NoiseSource::Strength::amplitude});
        break;
    }
  }
  site.equations().devices.push_back(std::move(device));
}

}  // namespace hiss::mna
