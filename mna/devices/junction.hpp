// The pn junction, as every semiconductor device uses it.
#pragma once

#include <numbers>

#include "mna/devices/device.hpp"

namespace hiss::mna::devices {

/// Silicon, in eV (Varshni's law).
inline double band_gap(double kelvin) { return 1.16 - 7.02e-4 * kelvin * kelvin / (kelvin + 1108); }

/// A built-in potential at the actual temperature, from its value at the nominal one.
inline double potential_at(double potential, const Temperature& temperature) {
  return (potential - band_gap(temperature.nominal)) * temperature.ratio() +
         band_gap(temperature.actual) -
         3 * temperature.thermal_voltage() * log(temperature.ratio());
}

/// The logarithm of the factor by which a saturation current grows.
inline double saturation_growth(double gap, double exponent, const Temperature& temperature) {
  return (temperature.ratio() - 1) * gap / temperature.thermal_voltage() +
         exponent * log(temperature.ratio());
}

/// exp(v / scale), finite for every v.
template <class V, class T>
auto boltzmann_factor(const V& voltage, const T& inverse_scale) {
  const T factor = exp(min(max(value_of(voltage) * inverse_scale, -200.0), 200.0));
  return chain(factor, voltage, factor * inverse_scale);
}

/// I = Is (exp(v / (n Vt)) - 1).
template <class T>
struct Exponential {
  T saturation;     ///< A
  T inverse_scale;  ///< 1 / (n Vt)

  /// I + Is: the flow against the barrier, without the constant flow back.
  template <class V>
  [[nodiscard]] auto flow(const V& voltage) const {
    return boltzmann_factor(voltage, inverse_scale) * saturation;
  }
};

/// Shortens a step up an exponential to the voltage at which the current is what the tangent
/// promised. A step down by just about n Vt is lengthened likewise: there the tangent has promised
/// almost no current, and Newton's method would take an iteration for each factor of e.
template <class T>
struct JunctionLimit {
  T scale;     ///< n Vt
  T critical;  ///< where the curve bends most

  auto apply(T& voltage, const T& previous) const {
    const T base = max(previous, critical - 5.0 * scale);
    const auto too_far = voltage > max(critical, base + 2.0 * scale);
    const T promised = abs(voltage - previous + scale);
    const auto crawls = promised < 0.08 * scale && previous > 8.0 * scale;
    if (any(too_far || crawls)) {
      const T up = base + scale * log(max(1.0 + (voltage - base) / scale, 1.0));
      const T down = max(previous + scale * log(max(promised / scale, 1e-12)), 0.0);
      voltage = select(too_far, up, select(crawls, down, voltage));
    }
    return too_far || crawls;
  }
};

inline JunctionLimit<double> limit_of(const Exponential<double>& law) {
  const double scale = 1 / law.inverse_scale;
  const double critical = scale * log(scale / (std::numbers::sqrt2 * max(law.saturation, 1e-60)));
  return {scale, max(critical, 0.0)};
}

/// Tells Newton's test of a junction, `offset` volts along from the voltage `across`.
inline void declare_junction(const Site& site, Pair across, const JunctionLimit<double>& limit,
                             double offset = 0) {
  constexpr double e_folds_to_a_picoampere = 25;
  site.equations().junctions.push_back(
      {across, offset + limit.critical - e_folds_to_a_picoampere * limit.scale, 0.5 / limit.scale});
}

/// The charge of C = C0 (1 - v / potential)^-grading, with C continued by its tangent past the
/// knee.
template <class T>
struct Depletion {
  T capacitance, inverse_potential, grading, knee;
  T charge_scale;  ///< potential / (1 - grading)
  T knee_slope;    ///< dC/dv at the knee

  template <class V>
  [[nodiscard]] auto charge(const V& voltage) const {
    const T below = min(value_of(voltage), knee);
    const T above = value_of(voltage) - below;
    const T width = 1.0 - below * inverse_potential;
    const T at_below =
        any(grading != 0.5) ? capacitance * exp(-grading * log(width)) : capacitance / sqrt(width);
    const T value = charge_scale * (capacitance - at_below * width) +
                    above * (at_below + 0.5 * knee_slope * above);
    return chain(value, voltage, at_below + knee_slope * above);
  }
};

inline Depletion<double> depletion(double capacitance, double potential, double grading,
                                   double knee_share) {
  potential = max(potential, 0.01);
  knee_share = min(knee_share, 0.9999);
  if (abs(grading - 1) < 1e-6) grading = 1 - 1e-6;
  return {capacitance,
          1 / potential,
          grading,
          knee_share * potential,
          potential / (1 - grading),
          capacitance * grading / potential * std::pow(1 - knee_share, -1 - grading)};
}

/// The same at the actual temperature, by SPICE's law, which is written about 27 C.
inline Depletion<double> depletion(double capacitance, double potential, double grading,
                                   double knee_share, const Temperature& temperature) {
  constexpr double reference = 300.15;
  const double at_reference = potential_at(potential, {reference, temperature.nominal});
  const double actual = potential_at(potential, temperature);
  const auto factor = [&](double kelvin, double potential_there) {
    return 1 + grading * (4e-4 * (kelvin - reference) - (potential_there / at_reference - 1));
  };
  const double growth = factor(temperature.actual, actual) / factor(temperature.nominal, potential);
  return depletion(capacitance * (std::isfinite(growth) ? growth : 1), actual, grading, knee_share);
}

}  // namespace hiss::mna::devices
