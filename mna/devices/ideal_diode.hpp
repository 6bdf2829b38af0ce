// LTspice's ideal diode and XSPICE's sidiode: three straight lines with rounded corners, under a
// limit on the current. It has the thermal noise of its slope.
#pragma once

#include "mna/devices/junction.hpp"
#include "mna/devices/saturation.hpp"

namespace hiss::mna::devices {

struct IdealDiode {
  static constexpr std::string_view title =
      "Ideal diode (D with ron, roff, vfwd, vrev or rrev; sidiode)";
  static bool takes(const netlist::Model& model) {
    const auto has = [&](std::string_view name) { return given(parameter_or(model, name, unset)); };
    return model.type == "sidiode" ||
           (model.type == "d" &&
            (has("ron") || has("roff") || has("vfwd") || has("vrev") || has("rrev")));
  }

  struct Model {
    double ron, roff, vfwd, vrev, rrev, ilimit, revilimit, epsilon, revepsilon, cjo, vj, m, fc;
  };
  static constexpr auto model_table = std::to_array<Row<Model>>({
      {&Model::ron,
       {"ron", 1, "Ohm", "forward resistance; 0 is taken as 1 uOhm", Range::non_negative}},
      {&Model::roff,
       {"roff", unset, "Ohm", "resistance when off; 1/gmin, for sidiode ron", Range::positive}},
      {&Model::vfwd, {"vfwd", 0, "V", "forward threshold"}},
      {&Model::vrev, {"vrev", unset, "V", "breakdown voltage"}},
      {&Model::rrev,
       {"rrev", 0, "Ohm", "resistance in breakdown; 0 means ron", Range::non_negative}},
      {&Model::ilimit, {"ilimit", 0, "A", "limit of the forward current; 0 means none"}},
      {&Model::revilimit, {"revilimit", 0, "A", "that of the reverse current"}},
      {&Model::epsilon, {"epsilon", 0, "V", "width of the forward corner"}},
      {&Model::revepsilon, {"revepsilon", 0, "V", "that of breakdown"}},
      {&Model::cjo, {"cjo cj0", 0, "F", "capacitance at 0 V", Range::non_negative}},
      {&Model::vj, {"vj", 1, "V", "its potential", Range::positive}},
      {&Model::m, {"m", 0.5, "", "its grading", Range::fraction}},
      {&Model::fc, {"fc", 0.5, "", "share of vj past which C is linear", Range::fraction}},
  });

  struct Instance {
    double area, series, temp, dtemp, off;
  };
  static constexpr auto instance_table = std::to_array<Row<Instance>>({
      {&Instance::area, {"area", 1, "", "area factor", Range::positive}},
      {&Instance::series, {"n", 1, "", "how many stand in series", Range::positive}},
      {&Instance::temp, {"temp", unset, "C", "temperature"}},
      {&Instance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
      {&Instance::off, {"off", 0, "", "unused: it always starts off"}},
  });

  enum Terminal { anode, cathode, terminal_count };
  static constexpr Pair junction{anode, cathode};
  static constexpr std::array controls{junction};
  static constexpr auto nonlinear_controls = controls;
  static constexpr double curvature = unbounded;

  /// One direction of conduction, in that direction's signs.
  template <class T>
  struct Side {
    T threshold, width, added_conductance, inverse_limit;
    T reach;  ///< how far beyond the threshold the current levels off
  };

  template <class T>
  struct Constants {
    Side<T> forward, reverse;
    Depletion<T> depletion;
    T off_conductance, gmin, temperature;
  };

  static Side<double> side(double threshold, double width, double conductance, double off,
                           double limit) {
    const double to_limit = abs(limit) / conductance;
    return {min(threshold, out_of_reach), width, conductance - off, inverse_or_zero(abs(limit)),
            limit == 0 ? out_of_reach : min(std::sqrt(2 * width * to_limit), width) + to_limit};
  }

  /// It conducts only beyond the two levels, and has no noise.
  static Placement<IdealDiode> clamp(Pair nodes, double low, double high, double conductance,
                                     double width) {
    return {{nodes.plus, nodes.minus},
            {side(high, width, conductance, 0, 0), side(-low, width, conductance, 0, 0),
             depletion(0, 1, 0.5, 0.5), 0, 0, 0}};
  }

  static Placement<IdealDiode> set_up(const Model& m, const Instance& instance, const Site& site) {
    const double count = site.multiplicity() * instance.area;
    const double n = instance.series;
    const double on = count / (n * max(m.ron, 1e-6));
    const bool is_sidiode = site.element().model->type == "sidiode";
    const double off =
        given_or(count / (n * m.roff), is_sidiode ? on : count * site.options().gmin);
    const double breakdown = m.rrev != 0 ? count / (n * m.rrev) : on;
    return {{site.node(0), site.node(1)},
            {side(n * m.vfwd, n * abs(m.epsilon), on, off, count * m.ilimit),
             side(given_or(n * abs(m.vrev), out_of_reach), n * abs(m.revepsilon), breakdown, off,
                  count * m.revilimit),
             depletion(count * m.cjo / n, n * m.vj, m.m, m.fc), off,
             m.ilimit != 0 || m.revilimit != 0 ? min(site.options().gmin, off) : 0,
             site.temperature(instance.temp, instance.dtemp).actual}};
  }

  template <class T>
  static std::array<T, 1> start(const Constants<T>& /*c*/) {
    return {0.0};
  }

  /// A step back from a limited current stops where the law is steep.
  template <class T>
  static auto stop_at_knee(const Side<T>& side, T& v, const T& previous) {
    const T knee = side.threshold + 0.25 * side.reach;
    const auto too_far = previous > side.threshold + side.reach && v < knee;
    v = select(too_far, knee, v);
    return too_far;
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 1>& v, const std::array<T, 1>& previous) {
    const auto forward = stop_at_knee(c.forward, v[0], previous[0]);
    T back = -v[0];
    const auto reverse = stop_at_knee(c.reverse, back, -previous[0]);
    v[0] = -back;
    return forward || reverse;
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 1>& voltages, Output& out) {
    const auto v = variable<0>(voltages[0]);
    auto current =
        v * (c.off_conductance - c.gmin) +
        rounded_ramp(v - c.forward.threshold, c.forward.width) * c.forward.added_conductance -
        rounded_ramp(-v - c.reverse.threshold, c.reverse.width) * c.reverse.added_conductance;
    if (in_use(c.forward.inverse_limit + c.reverse.inverse_limit))
      current = saturated(
          current, select(current.value > 0.0, c.forward.inverse_limit, c.reverse.inverse_limit));
    current = current + v * c.gmin;
    out.current(junction, current);
    if (in_use(c.temperature))
      out.noise(junction, noise::Kind::thermal,
                noise::thermal_density(c.temperature, abs(current.partials[0])));
    if (in_use(c.depletion.capacitance)) out.charge(junction, c.depletion.charge(v));
  }
};

}  // namespace hiss::mna::devices
