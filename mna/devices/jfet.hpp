// The SPICE JFET: Id = beta (F(Vgs - Vt) - F(Vgd - Vt)) (1 + lambda Vds), where F(u) = u^2 for
// u > 0, or its cubic form with a doping tail; and two gate junctions.
#pragma once

#include "mna/devices/field_effect.hpp"
#include "mna/devices/junction.hpp"

namespace hiss::mna::devices {

struct Jfet {
  static constexpr std::string_view title = "JFET (J)";
  static bool takes(const netlist::Model& model) {
    return (model.type == "njf" || model.type == "pjf") && level_of(model) == 1;
  }

  struct Model {
    double vto, beta, lambda, b, rd, rs, is, cgs, cgd, pb, fc;
    double tcv, vtotc, bex, betatce, eg, xti, tnom, kf, af, ef, unused;
  };
  static constexpr auto model_table = std::to_array<Row<Model>>({
      {&Model::vto, {"vto vt0", -2, "V", "threshold"}},
      {&Model::beta, {"beta", 1e-4, "A/V^2", "transconductance", Range::non_negative}},
      {&Model::lambda, {"lambda", 0, "1/V", "channel-length modulation"}},
      {&Model::b, {"b", 1, "", "doping tail"}},
      {&Model::rd, {"rd", 0, "Ohm", "drain resistance", Range::non_negative}},
      {&Model::rs, {"rs", 0, "Ohm", "source resistance", Range::non_negative}},
      {&Model::is, {"is", 1e-14, "A", "gate saturation current", Range::non_negative}},
      {&Model::cgs, {"cgs", 0, "F", "gate-source capacitance at 0 V", Range::non_negative}},
      {&Model::cgd, {"cgd", 0, "F", "gate-drain capacitance at 0 V", Range::non_negative}},
      {&Model::pb, {"pb", 1, "V", "gate junction potential", Range::positive}},
      {&Model::fc, {"fc", 0.5, "", "share of pb past which C is linear", Range::fraction}},
      {&Model::tcv, {"tcv", 0, "V/K", "fall of vto with temperature"}},
      {&Model::vtotc, {"vtotc", unset, "V/K", "rise of vto, in its place"}},
      {&Model::bex, {"bex", 0, "", "temperature exponent of beta"}},
      {&Model::betatce, {"betatce", unset, "%/K", "growth of beta, in its place"}},
      {&Model::eg, {"eg", 1.11, "eV", "activation energy"}},
      {&Model::xti, {"xti", 0, "", "temperature exponent of is"}},
      {&Model::tnom, {"tnom t_measured", unset, "C", "temperature of the parameters"}},
      {&Model::kf, {"kf", 0, "", "flicker coefficient", Range::non_negative}},
      {&Model::af, {"af", 1, "", "flicker exponent of the current"}},
      {&Model::ef, {"ef", 1, "", "flicker exponent of the frequency", Range::exponent}},
      {&Model::unused, {"nlev", 2, "", "ngspice's choice of channel noise", Range::ignored}},
      {&Model::unused, {"gdsnoi", 1, "", "ngspice's factor on channel noise", Range::ignored}},
      {&Model::unused, {"n", 1, "", "PSpice's gate emission coefficient", Range::ignored}},
      {&Model::unused, {"m", 0.5, "", "PSpice's gate grading", Range::ignored}},
      {&Model::unused, {"isr", 0, "A", "PSpice's gate recombination", Range::ignored}},
      {&Model::unused, {"nr", 2, "", "its emission coefficient; unused"}},
      {&Model::unused, {"alpha", 0, "1/V", "PSpice's impact ionisation", Range::ignored}},
      {&Model::unused, {"vk", 0, "V", "its knee; unused"}},
  });

  struct Instance {
    double area, temp, dtemp, off, ic;
  };
  static constexpr auto instance_table = std::to_array<Row<Instance>>({
      {&Instance::area, {"area", 1, "", "area factor", Range::positive}},
      {&Instance::temp, {"temp", unset, "C", "temperature"}},
      {&Instance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
      {&Instance::off, {"off", 0, "", "start the operating point with it off"}},
      {&Instance::ic, {"ic ic2", unset, "V", "ignored, with a warning under uic"}},
  });

  enum Terminal { drain, gate, source, terminal_count };
  static constexpr Pair drain_source{drain, source};
  static constexpr std::array controls{Pair{gate, source}, Pair{gate, drain}};
  static constexpr auto nonlinear_controls = controls;
  static constexpr double curvature = 5;

  template <class T>
  struct Constants {
    Exponential<T> diode;
    JunctionLimit<T> junction_limit;
    std::array<Depletion<T>, 2> depletions;  ///< at the source and at the drain
    T polarity, threshold, quadratic, cubic, lambda, temperature, gmin, kf, af, ef;
  };

  static Placement<Jfet> set_up(const Model& m, const Instance& instance, const Site& site) {
    const Temperature temperature = site.temperature(instance.temp, instance.dtemp, m.tnom);
    const double area = instance.area * site.multiplicity();
    const double beta = area * m.beta *
                        (given(m.betatce) ? std::pow(1.01, m.betatce * temperature.rise())
                                          : std::pow(temperature.ratio(), m.bex));
    site.ignore_initial_condition(instance.ic);

    Constants<double> c{};
    c.diode = {area * m.is * exp(saturation_growth(m.eg, m.xti, temperature)),
               1 / temperature.thermal_voltage()};
    c.junction_limit = limit_of(c.diode);
    c.depletions = {depletion(area * m.cgs, m.pb, 0.5, m.fc, temperature),
                    depletion(area * m.cgd, m.pb, 0.5, m.fc, temperature)};
    c.polarity = site.element().model->type == "njf" ? 1 : -1;
    c.threshold = m.vto + given_or(m.vtotc, -m.tcv) * temperature.rise();
    c.quadratic = beta * m.b;
    c.cubic = beta * (1 - m.b) * inverse_or_zero(m.pb - m.vto);
    c.lambda = m.lambda;
    c.temperature = temperature.actual;
    c.gmin = site.options().gmin * site.multiplicity();
    c.kf = m.kf * std::pow(site.multiplicity(), 1 - m.af);
    c.af = m.af;
    c.ef = m.ef;
    return {{site.behind(site.node(0), m.rd / area, "drain", c.temperature), site.node(1),
             site.behind(site.node(2), m.rs / area, "source", c.temperature)},
            c,
            instance.off != 0};
  }

  template <class T>
  static std::array<T, 2> start(const Constants<T>& c) {
    const T on = c.polarity * min(c.threshold + 1.0, max(c.threshold, 0.0));
    return {on, on};
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 2>& v, const std::array<T, 2>& previous) {
    const auto limit_end = [&](int end) {
      T voltage = c.polarity * v[end];
      const auto at_junction = c.junction_limit.apply(voltage, c.polarity * previous[end]);
      const auto at_channel = limit_about(voltage, c.polarity * previous[end], c.threshold);
      v[end] = c.polarity * voltage;
      return at_junction || at_channel;
    };
    const auto at_source = limit_end(0);
    const auto at_drain = limit_end(1);
    return at_source || at_drain;
  }

  template <class T, class V, class Output>
  static void evaluate_gate(const Constants<T>& c, int end, const V& voltage, Output& out) {
    const V flow = c.diode.flow(voltage);
    out.current(controls[end], (flow - c.diode.saturation + voltage * c.gmin) * c.polarity);
    out.noise(controls[end], noise::Kind::shot,
              noise::shot_density(flow.value + c.diode.saturation));
    if (in_use(c.depletions[end].capacitance)) {
      out.charge(controls[end], c.depletions[end].charge(voltage) * c.polarity);
    }
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 2>& v, Output& out) {
    const auto vgs = variable<0>(v[0]) * c.polarity;
    const auto vgd = variable<1>(v[1]) * c.polarity;
    const auto at_source = max(vgs - c.threshold, 0.0);
    const auto at_drain = max(vgd - c.threshold, 0.0);
    const auto square_law = [&](const auto& u) { return u * u * (c.quadratic + u * c.cubic); };
    const auto vds = abs(vgs - vgd);
    const auto current =
        (square_law(at_source) - square_law(at_drain)) * (1.0 + vds * c.lambda) * c.polarity;
    out.current(drain_source, current);

    const T saturation = max(at_source.value, at_drain.value);
    const T conductance = saturation * (2.0 * c.quadratic + 3.0 * c.cubic * saturation);
    out.noise(
        drain_source, noise::Kind::channel,
        noise::channel_density(c.temperature, conductance, openness_of(vds.value, saturation)));
    if (in_use(c.kf)) out.flicker(drain_source, flicker_amplitude(c.kf, c.af, current.value), c.ef);

    evaluate_gate(c, 0, vgs, out);
    evaluate_gate(c, 1, vgd, out);
  }
};

}  // namespace hiss::mna::devices
