// Every compact model. A new one needs its header here, and its name in the list.
#pragma once

#include "mna/devices/bipolar.hpp"
#include "mna/devices/diode.hpp"
#include "mna/devices/jfet.hpp"
#include "mna/devices/mos1.hpp"
#include "mna/devices/mos2.hpp"
#include "mna/devices/mos3.hpp"
#include "mna/devices/switches.hpp"

namespace hiss::mna::devices {

template <class... Devices>
struct List {};

using DeviceList = List<Diode, Bipolar, Jfet, Mos1, Mos2, Mos3, IdealSwitch, GradualSwitch>;

/// The terminals that some of a device's controls involve, as bits.
template <class Device>
constexpr unsigned terminals_in(numeric::Variables variables) {
  unsigned terminals = 0;
  for (std::size_t k = 0; k < Device::controls.size(); ++k) {
    if (!numeric::contains(variables, static_cast<int>(k))) continue;
    terminals |= (1U << Device::controls[k].plus) | (1U << Device::controls[k].minus);
  }
  return terminals;
}

}  // namespace hiss::mna::devices
