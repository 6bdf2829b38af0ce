// Weak inversion as MOS levels 2 and 3 have it: below the turn-on voltage, the current there falls
// by a factor e for each n Vt.
#pragma once

#include "mna/devices/mos.hpp"

namespace hiss::mna::devices {

/// `channel` was evaluated with the gate no lower than the turn-on voltage; `swing` is n Vt.
template <class T>
void weaken(Channel<T>& channel, const Biased<T>& swing, const T& thermal_voltage) {
  const auto is_weak = channel.overdrive.value < 0.0;
  if (!any(is_weak)) return;
  const auto decay = exp(max(min(channel.overdrive, 0.0) / swing, -200.0));
  channel.current = channel.current * decay;
  // A diffusion current has shot noise: in saturation, the density of a conductance Id / (2 Vt).
  // The channel law takes two thirds of the conductance that it is given there.
  const T saturated = 0.75 * channel.current.value / thermal_voltage;
  const T strong = channel.conductance * decay.value;
  const T blend = (1.0 - decay.value) * (1.0 - channel.openness);
  channel.conductance = strong + blend * (saturated - strong);
}

}  // namespace hiss::mna::devices
