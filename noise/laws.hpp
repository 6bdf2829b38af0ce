// The physical noise laws. Densities are two-sided, in A^2/Hz: half of what a user sees.
#pragma once

#include <string_view>

namespace hiss::noise {

inline constexpr double boltzmann = 1.380649e-23;             // J/K
inline constexpr double elementary_charge = 1.602176634e-19;  // C
inline constexpr double zero_celsius = 273.15;                // K

enum class Kind { thermal, shot, channel, flicker, behavioural, source };
inline constexpr std::string_view kind_names[] = {"thermal", "shot",        "channel",
                                                  "flicker", "behavioural", "source"};

constexpr std::string_view name_of(Kind kind) { return kind_names[static_cast<int>(kind)]; }

/// Nyquist: 2kT G.
template <class T>
T thermal_density(const T& temperature, const T& conductance) {
  return 2 * boltzmann * temperature * conductance;
}

/// Schottky: each flow across a barrier is a Poisson stream of its own, so `crossing_current` is
/// the sum of the flows, not their difference. For a junction that is I + 2 Is, which gives 2kT g
/// at rest.
template <class T>
T shot_density(const T& crossing_current) {
  return elementary_charge * crossing_current;
}

/// Van der Ziel's law for a field-effect channel. `conductance` is the channel's at Vds = 0, and
/// `openness` is 1 - Vds/Vdsat: 1 gives Nyquist's law, and 0, in saturation, two thirds of it.
template <class T>
T channel_density(const T& temperature, const T& conductance, const T& openness) {
  return thermal_density(temperature, conductance) * (2.0 / 3.0) *
         (openness + 1.0 / (1.0 + openness));
}

}  // namespace hiss::noise
