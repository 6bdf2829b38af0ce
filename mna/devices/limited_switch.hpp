// LTspice's switch with a limit on its current, a drop of voltage, or one way; and its level 2,
// whose conductance is exp(A atan((control - vt) / |vh|) + B). Forward is from the second node to
// the first, as LTspice's own op-amps have it.
#pragma once

#include <numbers>

#include "mna/devices/saturation.hpp"
#include "mna/devices/switches.hpp"

namespace hiss::mna::devices {

struct LimitedSwitch : Switch {
  static constexpr std::string_view title = {};  // the manual has it with the ideal switch
  static bool takes(const netlist::Model& model) { return is_switch(model) && is_extended(model); }

  static constexpr Pair forward{second, first};
  static constexpr std::array controls{forward, Pair{control_plus, control_minus}};
  static constexpr auto nonlinear_controls = controls;

  template <class T>
  struct Constants {
    T middle, inverse_half_span, is_level_2, off_conductance, log_ratio;
    T drop, width, conducts_back, inverse_limit, temperature;
  };

  static Placement<LimitedSwitch> set_up(const Model& m, const Instance& instance,
                                         const Site& site) {
    constexpr double level_2_limit = 10;  // A
    const bool is_level_2 = level_of(*site.element().model) == 2;
    std::array<int, terminal_count> at = terminals_of(m, site);
    Band band{m.threshold - abs(m.hysteresis), m.threshold + abs(m.hysteresis)};
    const bool is_smooth = is_level_2 && m.hysteresis != 0;
    if (!is_smooth && is_gradual(*site.element().model)) {
      band = band_of(m, site);
    } else if (!is_smooth) {
      at[control_plus] = add_comparator(site, {at[control_plus], at[control_minus]}, band.off,
                                        band.on, instance.on != 0);
      at[control_minus] = 0;
      band = {0, 1};
    }
    const double off = off_conductance(m, site);
    const bool is_one_way = m.one_way != 0 || (is_level_2 && m.drop != 0);
    const double limit =
        site.multiplicity() * given_or(abs(m.limit), is_level_2 ? level_2_limit : 0);
    return {
        at,
        {(band.on + band.off) / 2, 2 / (band.on - band.off), is_smooth ? 1.0 : 0.0, off,
         log(site.multiplicity() / m.ron / off), m.drop, m.drop != 0 || is_one_way ? m.width : 0,
         is_one_way ? 0.0 : 1.0, inverse_or_zero(limit), temperature_of(instance, site)}};
  }

  template <class T>
  static std::array<T, 2> start(const Constants<T>& c) {
    return {c.drop + c.width, c.middle};
  }

  /// By three halvings of the angle, and then the series.
  template <class X>
  static auto arc_tangent(const X& x) {
    const auto value = value_of(x);
    auto y = value;
    for (int k = 0; k < 3; ++k) y = y / (1.0 + sqrt(1.0 + y * y));
    auto sum = y * 0.0;
    for (int k = 21; k > 0; k -= 2) sum = 1.0 / k - y * y * sum;
    return chain(8.0 * y * sum, x, 1.0 / (1.0 + value * value));
  }

  template <class T, class Control>
  static auto conductance_at(const Constants<T>& c, const Control& control) {
    const auto x = (control - c.middle) * c.inverse_half_span;
    const auto within = min(max(x, -1.0), 1.0);
    auto share = 0.25 * within * (3.0 - within * within);
    if (in_use(c.is_level_2))
      share = select(c.is_level_2 != 0.0, arc_tangent(x) * std::numbers::inv_pi, share);
    return exp((share + 0.5) * c.log_ratio) * c.off_conductance;
  }

  /// The control moves by at most a quarter of its sigmoid at a time, and a limited current turns
  /// round by way of zero.
  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 2>& v, const std::array<T, 2>& previous) {
    const auto sigmoid = [&](const T& control) {
      const T x = (control - c.middle) * c.inverse_half_span;
      return x / (1.0 + abs(x));
    };
    const T from = sigmoid(previous[1]);
    const T to = sigmoid(v[1]);
    const auto too_far = abs(to - from) > 0.6;
    const T allowed = select(too_far, from + min(max(to - from, -0.6), 0.6), T(0.0));
    v[1] = select(too_far, c.middle + allowed / ((1.0 - abs(allowed)) * c.inverse_half_span), v[1]);

    const T reach = 1.0 / max(conductance_at(c, previous[1]) * c.inverse_limit, 1e-30);
    const T knee = c.drop + 0.25 * (min(sqrt(2.0 * c.width * reach), c.width) + reach);
    const T side = select(previous[0] < 0.0 && c.conducts_back != 0.0, T(-1.0), T(1.0));
    const auto turns = side * previous[0] > c.drop + 4.0 * (knee - c.drop) && side * v[0] < c.drop;
    v[0] = select(turns, side * knee, v[0]);
    return too_far || turns;
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 2>& voltages, Output& out) {
    const auto v = variable<0>(voltages[0]);
    const auto is_plain = c.drop == 0.0 && c.conducts_back != 0.0;
    const auto drive = select(
        is_plain, v,
        rounded_ramp(v - c.drop, c.width) - rounded_ramp(-v - c.drop, c.width) * c.conducts_back);
    const auto raw = (conductance_at(c, variable<1>(voltages[1])) - c.off_conductance) * drive;
    const T limit = 1.0 / max(c.inverse_limit, 1e-100);
    auto current = min(max(raw, -limit), limit);
    if (in_use(c.is_level_2))
      current = select(c.is_level_2 != 0.0, saturated(raw, c.inverse_limit), current);
    current = current + v * c.off_conductance;
    out.current(forward, current);
    out.noise(forward, noise::Kind::thermal,
              noise::thermal_density(c.temperature, abs(current.partials[0])));
  }
};

}  // namespace hiss::mna::devices
