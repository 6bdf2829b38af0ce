// The parameters that SPICE's MOS levels 1 to 3 share, and what follows from them for one
// transistor.
#pragma once

#include "mna/devices/junction.hpp"

namespace hiss::mna::devices {

inline constexpr double silicon_permittivity = 11.7 * vacuum_permittivity;
inline constexpr double oxide_permittivity = 3.9 * vacuum_permittivity;

struct MosModel {
  double vto, kp, gamma, phi, tox, uo, nsub, nss, tpg, ld, rd, rs, rsh, is, js, cbd, cbs, cj, mj;
  double cjsw, mjsw, pb, fc, cgso, cgdo, cgbo, length, width, tnom, kf, af, ef, nlev;
  double lambda, nfs, xj, delta, vmax, ucrit, uexp, utra, neff, theta, eta, kappa, xl, xw, wd,
      delvto, unused;
};

inline constexpr auto mos_model_table = std::to_array<Row<MosModel>>({
    {&MosModel::vto, {"vto vt0", unset, "V", "threshold; from nsub, else 0"}},
    {&MosModel::kp,
     {"kp", unset, "A/V^2", "transconductance; from uo and tox, else 2e-5", Range::non_negative}},
    {&MosModel::gamma,
     {"gamma", unset, "V^0.5", "body effect; from nsub, else 0", Range::non_negative}},
    {&MosModel::phi,
     {"phi", unset, "V", "surface potential; from nsub, else 0.6", Range::positive}},
    {&MosModel::tox,
     {"tox", unset, "m", "oxide thickness; none at level 1, else 1e-7", Range::non_negative}},
    {&MosModel::uo, {"uo u0", 600, "cm^2/Vs", "mobility", Range::positive}},
    {&MosModel::nsub, {"nsub", 0, "1/cm^3", "substrate doping", Range::non_negative}},
    {&MosModel::nss, {"nss", 0, "1/cm^2", "surface states"}},
    {&MosModel::tpg, {"tpg", 1, "", "gate: 1 opposite to the substrate, -1 alike, 0 aluminium"}},
    {&MosModel::ld, {"ld", 0, "m", "lateral diffusion"}},
    {&MosModel::rd, {"rd", unset, "Ohm", "drain resistance; rsh nrd", Range::non_negative}},
    {&MosModel::rs, {"rs", unset, "Ohm", "source resistance; rsh nrs", Range::non_negative}},
    {&MosModel::rsh, {"rsh", 0, "Ohm", "sheet resistance", Range::non_negative}},
    {&MosModel::is, {"is", 1e-14, "A", "bulk junctions' saturation current", Range::non_negative}},
    {&MosModel::js, {"js", 0, "A/m^2", "the same per area, in its place", Range::non_negative}},
    {&MosModel::cbd, {"cbd", unset, "F", "bulk-drain capacitance; cj ad", Range::non_negative}},
    {&MosModel::cbs, {"cbs", unset, "F", "bulk-source capacitance; cj as", Range::non_negative}},
    {&MosModel::cj, {"cj", 0, "F/m^2", "junction capacitance per area", Range::non_negative}},
    {&MosModel::mj, {"mj", 0.5, "", "its grading", Range::non_negative}},
    {&MosModel::cjsw,
     {"cjsw", 0, "F/m", "junction capacitance per perimeter", Range::non_negative}},
    {&MosModel::mjsw,
     {"mjsw", unset, "", "its grading; 0.5 at level 1, else 0.33", Range::non_negative}},
    {&MosModel::pb, {"pb", 0.8, "V", "junction potential", Range::positive}},
    {&MosModel::fc, {"fc", 0.5, "", "share of pb past which C is linear", Range::fraction}},
    {&MosModel::cgso, {"cgso", 0, "F/m", "gate-source overlap per width", Range::non_negative}},
    {&MosModel::cgdo, {"cgdo", 0, "F/m", "gate-drain overlap per width", Range::non_negative}},
    {&MosModel::cgbo, {"cgbo", 0, "F/m", "gate-bulk overlap per length", Range::non_negative}},
    {&MosModel::length, {"l", unset, "m", "default length", Range::positive}},
    {&MosModel::width, {"w", unset, "m", "default width", Range::positive}},
    {&MosModel::tnom, {"tnom t_measured", unset, "C", "temperature of the parameters"}},
    {&MosModel::kf, {"kf", 0, "", "flicker coefficient", Range::non_negative}},
    {&MosModel::af, {"af", 1, "", "flicker exponent of the current"}},
    {&MosModel::ef, {"ef", 1, "", "flicker exponent of the frequency", Range::exponent}},
    {&MosModel::nlev, {"nlev", unset, "", "flicker law, 0 to 3; ngspice's", Range::non_negative}},
    {&MosModel::unused, {"rg rb", 0, "Ohm", "PSpice's gate and bulk resistances", Range::ignored}},
    {&MosModel::unused, {"rds", unset, "Ohm", "PSpice's drain-source shunt", Range::ignored}},
    {&MosModel::unused, {"n", 1, "", "PSpice's bulk emission coefficient", Range::ignored}},
    {&MosModel::unused, {"tt", 0, "s", "PSpice's bulk transit time", Range::ignored}},
});

/// What levels 2 and 3 both add.
inline constexpr auto short_channel_table = std::to_array<Row<MosModel>>({
    {&MosModel::nfs,
     {"nfs", 0, "1/cm^2", "fast surface states; 0 omits weak inversion", Range::non_negative}},
    {&MosModel::xj, {"xj", 0, "m", "junction depth", Range::non_negative}},
    {&MosModel::delta, {"delta", 0, "", "narrow-width effect"}},
    {&MosModel::vmax, {"vmax", 0, "m/s", "drift velocity limit; 0 is none", Range::non_negative}},
});

struct MosInstance {
  double length, width, ad, as, pd, ps, nrd, nrs, temp, dtemp, off, ic;
};

inline constexpr auto mos_instance_table = std::to_array<Row<MosInstance>>({
    {&MosInstance::length, {"l", unset, "m", "length; the model's, else defl", Range::positive}},
    {&MosInstance::width, {"w", unset, "m", "width; the model's, else defw", Range::positive}},
    {&MosInstance::ad, {"ad", unset, "m^2", "drain area; defad", Range::non_negative}},
    {&MosInstance::as, {"as", unset, "m^2", "source area; defas", Range::non_negative}},
    {&MosInstance::pd, {"pd", 0, "m", "drain perimeter", Range::non_negative}},
    {&MosInstance::ps, {"ps", 0, "m", "source perimeter", Range::non_negative}},
    {&MosInstance::nrd, {"nrd", 1, "", "squares of drain diffusion", Range::non_negative}},
    {&MosInstance::nrs, {"nrs", 1, "", "squares of source diffusion", Range::non_negative}},
    {&MosInstance::temp, {"temp", unset, "C", "temperature"}},
    {&MosInstance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
    {&MosInstance::off, {"off", 0, "", "start the operating point with it off"}},
    {&MosInstance::ic, {"ic ic2 ic3", unset, "V", "ignored, with a warning under uic"}},
});

/// One transistor at its temperature, as if it had an n channel.
struct MosProcess {
  Temperature temperature;
  double polarity = 1;
  double length = 0, width = 0;  ///< m, effective
  double oxide = 0;              ///< F/m^2
  double mobility = 0;           ///< m^2/Vs
  double beta = 0;               ///< A/V^2, of all m transistors
  double gamma = 0, phi = 0;
  double built_in = 0;         ///< the threshold less gamma sqrt(phi)
  double depletion_depth = 0;  ///< m/V^0.5
};

/// Of silicon, in 1/cm^3. Only level 3 lets it follow the temperature.
inline double intrinsic_density(int level, double kelvin) {
  constexpr double at_300_kelvin = 1.45e10;
  if (level != 3) return at_300_kelvin;
  return at_300_kelvin * exp(saturation_growth(band_gap(kelvin), 3, {kelvin, 300}) / 2);
}

/// Fills in vto, gamma and phi from the doping, where they are not given.
inline MosModel with_doping(MosModel m, int level, double polarity, double oxide, double kelvin) {
  const double intrinsic = intrinsic_density(level, kelvin);
  if (oxide != 0 && m.nsub > intrinsic) {
    const double vt = Temperature{kelvin, kelvin}.thermal_voltage();
    m.phi = given_or(m.phi, max(0.1, 2 * vt * log(m.nsub / intrinsic)));
    m.gamma = given_or(
        m.gamma, sqrt(2 * silicon_permittivity * noise::elementary_charge * m.nsub * 1e6) / oxide);
    const double mid_gap = 3.25 + band_gap(kelvin) / 2;
    const double gate = m.tpg == 0 ? 3.2 : mid_gap - polarity * m.tpg * band_gap(kelvin) / 2;
    const double flat_band =
        gate - (mid_gap + polarity * m.phi / 2) - m.nss * 1e4 * noise::elementary_charge / oxide;
    m.vto = given_or(m.vto, flat_band + polarity * (m.gamma * sqrt(m.phi) + m.phi));
  }
  m.phi = given_or(m.phi, 0.6);
  m.gamma = given_or(m.gamma, 0);
  m.vto = given_or(m.vto, 0);
  return m;
}

inline MosProcess process_of(const MosModel& model, const MosInstance& instance, int level,
                             const Site& site) {
  MosProcess p;
  p.temperature = site.temperature(instance.temp, instance.dtemp, model.tnom);
  p.polarity = site.element().model->type == "nmos" ? 1 : -1;
  p.oxide = oxide_permittivity *
            inverse_or_zero(model.tox > 0 || level == 1 ? given_or(model.tox, 0) : 1e-7);
  const MosModel m = with_doping(model, level, p.polarity, p.oxide, p.temperature.nominal);

  const netlist::Options& options = site.options();
  p.length = given_or(instance.length * options.scale, given_or(m.length, options.default_length)) +
             m.xl - 2 * m.ld;
  p.width = given_or(instance.width * options.scale, given_or(m.width, options.default_width)) +
            m.xw - 2 * m.wd;
  if (p.length <= 0 || p.width <= 0) site.error("the effective length and width must be above 0");

  const double cooling = std::pow(p.temperature.ratio(), -1.5);
  p.mobility = m.uo * 1e-4 * cooling;
  const double kp = given_or(m.kp, p.oxide != 0 ? m.uo * 1e-4 * p.oxide : 2e-5);
  p.beta = site.multiplicity() * kp * cooling * p.width / p.length;
  p.gamma = m.gamma;
  p.phi = max(potential_at(m.phi, p.temperature), 0.01);
  const double gap_change = band_gap(p.temperature.nominal) - band_gap(p.temperature.actual);
  p.built_in = p.polarity * (m.vto + m.delvto + gap_change / 2) - m.gamma * sqrt(m.phi) +
               (p.phi - m.phi) / 2;
  p.depletion_depth =
      sqrt(2 * silicon_permittivity * inverse_or_zero(noise::elementary_charge * m.nsub * 1e6));
  return p;
}

}  // namespace hiss::mna::devices
