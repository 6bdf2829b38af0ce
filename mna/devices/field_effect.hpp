// What the channels of MOS transistors and JFETs share.
#pragma once

#include "mna/devices/device.hpp"

namespace hiss::mna::devices {

/// 1 - Vds/Vdsat, and 0 in saturation.
template <class T>
T openness_of(const T& vds, const T& saturation) {
  return max(1.0 - vds / max(saturation, 1e-12), 0.0);
}

/// Shortens a step in a control to what a square law can follow: it may grow its distance from
/// `knee` by a volt plus twice that distance, and stops soon after passing it.
template <class T>
auto limit_about(T& voltage, const T& previous, const T& knee) {
  const T reach = 1.0 + 2.0 * abs(previous - knee);
  const auto was_above = previous > knee;
  const T lowest = select(was_above, knee - 0.5, previous - reach);
  const T highest = select(was_above, previous + reach, knee + 0.5);
  const auto too_far = voltage < lowest || voltage > highest;
  voltage = min(max(voltage, lowest), highest);
  return too_far;
}

}  // namespace hiss::mna::devices
