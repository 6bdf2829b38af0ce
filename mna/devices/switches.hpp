// Switches, worked by a voltage (S) or a current (W): a noisy resistance between ron and roff.
#pragma once

#include "mna/devices/device.hpp"

namespace hiss::mna::devices {

/// An unknown that turns 1 above `high` and 0 below `low`, at a moment that the solver locates on
/// each path. It is an ideal switch without a contact.
int add_comparator(const Site& site, Pair input, double low, double high, bool starts_set);

/// What the kinds of switch share.
struct Switch {
  struct Model {
    double threshold, hysteresis, on, off, ron, roff, drop, inductance, limit, one_way, width;
  };
  static constexpr auto model_table = std::to_array<Row<Model>>({
      {&Model::threshold, {"vt it", 0, "V, A", "threshold"}},
      {&Model::hysteresis,
       {"vh ih", 0, "V, A", "half the hysteresis; if negative, half of a gradual change"}},
      {&Model::on, {"von ion", unset, "V, A", "end of a gradual change; 1 V or 1 mA"}},
      {&Model::off, {"voff ioff", unset, "V, A", "its start; 0"}},
      {&Model::ron, {"ron", 1, "Ohm", "resistance when on", Range::positive}},
      {&Model::roff,
       {"roff", unset, "Ohm", "resistance when off; 1/gmin, for PSpice's types 1e6",
        Range::positive}},
      {&Model::drop, {"vser", 0, "V", "drop of voltage before it conducts"}},
      {&Model::inductance, {"lser", 0, "H", "series inductance", Range::non_negative}},
      {&Model::limit, {"ilimit", unset, "A", "limit of the current; none, at level 2 10 A"}},
      {&Model::one_way, {"oneway", 0, "", "it conducts only from the second node to the first"}},
      {&Model::width,
       {"epsilon", 0, "V", "width of the corner at which it starts to", Range::non_negative}},
  });

  struct Instance {
    double on, off, temp, dtemp;
  };
  static constexpr auto instance_table = std::to_array<Row<Instance>>({
      {&Instance::on, {"on", 0, "", "start on, if the control is within the hysteresis"}},
      {&Instance::off, {"off", 0, "", "start off; the default"}},
      {&Instance::temp, {"temp", unset, "C", "temperature"}},
      {&Instance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
  });

  enum Terminal { first, second, control_plus, control_minus, state, ground, terminal_count };
  static constexpr Pair contact{first, second};
  static constexpr std::array nonlinear_controls{Pair{control_plus, control_minus}};
  static constexpr double curvature = unbounded;

  static bool is_pspice(const netlist::Model& model) {
    return model.type == "vswitch" || model.type == "iswitch";
  }
  static bool is_switch(const netlist::Model& model) {
    return model.type == "sw" || model.type == "csw" || is_pspice(model);
  }
  static bool is_gradual(const netlist::Model& model) {
    const auto has = [&](std::string_view name) { return given(parameter_or(model, name, unset)); };
    if (has("von") || has("voff") || has("ion") || has("ioff")) return true;
    if (is_pspice(model) && !has("vt") && !has("vh") && !has("it") && !has("ih")) return true;
    return parameter_or(model, "vh", parameter_or(model, "ih", 0)) < 0;
  }
  static bool is_extended(const netlist::Model& model) {
    const auto has = [&](std::string_view name) { return parameter_or(model, name, 0) != 0; };
    return level_of(model) == 2 || has("vser") || has("ilimit") || has("oneway");
  }

  /// The controls at which a gradual change starts and ends.
  struct Band {
    double off, on;
  };
  static Band band_of(const Model& m, const Site& site) {
    const bool by_middle = m.hysteresis < 0;
    const double usual_on = site.element().letter == 's' ? 1 : 1e-3;
    const Band band{given_or(m.off, by_middle ? m.threshold + m.hysteresis : 0),
                    given_or(m.on, by_middle ? m.threshold - m.hysteresis : usual_on)};
    if (band.on == band.off) site.error("the switch's on and off levels must differ");
    return band;
  }

  static double temperature_of(const Instance& instance, const Site& site) {
    return site.temperature(instance.temp, instance.dtemp).actual;
  }

  static std::array<int, terminal_count> terminals_of(const Model& m, const Site& site) {
    const auto& current = std::get<netlist::Device>(site.element().kind).control;
    const Pair control =
        current ? site.equations().locate(*current) : Pair{site.node(2), site.node(3)};
    return {site.behind_inductance(site.node(0), m.inductance / site.multiplicity()),
            site.node(1),
            control.plus,
            control.minus,
            0,
            0};
  }

  static double off_conductance(const Model& m, const Site& site) {
    const double fallback =
        is_pspice(*site.element().model) ? 1e-6 : max(site.options().gmin, 1e-18);
    return site.multiplicity() * given_or(1 / m.roff, fallback);
  }
};

/// It closes above vt + vh and opens below vt - vh. Its state, 0 or 1, is an unknown, so the state
/// is kept, undone and copied with the rest of the solution.
struct IdealSwitch : Switch {
  static constexpr std::string_view title = "Switch (S, W)";
  static bool takes(const netlist::Model& model) {
    return is_switch(model) && !is_gradual(model) && !is_extended(model);
  }

  /// The last control is the state that `limit` decides.
  static constexpr std::array controls{contact, Pair{control_plus, control_minus},
                                       Pair{state, ground}};

  template <class T>
  struct Constants {
    T closes, opens, on_conductance, off_conductance, starts_on, temperature;
  };

  static Placement<IdealSwitch> placed(const Site& site, std::array<int, terminal_count> at,
                                       const Constants<double>& constants) {
    at[state] = site.add_unknown("state", Unknown::Kind::logic);
    site.couple(Coupling::Kind::incidence, {at[state], 0}, {at[state], 0}, 1);
    site.equations().uic_values.push_back({at[state], constants.starts_on});
    site.equations().triggers.push_back(
        {site.number(), {at[control_plus], at[control_minus]}, at[state]});
    return {at, constants};
  }

  static Placement<IdealSwitch> set_up(const Model& m, const Instance& instance, const Site& site) {
    return placed(
        site, terminals_of(m, site),
        {m.threshold + m.hysteresis, m.threshold - m.hysteresis, site.multiplicity() / m.ron,
         off_conductance(m, site), instance.on, temperature_of(instance, site)});
  }

  template <class T>
  static std::array<T, 3> start(const Constants<T>& c) {
    return {0.0, 0.0, c.starts_on};
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 3>& v, const std::array<T, 3>& previous) {
    const auto was_on = previous[2] > 0.5;
    const T before = select(was_on, T(1.0), T(0.0));
    v[2] = select(v[1] > c.closes || (was_on && v[1] > c.opens), T(1.0), T(0.0));
    return v[2] != before;
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 3>& v, Output& out) {
    const T conductance = select(v[2] > 0.5, c.on_conductance, c.off_conductance);
    out.current(contact, variable<0>(v[0]) * conductance);
    out.noise(contact, noise::Kind::thermal, noise::thermal_density(c.temperature, conductance));
    out.current({ground, state}, v[2]);
  }
};

/// PSpice's switch: the logarithm of the resistance follows a cubic between voff and von.
struct GradualSwitch : Switch {
  static constexpr std::string_view title = {};  // the manual has it with the ideal switch
  static bool takes(const netlist::Model& model) {
    return is_switch(model) && is_gradual(model) && !is_extended(model);
  }

  static constexpr std::array controls{contact, Pair{control_plus, control_minus}};

  template <class T>
  struct Constants {
    T off, inverse_span, off_conductance, log_ratio, temperature;
  };

  static Placement<GradualSwitch> set_up(const Model& m, const Instance& instance,
                                         const Site& site) {
    const auto [off, on] = band_of(m, site);
    const double conductance = off_conductance(m, site);
    return {terminals_of(m, site),
            {off, 1 / (on - off), conductance, log(site.multiplicity() / m.ron / conductance),
             temperature_of(instance, site)}};
  }

  template <class T>
  static std::array<T, 2> start(const Constants<T>& c) {
    return {0.0, c.off + 0.5 / c.inverse_span};
  }

  /// A step across the whole change would see no slope on either side, so it stops within it.
  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 2>& v, const std::array<T, 2>& previous) {
    const auto travel = [&](const T& control) {
      return min(max((control - c.off) * c.inverse_span, 0.0), 1.0);
    };
    const T from = travel(previous[1]);
    const T to = travel(v[1]);
    const auto too_far = abs(to - from) > 0.5;
    v[1] = select(too_far, c.off + 0.5 * (from + to) / c.inverse_span, v[1]);
    return too_far;
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 2>& v, Output& out) {
    const auto travel = min(max((variable<1>(v[1]) - c.off) * c.inverse_span, 0.0), 1.0);
    const auto conductance =
        exp(travel * travel * (3.0 - 2.0 * travel) * c.log_ratio) * c.off_conductance;
    out.current(contact, variable<0>(v[0]) * conductance);
    out.noise(contact, noise::Kind::thermal,
              noise::thermal_density(c.temperature, conductance.value));
  }
};

}  // namespace hiss::mna::devices
