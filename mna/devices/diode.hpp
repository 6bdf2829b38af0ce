// The SPICE diode: I = Is (exp(v / (n Vt)) - 1), with recombination, high injection, breakdown,
// depletion charge and the diffusion charge tt I.
#pragma once

#include "mna/devices/junction.hpp"

namespace hiss::mna::devices {

struct Diode {
  static constexpr std::string_view title = "Diode (D)";
  static bool takes(const netlist::Model& model) {
    return model.type == "d" && level_of(model) == 1;
  }

  struct Model {
    double is, n, jsw, ns, isr, nr, ikf, ikr, rs, bv, ibv, nbv;
    double tt, cjo, vj, m, cjp, php, mjsw, fc, fcs;
    double eg, xti, trs1, trs2, tcv, tbv1, tbv2, ttt1, ttt2, tm1, tm2, tnom;
    double kf, af, ef, area, pj, unused;
  };
  static constexpr auto model_table = std::to_array<Row<Model>>({
      {&Model::is, {"is js", 1e-14, "A", "saturation current", Range::non_negative}},
      {&Model::n, {"n", 1, "", "emission coefficient", Range::positive}},
      {&Model::jsw, {"jsw isw", 0, "A", "saturation current per perimeter", Range::non_negative}},
      {&Model::ns, {"ns", unset, "", "its emission coefficient; n", Range::positive}},
      {&Model::isr, {"isr", 0, "A", "recombination current", Range::non_negative}},
      {&Model::nr, {"nr", 1, "", "its emission coefficient", Range::positive}},
      {&Model::ikf, {"ikf ik", 0, "A", "knee of high injection", Range::non_negative}},
      {&Model::ikr, {"ikr", 0, "A", "the same in breakdown", Range::non_negative}},
      {&Model::rs, {"rs", 0, "Ohm", "series resistance", Range::non_negative}},
      {&Model::bv, {"bv vb vrb var", unset, "V", "breakdown voltage"}},
      {&Model::ibv, {"ibv ib", 1e-3, "A", "current at breakdown"}},
      {&Model::nbv, {"nbv nz", unset, "", "emission coefficient of breakdown; n", Range::positive}},
      {&Model::tt, {"tt", 0, "s", "transit time", Range::non_negative}},
      {&Model::cjo, {"cjo cj0 cj", 0, "F", "capacitance at 0 V", Range::non_negative}},
      {&Model::vj,
       {"vj pb", 1, "V", "junction potential; at most 1/fc is used", Range::non_negative}},
      {&Model::m, {"m mj", 0.5, "", "grading; at most 0.9 is used", Range::non_negative}},
      {&Model::cjp, {"cjp cjsw", 0, "F", "capacitance per unit of perimeter", Range::non_negative}},
      {&Model::php, {"php", 1, "V", "its junction potential", Range::non_negative}},
      {&Model::mjsw, {"mjsw", 0.33, "", "its grading", Range::non_negative}},
      {&Model::fc, {"fc", 0.5, "", "share of vj past which C is linear", Range::fraction}},
      {&Model::fcs, {"fcs", 0.5, "", "the same for the perimeter", Range::fraction}},
      {&Model::eg, {"eg", 1.11, "eV", "activation energy"}},
      {&Model::xti, {"xti", 3, "", "temperature exponent of is"}},
      {&Model::trs1, {"trs trs1", 0, "1/K", "linear temperature coefficient of rs"}},
      {&Model::trs2, {"trs2", 0, "1/K^2", "quadratic one"}},
      {&Model::tcv, {"tcv", 0, "V/K", "fall of bv with temperature"}},
      {&Model::tbv1, {"tbv1", 0, "1/K", "linear temperature coefficient of bv"}},
      {&Model::tbv2, {"tbv2", 0, "1/K^2", "quadratic one"}},
      {&Model::ttt1, {"ttt1", 0, "1/K", "linear temperature coefficient of tt"}},
      {&Model::ttt2, {"ttt2", 0, "1/K^2", "quadratic one"}},
      {&Model::tm1, {"tm1", 0, "1/K", "linear temperature coefficient of m"}},
      {&Model::tm2, {"tm2", 0, "1/K^2", "quadratic one"}},
      {&Model::tnom, {"tnom tref t_measured", unset, "C", "temperature of the parameters"}},
      {&Model::kf, {"kf", 0, "", "flicker coefficient", Range::non_negative}},
      {&Model::af, {"af", 1, "", "flicker exponent of the current"}},
      {&Model::ef, {"ef ffe", 1, "", "flicker exponent of the frequency", Range::exponent}},
      {&Model::area, {"area", 1, "", "default area", Range::positive}},
      {&Model::pj, {"pj", 0, "", "default perimeter", Range::non_negative}},
      {&Model::unused, {"ibvl", 0, "A", "PSpice's low-level breakdown", Range::ignored}},
      {&Model::unused, {"nbvl", 1, "", "its emission coefficient; unused"}},
      {&Model::unused, {"tikf", 0, "1/K", "PSpice's temperature law of ikf", Range::ignored}},
  });

  struct Instance {
    double area, pj, temp, dtemp, off, ic;
  };
  static constexpr auto instance_table = std::to_array<Row<Instance>>({
      {&Instance::area, {"area", unset, "", "area factor", Range::positive}},
      {&Instance::pj, {"pj", unset, "", "perimeter factor", Range::non_negative}},
      {&Instance::temp, {"temp", unset, "C", "temperature"}},
      {&Instance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
      {&Instance::off, {"off", 0, "", "start the operating point with it off"}},
      {&Instance::ic, {"ic", unset, "V", "ignored, with a warning under uic"}},
  });

  enum Terminal { anode, cathode, terminal_count };
  static constexpr Pair junction{anode, cathode};
  static constexpr std::array controls{junction};
  static constexpr auto nonlinear_controls = controls;
  static constexpr double curvature = 0;

  template <class T>
  struct Constants {
    Exponential<T> diffusion, edge, recombination, breakdown;
    JunctionLimit<T> forward_limit, breakdown_limit;
    Depletion<T> bottom, sidewall;
    T breakdown_voltage, inverse_knee, inverse_reverse_knee, transit_time, gmin, kf, af, ef;
  };

  /// The voltage at which the reverse current starts to grow, such that it is `ibv` at `bv`.
  static double breakdown_onset(double bv, double ibv, const Exponential<double>& law, double vt) {
    if (ibv < law.saturation * bv / vt) return bv;
    double onset = bv - log(1 + ibv / law.saturation) / law.inverse_scale;
    for (int k = 0; k < 25; ++k) {
      onset = bv - log(max(ibv / law.saturation + 1 - onset / vt, 1.0)) / law.inverse_scale;
    }
    return onset;
  }

  /// ngspice lets the knee lie no higher than 1 V, and lowers the potential to that end.
  static Depletion<double> with_low_knee(const Depletion<double>& law, const Site& site) {
    if (law.knee <= 1) return law;
    if (law.capacitance != 0) site.warning("a diode's vj is limited to 1/fc, as in ngspice");
    const double knee_share = law.knee * law.inverse_potential;
    return depletion(law.capacitance, 1 / knee_share, law.grading, knee_share);
  }

  static Placement<Diode> set_up(const Model& m, const Instance& instance, const Site& site) {
    const Temperature temperature = site.temperature(instance.temp, instance.dtemp, m.tnom);
    const double vt = temperature.thermal_voltage();
    const double count = site.multiplicity();
    const double area = count * given_or(instance.area, m.area);
    const double perimeter = count * given_or(instance.pj, m.pj);
    const double growth = saturation_growth(m.eg, m.xti, temperature);
    const double grading = m.m * temperature.factor(m.tm1, m.tm2);
    if (grading > 0.9 && m.cjo != 0)
      site.warning("a diode's grading is limited to 0.9, as in ngspice");
    site.ignore_initial_condition(instance.ic);

    Constants<double> c{};
    c.diffusion = {max(m.is, 1e-28) * area * exp(growth / m.n), 1 / (m.n * vt)};
    const double at_edge = m.jsw * perimeter * exp(growth / given_or(m.ns, 1));
    if (given(m.ns)) {
      c.edge = {at_edge, 1 / (m.ns * vt)};
    } else {
      c.diffusion.saturation += at_edge;
    }
    c.recombination = {m.isr * area * exp(growth / m.nr), 1 / (m.nr * vt)};
    c.forward_limit = limit_of(c.diffusion);
    if (given(m.bv)) {
      c.breakdown = {c.diffusion.saturation, 1 / (given_or(m.nbv, m.n) * vt)};
      c.breakdown_limit = limit_of(c.breakdown);
      const double bv = abs(m.bv) * temperature.factor(m.tbv1, m.tbv2) - m.tcv * temperature.rise();
      c.breakdown_voltage = breakdown_onset(bv, abs(m.ibv) * count, c.breakdown, vt);
    }
    c.bottom =
        with_low_knee(depletion(m.cjo * area, m.vj, min(grading, 0.9), m.fc, temperature), site);
    c.sidewall =
        with_low_knee(depletion(m.cjp * perimeter, m.php, m.mjsw, m.fcs, temperature), site);
    c.inverse_knee = inverse_or_zero(m.ikf * area);
    c.inverse_reverse_knee = inverse_or_zero(m.ikr * area);
    c.transit_time = m.tt * temperature.factor(m.ttt1, m.ttt2);
    c.gmin = site.options().gmin;
    c.kf = m.kf * std::pow(count, 1 - m.af);
    c.af = m.af;
    c.ef = m.ef;

    const double resistance = m.rs * temperature.factor(m.trs1, m.trs2) / area;
    const int inner = site.behind(site.node(0), resistance, "anode", temperature.actual);
    declare_junction(site, {inner, site.node(1)}, c.forward_limit);
    if (given(m.bv))
      declare_junction(site, {site.node(1), inner}, c.breakdown_limit, c.breakdown_voltage);
    return {{inner, site.node(1)}, c, instance.off != 0};
  }

  template <class T>
  static std::array<T, 1> start(const Constants<T>& c) {
    return {c.forward_limit.critical};
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 1>& v, const std::array<T, 1>& previous) {
    const auto forward = c.forward_limit.apply(v[0], previous[0]);
    if (!in_use(c.breakdown.saturation)) return forward;
    T beyond = -c.breakdown_voltage - v[0];
    const auto reverse = c.breakdown_limit.apply(beyond, -c.breakdown_voltage - previous[0]);
    v[0] = select(reverse, -c.breakdown_voltage - beyond, v[0]);
    return forward || reverse;
  }

  /// Above its knee, a current grows only as the root of the ideal one.
  template <class I, class T>
  static I past_knee(const I& ideal, const T& inverse_knee) {
    return ideal / (1.0 + sqrt(max(ideal * inverse_knee, 1e-100)));
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 1>& voltages, Output& out) {
    const auto v = variable<0>(voltages[0]);
    auto current = c.diffusion.flow(v) - c.diffusion.saturation;
    T back_flow = c.diffusion.saturation;
    if (in_use(c.edge.saturation)) {
      current = current + c.edge.flow(v) - c.edge.saturation;
      back_flow = back_flow + c.edge.saturation;
    }
    if (in_use(c.recombination.saturation)) {
      // Below -3 n Vt, where ngspice drops this current with a jump, it keeps its value.
      const auto bias = max(v, -3.0 * c.forward_limit.scale);
      const auto width = 1.0 - bias * c.bottom.inverse_potential;
      const auto generation = power(width * width + 0.005, 0.5 * c.bottom.grading);
      current = current + (c.recombination.flow(bias) - c.recombination.saturation) * generation;
      back_flow = back_flow + c.recombination.saturation * generation.value;
    }
    if (in_use(c.inverse_knee)) current = past_knee(current, c.inverse_knee);
    if (in_use(c.breakdown.saturation) &&
        any((-c.breakdown_voltage - v.value) * c.breakdown.inverse_scale > -40.0)) {
      const auto avalanche = c.breakdown.flow(-c.breakdown_voltage - v);
      current = current - avalanche;
      if (in_use(c.inverse_reverse_knee)) current = -past_knee(-current, c.inverse_reverse_knee);
      back_flow = max(back_flow, -current.value);
    }

    out.current(junction, current + v * c.gmin);
    out.noise(junction, noise::Kind::shot, noise::shot_density(current.value + 2.0 * back_flow));
    if (in_use(c.kf)) out.flicker(junction, flicker_amplitude(c.kf, c.af, current.value), c.ef);

    if (in_use(c.transit_time + c.bottom.capacitance + c.sidewall.capacitance)) {
      auto charge = current * c.transit_time;
      if (in_use(c.bottom.capacitance)) charge = charge + c.bottom.charge(v);
      if (in_use(c.sidewall.capacitance)) charge = charge + c.sidewall.charge(v);
      out.charge(junction, charge);
    }
  }
};

}  // namespace hiss::mna::devices
