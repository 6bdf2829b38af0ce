// For blocks that are built of devices: places one whose constants the block has worked out.
#pragma once

#include <bit>

#include "mna/devices/device_list.hpp"
#include "mna/devices/device_types.hpp"

namespace hiss::mna {

template <class Device>
using ConstantsOf = typename Device::template Constants<double>;
template <class Device>
using FlatConstants = std::array<double, sizeof(ConstantsOf<Device>) / sizeof(double)>;

template <class Device, class... Devices>
constexpr int type_number(devices::List<Devices...> /*list*/) {
  constexpr std::array is_it{std::is_same_v<Device, Devices>...};
  return static_cast<int>(std::ranges::find(is_it, true) - is_it.begin());
}

template <class Device>
void place(const Site& site, const devices::Placement<Device>& placement) {
  const auto constants = std::bit_cast<FlatConstants<Device>>(placement.constants);
  add_device(site, {.type = type_number<Device>(devices::DeviceList{}),
                    .terminals = {placement.terminals.begin(), placement.terminals.end()},
                    .constants = {constants.begin(), constants.end()},
                    .starts_off = placement.starts_off});
}

}  // namespace hiss::mna
