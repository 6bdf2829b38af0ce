// A MOS transistor around a channel law: bulk junctions, gate charge, noise, and the symmetry
// between drain and source. The law sees an n channel with Vds >= 0.
#pragma once

#include "mna/devices/field_effect.hpp"
#include "mna/devices/mos_bulk.hpp"
#include "mna/devices/mos_parameters.hpp"

namespace hiss::mna::devices {

/// A quantity that depends on Vgs, Vds and Vbs.
template <class T>
using Biased = Dual<T, 0b111>;

template <class T>
struct Channel {
  Biased<T> current;
  Biased<T> overdrive;   ///< Vgs less the voltage at which the channel turns on
  Biased<T> saturation;  ///< Vdsat
  T conductance;         ///< at Vds = 0
  T openness;            ///< 1 - Vds/Vdsat, and 0 in saturation
};

/// sqrt(phi - vbs), continued under forward bias by a curve that stays positive.
template <class V, class T>
V depletion_root(const V& vbs, const T& phi) {
  const V root = sqrt(phi - min(vbs, 0.0));
  return any(value_of(vbs) > 0.0) ? root / (1.0 + max(vbs, 0.0) * (0.5 / phi)) : root;
}

template <class Law>
struct Mos {
  static constexpr std::string_view title = Law::title;
  static bool takes(const netlist::Model& model) {
    return (model.type == "nmos" || model.type == "pmos") && level_of(model) == Law::level;
  }

  using Model = MosModel;
  using Instance = MosInstance;
  static constexpr auto model_table = Law::table + mos_model_table;
  static constexpr auto instance_table = mos_instance_table;

  enum Terminal { drain, gate, source, bulk, terminal_count };
  static constexpr Pair drain_source{drain, source};
  static constexpr std::array controls{Pair{gate, source}, drain_source, Pair{bulk, source}};
  static constexpr auto nonlinear_controls = controls;
  static constexpr double curvature = Law::curvature;

  template <class T>
  struct Diffusion {
    Exponential<T> diode;
    Depletion<T> bottom, sidewall;
    T capacitance;  ///< of both
  };

  template <class T>
  struct Constants {
    typename Law::template Constants<T> channel;
    Diffusion<T> at_source, at_drain;
    JunctionLimit<T> junction_limit;
    T polarity, threshold, phi, gate_capacitance, temperature, gmin;
    T kf, af, ef, flicker_follows_gm;
  };

  static Diffusion<double> diffusion_of(const Model& m, const Temperature& temperature,
                                        double current, double capacitance, double perimeter) {
    const double vt = temperature.thermal_voltage();
    const double growth =
        (band_gap(temperature.nominal) * temperature.ratio() - band_gap(temperature.actual)) / vt;
    const double grading = given_or(m.mjsw, Law::level == 1 ? 0.5 : 0.33);
    return {{current * exp(growth), 1 / vt},
            depletion(capacitance, m.pb, m.mj, m.fc, temperature),
            depletion(m.cjsw * perimeter, m.pb, grading, m.fc, temperature),
            capacitance + m.cjsw * perimeter};
  }

  /// The one-sided density is kf Id^af / f^ef over W L Cox^2 (ngspice), L^2 Cox (nlev 0) or W L Cox
  /// (nlev 1); or it is kf gm^2 / (W L Cox f^af) (nlev 2 and 3).
  static void set_up_flicker(const Model& m, const MosProcess& p, const Site& site,
                             Constants<double>& c) {
    const double oxide = p.oxide != 0 ? p.oxide : oxide_permittivity / 1e-7;
    const double across = m.nlev == 0 ? p.length : given(m.nlev) ? p.width : p.width * oxide;
    const bool follows_gm = m.nlev >= 2;
    c.flicker_follows_gm = follows_gm ? 1 : 0;
    c.af = follows_gm ? 2 : m.af;
    c.ef = follows_gm ? m.af : m.ef;
    c.kf = m.kf * std::pow(site.multiplicity(), 1 - c.af) / (across * p.length * oxide);
    if (c.kf != 0 && !(c.ef > 0 && c.ef <= 2)) site.error("af must be in (0, 2] under this nlev");
  }

  static Placement<Mos> set_up(const Model& m, const Instance& instance, const Site& site) {
    const MosProcess p = process_of(m, instance, Law::level, site);
    const double count = site.multiplicity();
    const double scale = site.options().scale;
    site.ignore_initial_condition(instance.ic);

    const double drain_area =
        given_or(instance.ad * scale * scale, site.options().default_drain_area);
    const double source_area =
        given_or(instance.as * scale * scale, site.options().default_source_area);
    const bool by_area = m.js != 0 && drain_area != 0 && source_area != 0;
    const auto diffusion = [&](double area, double perimeter, double capacitance) {
      return diffusion_of(m, p.temperature, count * (by_area ? m.js * area : m.is),
                          count * given_or(capacitance, m.cj * area), count * perimeter * scale);
    };

    Constants<double> c{};
    c.channel = Law::set_up(m, p);
    c.at_source = diffusion(source_area, instance.ps, m.cbs);
    c.at_drain = diffusion(drain_area, instance.pd, m.cbd);
    c.junction_limit = limit_of(c.at_drain.diode);
    c.polarity = p.polarity;
    c.threshold = p.built_in + p.gamma * sqrt(p.phi);
    c.phi = p.phi;
    c.gate_capacitance = count * p.oxide * p.width * p.length;
    c.temperature = p.temperature.actual;
    c.gmin = site.options().gmin;
    set_up_flicker(m, p, site, c);

    const std::array<int, terminal_count> at{
        site.behind(site.node(0), given_or(m.rd, m.rsh * instance.nrd) / count, "drain",
                    c.temperature),
        site.node(1),
        site.behind(site.node(2), given_or(m.rs, m.rsh * instance.nrs) / count, "source",
                    c.temperature),
        site.node(site.element().nodes.size() > 3 ? 3 : 2)};
    site.add_capacitor({at[gate], at[source]}, count * m.cgso * p.width);
    site.add_capacitor({at[gate], at[drain]}, count * m.cgdo * p.width);
    site.add_capacitor({at[gate], at[bulk]}, count * m.cgbo * p.length);
    const bool is_capacitor = site.node(0) == site.node(2) || c.gate_capacitance >= 1e-12;
    if (is_capacitor && c.gate_capacitance > 0 && at[bulk] != site.node(2) &&
        at[bulk] != site.node(0))
      add_biased_bulk_capacitance(site, {at[drain], at[gate], at[source], at[bulk]}, p,
                                  c.gate_capacitance);
    return {at, c, instance.off != 0};
  }

  template <class T>
  static std::array<T, 3> start(const Constants<T>& c) {
    return {c.polarity * (c.threshold + 0.1), 0.0, -c.polarity};
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 3>& v, const std::array<T, 3>& previous) {
    const T step =
        max(abs(v[0] - previous[0]), max(abs(v[1] - previous[1]), abs(v[2] - previous[2])));
    const auto is_large = step > c.junction_limit.scale;
    if (!any(is_large)) return is_large;

    // The gate is measured from the end that was the source, the bulk from the end that now is.
    T vds = c.polarity * v[1];
    const T old_vds = c.polarity * previous[1];
    const auto was_reversed = old_vds < 0.0;
    T on_gate = c.polarity * v[0] - select(was_reversed, vds, 0.0);
    T on_bulk = c.polarity * v[2] - min(vds, 0.0);
    const auto at_gate =
        limit_about(on_gate, c.polarity * previous[0] - min(old_vds, 0.0), c.threshold);
    const auto at_drain = limit_about<T>(vds, old_vds, 0.0);
    const auto at_bulk =
        c.junction_limit.apply(on_bulk, c.polarity * previous[2] - min(old_vds, 0.0));
    const auto limited = is_large && (at_gate || at_drain || at_bulk);
    v[0] = select(limited, c.polarity * (on_gate + select(was_reversed, vds, 0.0)), v[0]);
    v[1] = select(limited, c.polarity * vds, v[1]);
    v[2] = select(limited, c.polarity * (on_bulk + min(vds, 0.0)), v[2]);
    return limited;
  }

  template <class T, class V, class Output>
  static void evaluate_diffusion(const Constants<T>& c, const Diffusion<T>& side, Pair branch,
                                 const V& voltage, Output& out) {
    if (out.is_shorted(branch)) return;
    const bool is_blocked =
        !any(voltage.value * side.diode.inverse_scale > -37.0);  // below rounding
    const V flow = is_blocked ? V(T(0.0)) : side.diode.flow(voltage);
    out.current(branch, (flow - side.diode.saturation + voltage * c.gmin) * c.polarity);
    out.noise(branch, noise::Kind::shot, noise::shot_density(flow.value + side.diode.saturation));
    if (!in_use(side.capacitance)) return;
    V charge = side.bottom.charge(voltage);
    if (in_use(side.sidewall.capacitance)) charge = charge + side.sidewall.charge(voltage);
    out.charge(branch, charge * c.polarity);
  }

  /// The gate's charge has Meyer's capacitances as its slopes, but is a true function of the
  /// voltages. In saturation all of the channel's charge belongs to the source.
  template <class T, class Mask, class Output>
  static void evaluate_gate(const Constants<T>& c, const Channel<T>& channel,
                            const Dual<T, 0b010>& vds, const Dual<T, 0b101>& vgb,
                            const Mask& reversed, Output& out) {
    const T capacitance = c.polarity * c.gate_capacitance;
    const T inverse_phi = 1.0 / c.phi;

    // The channel fills in over half of phi below the threshold.
    const auto onset = max(min(channel.overdrive, 0.0) + 0.5 * c.phi, 0.0);
    const auto early = onset * onset * inverse_phi;
    const auto filled = (early + max(channel.overdrive, 0.0)) * capacitance;
    // Where it is all but empty, it would pass between the ends within microvolts, too fast for
    // Newton.
    const auto least = 0.025 * (1.0 - 2.0 * onset * inverse_phi) + 1e-9;
    const auto a = max(1.0 - vds / (channel.saturation + early + least), 0.0);
    const auto far = filled * a * a * (1.0 - 0.5 * a);
    const auto near = filled * (2.0 / 3.0) * (a + 1.0 / (1.0 + a)) - far;
    out.charge({gate, source}, select(reversed, far, near));
    out.charge({gate, drain}, select(reversed, near, far));

    // The bulk takes all of Cox in accumulation, and lets go of it over phi below the threshold.
    // That follows Vgb alone: by Meyer's Vgs, the capacitance matrix would not be passive.
    const auto below = max(c.threshold - vgb, 0.0);
    const auto partial = min(below, c.phi);
    out.charge({gate, bulk}, (partial * (1.0 - 0.5 * partial * inverse_phi) - below) * capacitance);
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 3>& v, Output& out) {
    const auto vgs = variable<0>(v[0]) * c.polarity;
    const auto vds = variable<1>(v[1]) * c.polarity;
    const auto vbs = variable<2>(v[2]) * c.polarity;

    const auto reversed = vds.value < 0.0;
    const auto shift = min(vds, 0.0);
    const Channel<T> channel = Law::evaluate(c.channel, vgs - shift, abs(vds), vbs - shift);
    const T direction = select(reversed, -c.polarity, c.polarity);
    out.current(drain_source, channel.current * direction);
    out.noise(drain_source, noise::Kind::channel,
              noise::channel_density(c.temperature, channel.conductance, channel.openness));
    if (in_use(c.kf)) {
      const T cause =
          in_use(c.flicker_follows_gm) ? channel.current.partials[0] : channel.current.value;
      out.flicker(drain_source, direction * flicker_amplitude(c.kf, c.af, abs(cause)), c.ef);
    }

    evaluate_diffusion(c, c.at_source, {bulk, source}, vbs, out);
    evaluate_diffusion(c, c.at_drain, {bulk, drain}, vbs - vds, out);
    if (in_use(c.gate_capacitance))
      evaluate_gate<T>(c, channel, abs(vds), vgs - vbs, reversed, out);
  }
};

}  // namespace hiss::mna::devices
