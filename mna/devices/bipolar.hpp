// The Gummel-Poon transistor: Ic = (If - Ir) / qb, where the base charge qb holds the Early effect
// and high injection. A pnp is an npn with all voltages and currents reversed.
#pragma once

#include "mna/devices/epilayer.hpp"

namespace hiss::mna::devices {

struct Bipolar {
  static constexpr std::string_view title = "Bipolar transistor (Q)";
  static bool takes(const netlist::Model& model) {
    return (model.type == "npn" || model.type == "pnp" || model.type == "lpnp") &&
           (level_of(model) == 1 || level_of(model) == 2);  // one model in ngspice
  }

  using Model = BipolarModel;
  using Instance = BipolarInstance;
  static constexpr auto model_table = bipolar_model_table;
  static constexpr auto instance_table = bipolar_instance_table;

  enum Terminal {
    collector,
    base,
    emitter,
    outer_base,
    contact,  ///< the outer end of the epilayer
    substrate_p,
    substrate_n,
    filter,
    ground,
    terminal_count
  };
  static constexpr Pair base_emitter{base, emitter};
  static constexpr Pair base_collector{base, collector};
  static constexpr Pair base_resistor{outer_base, base};
  static constexpr Pair substrate_junction{substrate_p, substrate_n};
  static constexpr Pair base_contact{base, contact};
  static constexpr Pair transport{collector, emitter};
  static constexpr std::array controls{base_emitter, base_collector, base_resistor,
                                       substrate_junction, base_contact};
  static constexpr std::array nonlinear_controls{base_emitter, base_collector, base_contact};
  static constexpr double curvature = 0;

  template <class T>
  struct Constants {
    Exponential<T> forward, reverse, emitter_leak, collector_leak, substrate_leak;
    JunctionLimit<T> junction_limit, substrate_limit;
    Epilayer<T> epilayer;
    Depletion<T> emitter_depletion, collector_depletion, outer_depletion, substrate_depletion;
    T polarity, inverse_bf, inverse_br, inverse_vaf, inverse_var, inverse_ikf, inverse_ikr, nk;
    T least_resistance, extra_resistance, inverse_irb;  ///< of the base, if it varies
    T tf, xtf, inverse_vtf, itf, tr, excess_delay, temperature, gmin, kf, af, ef;
  };

  /// Weil's excess phase: a second-order Bessel filter between the forward current, which the
  /// device feeds into the returned row, and the collector.
  static int add_excess_phase(const Site& site, double delay, Pair load) {
    const Pair first{site.add_unknown("delay1", Unknown::Kind::internal), 0};
    const Pair second{site.add_unknown("delay2", Unknown::Kind::internal), 0};
    site.couple(Coupling::Kind::charge, first, first, delay);
    site.couple(Coupling::Kind::incidence, first, second, 1);
    site.couple(Coupling::Kind::charge, second, second, delay / 3);
    site.couple(Coupling::Kind::incidence, second, {second.plus, first.plus}, 1);
    site.couple(Coupling::Kind::incidence, load, second, 1);
    return first.plus;
  }

  /// The area factors of the three junctions, of all m transistors.
  struct Areas {
    double emitter, collector, substrate;
  };

  static Constants<double> constants_of(const Model& card, const Areas& areas,
                                        const Temperature& temperature) {
    const Model m = drifted(card, temperature);
    const double area = areas.emitter;
    const double vt = temperature.thermal_voltage();
    const double growth = saturation_growth(m.eg, m.xti, temperature);
    const double gain_growth =
        m.tlev != 0 ? temperature.factor(m.xtb) : std::pow(temperature.ratio(), m.xtb);
    const auto gain = [&](double nominal, double linear, double quadratic) {
      if (!given(linear) && !given(quadratic)) return nominal * gain_growth;
      return nominal * temperature.factor(given_or(linear, 0), given_or(quadratic, 0));
    };
    const auto layer = [&](double capacitance, double potential, double grading, double knee_share,
                           double drift, double fall) {
      if (m.tlevc == 0) return depletion(capacitance, potential, grading, knee_share, temperature);
      return depletion(capacitance * temperature.factor(drift),
                       potential - fall * temperature.rise(), grading, knee_share);
    };
    // SPICE 2 gave a leakage as a multiple of is, and models of that age still do.
    const auto leak = [&](double size, double current, double nominal_emission, double emission) {
      const double amperes = current > 1e-4 ? current * m.is : current;
      return Exponential<double>{size * amperes * exp(growth / nominal_emission) / gain_growth,
                                 1 / (emission * vt)};
    };
    Constants<double> c{};
    c.forward = {area * m.is * exp(growth), 1 / (m.nf * vt)};
    c.reverse = {areas.collector * m.is * exp(growth), 1 / (m.nr * vt)};
    c.emitter_leak = leak(area, given_or(m.ise, m.c2 * m.is), card.ne, m.ne);
    c.collector_leak = leak(areas.collector, given_or(m.isc, m.c4 * m.is), card.nc, m.nc);
    c.substrate_leak = {area * m.iss * exp(growth), 1 / (m.ns * vt)};
    c.junction_limit = limit_of({c.forward.saturation, 1 / (min(m.nf, m.nr) * vt)});
    c.substrate_limit = m.iss != 0 ? limit_of(c.substrate_leak) : c.junction_limit;
    c.emitter_depletion = layer(area * m.cje, m.vje, m.mje, m.fc, m.cte, m.tvje);
    const double cjc = areas.collector * m.cjc;
    c.collector_depletion = layer(cjc * m.xcjc, m.vjc, m.mjc, m.fc, m.ctc, m.tvjc);
    c.outer_depletion = layer(cjc * (1 - m.xcjc), m.vjc, m.mjc, m.fc, m.ctc, m.tvjc);
    c.substrate_depletion = layer(areas.substrate * m.cjs, m.vjs, m.mjs, 0, m.cts, m.tvjs);
    c.inverse_bf = 1 / gain(m.bf, m.tbf1, m.tbf2);
    c.inverse_br = 1 / gain(m.br, m.tbr1, m.tbr2);
    c.inverse_vaf = inverse_or_zero(m.vaf);
    c.inverse_var = inverse_or_zero(m.var);
    c.inverse_ikf = inverse_or_zero(area * m.ikf);
    c.inverse_ikr = inverse_or_zero(area * m.ikr);
    c.inverse_irb = inverse_or_zero(area * m.irb);
    c.nk = min(m.nk, 1.0);
    c.tf = m.tf;
    c.xtf = m.xtf;
    c.inverse_vtf = inverse_or_zero(1.44 * m.vtf);
    c.itf = area * m.itf;
    c.tr = m.tr;
    c.excess_delay = m.tf * m.ptf * std::numbers::pi / 180;
    c.temperature = temperature.actual;
    c.af = m.af;
    c.ef = m.ef;
    return c;
  }

  static Placement<Bipolar> set_up(const Model& m, const Instance& instance, const Site& site) {
    const Temperature temperature = site.temperature(instance.temp, instance.dtemp, m.tnom);
    const double area = instance.area * site.multiplicity();
    site.ignore_initial_condition(instance.ic);
    const bool is_npn = site.element().model->type == "npn";
    const bool is_vertical = given(m.subs) ? m.subs > 0 : is_npn;
    Areas areas{area, given_or(instance.base_area * site.multiplicity(), area),
                given_or(instance.collector_area * site.multiplicity(), area)};
    if (!is_vertical) std::swap(areas.collector, areas.substrate);

    Constants<double> c = constants_of(m, areas, temperature);
    c.epilayer = epilayer_of(m, is_npn, area, temperature);
    c.polarity = is_npn ? 1 : -1;
    c.gmin = site.options().gmin * site.multiplicity();
    c.kf = m.kf * std::pow(site.multiplicity(), 1 - m.af);

    std::array<int, terminal_count> at{};
    at[contact] = site.behind(site.node(0), m.rc * temperature.factor(m.trc1, m.trc2) / area,
                              "collector", c.temperature);
    at[collector] = m.rco != 0 ? site.add_unknown("epilayer") : at[contact];
    at[emitter] = site.behind(site.node(2), m.re * temperature.factor(m.tre1, m.tre2) / area,
                              "emitter", c.temperature);
    at[outer_base] = site.node(1);
    const double rb = m.rb * temperature.factor(m.trb1, m.trb2) / area;
    const double rbm = given_or(m.rbm, m.rb) * temperature.factor(m.trm1, m.trm2) / area;
    if (rb == 0 || rbm == rb) {
      at[base] = site.behind(site.node(1), rb, "base", c.temperature);
    } else {
      at[base] = site.add_unknown("base");
      c.least_resistance = rbm;
      c.extra_resistance = rb - rbm;
    }

    const int well = at[is_vertical ? collector : base];
    const bool well_is_n = is_vertical == is_npn;
    at[substrate_p] = well_is_n ? site.node(3) : well;
    at[substrate_n] = well_is_n ? well : site.node(3);
    site.add_resistor({well, site.node(3)}, c.gmin, 0);
    if (c.excess_delay != 0)
      at[filter] = add_excess_phase(site, c.excess_delay, {at[collector], at[emitter]});
    const auto declare = [&](int end) {
      declare_junction(site, is_npn ? Pair{at[base], end} : Pair{end, at[base]}, c.junction_limit);
    };
    declare(at[emitter]);
    declare(at[collector]);
    if (m.rco != 0) declare(at[contact]);
    if (m.cjs != 0 || m.iss != 0)
      declare_junction(site, {at[substrate_p], at[substrate_n]}, c.substrate_limit);
    return {at, c, instance.off != 0};
  }

  template <class T>
  static std::array<T, 5> start(const Constants<T>& c) {
    return {c.polarity * c.junction_limit.critical, 0.0, 0.0, 0.0, 0.0};
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 5>& v, const std::array<T, 5>& previous) {
    const auto limit_junction = [&](int k) {
      T voltage = c.polarity * v[k];
      const auto too_far = c.junction_limit.apply(voltage, c.polarity * previous[k]);
      v[k] = c.polarity * voltage;
      return too_far;
    };
    auto limited = limit_junction(0);
    limited = limit_junction(1) || limited;
    if (in_use(c.substrate_leak.saturation))
      limited = c.substrate_limit.apply(v[3], previous[3]) || limited;
    if (in_use(c.epilayer.conductance)) limited = limit_junction(4) || limited;
    return limited;
  }

  /// 1 / qb.
  template <class T, class E, class C>
  static Dual<T, 0b11> inverse_base_charge(const Constants<T>& c, const E& vbe, const C& vbc,
                                           const E& forward, const C& reverse) {
    const auto early = max(1.0 - vbc * c.inverse_vaf - vbe * c.inverse_var, 1e-4);
    if (!in_use(c.inverse_ikf + c.inverse_ikr)) return early;
    const auto injection =
        max(1.0 + 4.0 * (forward * c.inverse_ikf + reverse * c.inverse_ikr), 1e-4);
    return early / (0.5 + 0.5 * (any(c.nk != 0.5) ? power(injection, c.nk) : sqrt(injection)));
  }

  /// The share of the extra base resistance that current crowding leaves:
  /// 3 (tan z - z) / (z tan^2 z).
  template <class I>
  static I crowding(const I& relative_current) {
    constexpr double pi_squared = std::numbers::pi * std::numbers::pi;
    const I root = sqrt(max(relative_current, 1e-9));
    const I z = 6.0 * root / (1.0 + sqrt(1.0 + (144 / pi_squared) * root * root));
    // Lambert's continued fraction gives k = (1 - z cot z) / z^2.
    const I square = z * z;
    I k = 1.0 / (13.0 - square / 15.0);
    for (const double odd : {11.0, 9.0, 7.0, 5.0, 3.0}) k = 1.0 / (odd - square * k);
    return 3.0 * k * (1.0 - square * k);
  }

  template <class T, class E, class C>
  static Dual<T, 0b11> diffusion_charge(const Constants<T>& c, const E& forward, const C& vbc,
                                        const Dual<T, 0b11>& inverse_qb) {
    Dual<T, 0b11> charge = forward * c.tf * inverse_qb;
    if (!in_use(c.xtf)) return charge;
    const auto flowing = max(forward, 1e-100);
    const auto share = flowing / (flowing + c.itf);
    return charge * (1.0 + share * share * boltzmann_factor(vbc, c.inverse_vtf) * c.xtf);
  }

  template <class T, class V, class Output>
  static void evaluate_substrate(const Constants<T>& c, const V& voltage, Output& out) {
    if (in_use(c.substrate_leak.saturation)) {
      const V flow = c.substrate_leak.flow(voltage);
      out.current(substrate_junction, flow - c.substrate_leak.saturation);
      out.noise(substrate_junction, noise::Kind::shot,
                noise::shot_density(flow.value + c.substrate_leak.saturation));
    }
    if (in_use(c.substrate_depletion.capacitance))
      out.charge(substrate_junction, c.substrate_depletion.charge(voltage));
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 5>& v, Output& out) {
    const auto vbe = variable<0>(v[0]) * c.polarity;
    const auto vbc = variable<1>(v[1]) * c.polarity;
    const auto forward = c.forward.flow(vbe) - c.forward.saturation;
    const auto reverse = c.reverse.flow(vbc) - c.reverse.saturation;
    const auto inverse_qb = inverse_base_charge(c, vbe, vbc, forward, reverse);

    auto to_emitter = forward * c.inverse_bf;
    auto to_collector = reverse * c.inverse_br;
    if (in_use(c.emitter_leak.saturation))
      to_emitter = to_emitter + c.emitter_leak.flow(vbe) - c.emitter_leak.saturation;
    if (in_use(c.collector_leak.saturation))
      to_collector = to_collector + c.collector_leak.flow(vbc) - c.collector_leak.saturation;

    out.current(base_emitter, (to_emitter + vbe * c.gmin) * c.polarity);
    out.current(base_collector, (to_collector + vbc * c.gmin) * c.polarity);
    if (in_use(c.excess_delay)) {
      out.current({ground, filter}, forward * inverse_qb * c.polarity);
      out.current(transport, -reverse * inverse_qb * c.polarity);
    } else {
      out.current(transport, (forward - reverse) * inverse_qb * c.polarity);
    }

    const T at_rest = c.forward.saturation + c.reverse.saturation;
    out.noise(transport, noise::Kind::shot,
              noise::shot_density((forward.value + reverse.value + at_rest) * inverse_qb.value));
    out.noise(base_emitter, noise::Kind::shot,
              noise::shot_density(to_emitter.value + 2.0 * c.forward.saturation * c.inverse_bf +
                                  2.0 * c.emitter_leak.saturation));
    out.noise(base_collector, noise::Kind::shot,
              noise::shot_density(to_collector.value + 2.0 * c.reverse.saturation * c.inverse_br +
                                  2.0 * c.collector_leak.saturation));
    if (in_use(c.kf)) {
      out.flicker(base_emitter,
                  c.polarity * flicker_amplitude(c.kf, c.af, to_emitter.value + to_collector.value),
                  c.ef);
    }

    if (in_use(c.extra_resistance)) {
      const auto share = in_use(c.inverse_irb)
                             ? crowding((to_emitter + to_collector) * c.inverse_irb)
                             : inverse_qb;
      const auto conductance = 1.0 / max(c.least_resistance + share * c.extra_resistance, 1e-6);
      out.current(base_resistor, variable<2>(v[2]) * conductance);
      out.noise(base_resistor, noise::Kind::thermal,
                noise::thermal_density(c.temperature, conductance.value));
    }

    if (in_use(c.tf + c.emitter_depletion.capacitance)) {
      out.charge(base_emitter,
                 (diffusion_charge(c, forward, vbc, inverse_qb) + c.emitter_depletion.charge(vbe)) *
                     c.polarity);
    }
    if (in_use(c.tr + c.collector_depletion.capacitance)) {
      out.charge(base_collector, (reverse * c.tr + c.collector_depletion.charge(vbc)) * c.polarity);
    }
    if (in_use(c.outer_depletion.capacitance)) {
      const auto across = vbc + variable<2>(v[2]) * c.polarity;
      out.charge({outer_base, collector}, c.outer_depletion.charge(across) * c.polarity);
    }
    evaluate_substrate(c, variable<3>(v[3]), out);
    if (in_use(c.epilayer.conductance)) {
      c.epilayer.evaluate(base_collector, vbc, base_contact, variable<4>(v[4]) * c.polarity,
                          c.polarity, c.temperature, out);
    }
  }
};

}  // namespace hiss::mna::devices
