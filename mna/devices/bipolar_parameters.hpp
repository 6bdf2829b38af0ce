// The parameters of the Gummel-Poon transistor.
#pragma once

#include "mna/devices/junction.hpp"

namespace hiss::mna::devices {

struct BipolarModel {
  double is, bf, nf, vaf, ikf, ise, c2, ne, br, nr, var, ikr, isc, c4, nc, nk, iss, ns;
  double rb, irb, rbm, re, rc, rco, vo, gamma, qco, quasimod, vg, cn, d;
  double cje, vje, mje, tf, xtf, vtf, itf, ptf, cjc, vjc, mjc, xcjc, tr, cjs, vjs, mjs, subs, fc;
  double xtb, eg, xti, trb1, trb2, trm1, trm2, tre1, tre2, trc1, trc2, tnom, kf, af, ef;
  double tbf1, tbf2, tbr1, tbr2, tnf1, tnf2, tnr1, tnr2, tne1, tne2, tnc1, tnc2, tns1, tns2, tvaf1,
      tvaf2, tvar1, tvar2, tikf1, tikf2, tikr1, tikr2, tirb1, tirb2, titf1, titf2, ttf1, ttf2, ttr1,
      ttr2, tmje1, tmje2, tmjc1, tmjc2, tmjs1, tmjs2;
  double tlev, tlevc, cte, ctc, cts, tvje, tvjc, tvjs, unused;
};

inline constexpr auto bipolar_model_table = std::to_array<Row<BipolarModel>>({
    {&BipolarModel::is, {"is", 1e-16, "A", "transport saturation current", Range::non_negative}},
    {&BipolarModel::bf, {"bf", 100, "", "ideal forward gain", Range::positive}},
    {&BipolarModel::nf, {"nf", 1, "", "forward emission coefficient", Range::positive}},
    {&BipolarModel::vaf, {"vaf va", 0, "V", "forward Early voltage; 0 is infinite"}},
    {&BipolarModel::ikf, {"ikf ik", 0, "A", "forward knee; 0 is infinite", Range::non_negative}},
    {&BipolarModel::ise, {"ise", unset, "A", "base-emitter leakage; c2 is", Range::non_negative}},
    {&BipolarModel::ne, {"ne", 1.5, "", "its emission coefficient", Range::positive}},
    {&BipolarModel::c2, {"c2", 0, "", "ise as a multiple of is", Range::non_negative}},
    {&BipolarModel::br, {"br", 1, "", "ideal reverse gain", Range::positive}},
    {&BipolarModel::nr, {"nr", 1, "", "reverse emission coefficient", Range::positive}},
    {&BipolarModel::var, {"var vb", 0, "V", "reverse Early voltage; 0 is infinite"}},
    {&BipolarModel::ikr, {"ikr", 0, "A", "reverse knee; 0 is infinite", Range::non_negative}},
    {&BipolarModel::isc, {"isc", unset, "A", "base-collector leakage; c4 is", Range::non_negative}},
    {&BipolarModel::nc, {"nc", 2, "", "its emission coefficient", Range::positive}},
    {&BipolarModel::c4, {"c4", 0, "", "isc as a multiple of is", Range::non_negative}},
    {&BipolarModel::iss, {"iss", 0, "A", "substrate saturation current", Range::non_negative}},
    {&BipolarModel::ns, {"ns", 1, "", "its emission coefficient", Range::positive}},
    {&BipolarModel::nk, {"nkf nk", 0.5, "", "exponent of high injection", Range::positive}},
    {&BipolarModel::rb, {"rb", 0, "Ohm", "base resistance at rest", Range::non_negative}},
    {&BipolarModel::irb,
     {"irb", 0, "A", "current at which it is halfway to rbm", Range::non_negative}},
    {&BipolarModel::rbm, {"rbm", unset, "Ohm", "least base resistance; rb", Range::non_negative}},
    {&BipolarModel::re, {"re", 0, "Ohm", "emitter resistance", Range::non_negative}},
    {&BipolarModel::rc, {"rc", 0, "Ohm", "collector resistance", Range::non_negative}},
    {&BipolarModel::rco,
     {"rco", 0, "Ohm", "epitaxial resistance; 0 omits that layer", Range::non_negative}},
    {&BipolarModel::vo, {"vo", 10, "V", "voltage that saturates its drift", Range::positive}},
    {&BipolarModel::gamma, {"gamma", 1e-11, "", "its doping factor", Range::non_negative}},
    {&BipolarModel::qco, {"qco", 0, "C", "its charge factor", Range::non_negative}},
    {&BipolarModel::quasimod, {"quasimod", 0, "", "1: rco, vo and gamma follow the temperature"}},
    {&BipolarModel::vg, {"vg", 1.206, "eV", "activation energy of gamma"}},
    {&BipolarModel::cn, {"cn", unset, "", "temperature exponent of rco; 2.42, for a pnp 2.2"}},
    {&BipolarModel::d, {"d", unset, "", "that of vo; 0.87, for a pnp 0.52"}},
    {&BipolarModel::cje, {"cje", 0, "F", "base-emitter capacitance at 0 V", Range::non_negative}},
    {&BipolarModel::vje, {"vje pe", 0.75, "V", "its potential", Range::non_negative}},
    {&BipolarModel::mje, {"mje me", 0.33, "", "its grading", Range::non_negative}},
    {&BipolarModel::tf, {"tf", 0, "s", "forward transit time", Range::non_negative}},
    {&BipolarModel::xtf, {"xtf", 0, "", "its growth with bias"}},
    {&BipolarModel::vtf, {"vtf", 0, "V", "voltage scale of that growth; 0 is infinite"}},
    {&BipolarModel::itf, {"itf", 0, "A", "current scale of that growth", Range::non_negative}},
    {&BipolarModel::ptf,
     {"ptf", 0, "degree", "excess phase at 1 / (2 pi tf)", Range::non_negative}},
    {&BipolarModel::cjc, {"cjc", 0, "F", "base-collector capacitance at 0 V", Range::non_negative}},
    {&BipolarModel::vjc, {"vjc pc", 0.75, "V", "its potential", Range::non_negative}},
    {&BipolarModel::mjc, {"mjc mc", 0.33, "", "its grading", Range::non_negative}},
    {&BipolarModel::xcjc, {"xcjc", 1, "", "its share at the inner base", Range::fraction}},
    {&BipolarModel::tr, {"tr", 0, "s", "reverse transit time", Range::non_negative}},
    {&BipolarModel::cjs,
     {"cjs ccs csub", 0, "F", "substrate capacitance at 0 V", Range::non_negative}},
    {&BipolarModel::vjs, {"vjs ps", 0.75, "V", "its potential", Range::non_negative}},
    {&BipolarModel::mjs, {"mjs ms", 0, "", "its grading", Range::non_negative}},
    {&BipolarModel::subs,
     {"subs", unset, "", "1: substrate at the collector (npn); -1: at the base (pnp)"}},
    {&BipolarModel::fc,
     {"fc", 0.5, "", "share of a potential past which C is linear", Range::fraction}},
    {&BipolarModel::xtb, {"xtb", 0, "", "temperature exponent of the gains"}},
    {&BipolarModel::eg, {"eg", 1.11, "eV", "activation energy"}},
    {&BipolarModel::xti, {"xti", 3, "", "temperature exponent of is"}},
    {&BipolarModel::trb1, {"trb1 trb", 0, "1/K", "linear temperature coefficient of rb"}},
    {&BipolarModel::trb2, {"trb2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::trm1, {"trm1", 0, "1/K", "linear temperature coefficient of rbm"}},
    {&BipolarModel::trm2, {"trm2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tre1, {"tre1 tre", 0, "1/K", "linear temperature coefficient of re"}},
    {&BipolarModel::tre2, {"tre2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::trc1, {"trc1 trc", 0, "1/K", "linear temperature coefficient of rc"}},
    {&BipolarModel::trc2, {"trc2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tbf1,
     {"tbf1", unset, "1/K", "linear temperature coefficient of bf, in place of xtb"}},
    {&BipolarModel::tbf2, {"tbf2", unset, "1/K^2", "quadratic one"}},
    {&BipolarModel::tbr1,
     {"tbr1", unset, "1/K", "linear temperature coefficient of br, in place of xtb"}},
    {&BipolarModel::tbr2, {"tbr2", unset, "1/K^2", "quadratic one"}},
    {&BipolarModel::tnf1, {"tnf1", 0, "1/K", "linear temperature coefficient of nf"}},
    {&BipolarModel::tnf2, {"tnf2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tnr1, {"tnr1", 0, "1/K", "linear temperature coefficient of nr"}},
    {&BipolarModel::tnr2, {"tnr2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tne1, {"tne1", 0, "1/K", "linear temperature coefficient of ne"}},
    {&BipolarModel::tne2, {"tne2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tnc1, {"tnc1", 0, "1/K", "linear temperature coefficient of nc"}},
    {&BipolarModel::tnc2, {"tnc2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tns1, {"tns1", 0, "1/K", "linear temperature coefficient of ns"}},
    {&BipolarModel::tns2, {"tns2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tvaf1, {"tvaf1", 0, "1/K", "linear temperature coefficient of vaf"}},
    {&BipolarModel::tvaf2, {"tvaf2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tvar1, {"tvar1", 0, "1/K", "linear temperature coefficient of var"}},
    {&BipolarModel::tvar2, {"tvar2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tikf1, {"tikf1", 0, "1/K", "linear temperature coefficient of ikf"}},
    {&BipolarModel::tikf2, {"tikf2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tikr1, {"tikr1", 0, "1/K", "linear temperature coefficient of ikr"}},
    {&BipolarModel::tikr2, {"tikr2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tirb1, {"tirb1", 0, "1/K", "linear temperature coefficient of irb"}},
    {&BipolarModel::tirb2, {"tirb2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::titf1, {"titf1", 0, "1/K", "linear temperature coefficient of itf"}},
    {&BipolarModel::titf2, {"titf2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::ttf1, {"ttf1", 0, "1/K", "linear temperature coefficient of tf"}},
    {&BipolarModel::ttf2, {"ttf2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::ttr1, {"ttr1", 0, "1/K", "linear temperature coefficient of tr"}},
    {&BipolarModel::ttr2, {"ttr2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tmje1, {"tmje1", 0, "1/K", "linear temperature coefficient of mje"}},
    {&BipolarModel::tmje2, {"tmje2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tmjc1, {"tmjc1", 0, "1/K", "linear temperature coefficient of mjc"}},
    {&BipolarModel::tmjc2, {"tmjc2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tmjs1, {"tmjs1", 0, "1/K", "linear temperature coefficient of mjs"}},
    {&BipolarModel::tmjs2, {"tmjs2", 0, "1/K^2", "quadratic one"}},
    {&BipolarModel::tlev, {"tlev", 0, "", "1: xtb is a linear coefficient", Range::fraction}},
    {&BipolarModel::tlevc,
     {"tlevc", 0, "", "1: the next six give the capacitances' temperature", Range::fraction}},
    {&BipolarModel::cte, {"cte", 0, "1/K", "temperature coefficient of cje"}},
    {&BipolarModel::ctc, {"ctc", 0, "1/K", "of cjc"}},
    {&BipolarModel::cts, {"cts", 0, "1/K", "of cjs"}},
    {&BipolarModel::tvje, {"tvje", 0, "V/K", "fall of vje with temperature"}},
    {&BipolarModel::tvjc, {"tvjc", 0, "V/K", "of vjc"}},
    {&BipolarModel::tvjs, {"tvjs", 0, "V/K", "of vjs"}},
    {&BipolarModel::unused,
     {"tis1 tis2 tise1 tise2 tisc1 tisc2 tiss1 tiss2 gap1 gap2", 0, "",
      "for tlev above 1; unused"}},
    {&BipolarModel::unused,
     {"ibe ibc", 0, "A", "a saturation current for each junction", Range::ignored}},
    {&BipolarModel::unused,
     {"cbcp cbep ccsp", 0, "F", "HSPICE's fixed capacitances", Range::ignored}},
    {&BipolarModel::unused, {"dcap", 2, "", "HSPICE's other laws of depletion", Range::ignored}},
    {&BipolarModel::tnom, {"tnom tref t_measured", unset, "C", "temperature of the parameters"}},
    {&BipolarModel::kf, {"kf", 0, "", "flicker coefficient", Range::non_negative}},
    {&BipolarModel::af, {"af", 1, "", "flicker exponent of the base current"}},
    {&BipolarModel::ef, {"ef", 1, "", "flicker exponent of the frequency", Range::exponent}},
});

/// The card with its temperature coefficients applied, but for those of resistances and gains.
inline BipolarModel drifted(BipolarModel m, const Temperature& temperature) {
  m.nf *= temperature.factor(m.tnf1, m.tnf2);
  m.nr *= temperature.factor(m.tnr1, m.tnr2);
  m.ne *= temperature.factor(m.tne1, m.tne2);
  m.nc *= temperature.factor(m.tnc1, m.tnc2);
  m.ns *= temperature.factor(m.tns1, m.tns2);
  m.vaf *= temperature.factor(m.tvaf1, m.tvaf2);
  m.var *= temperature.factor(m.tvar1, m.tvar2);
  m.ikf *= temperature.factor(m.tikf1, m.tikf2);
  m.ikr *= temperature.factor(m.tikr1, m.tikr2);
  m.irb *= temperature.factor(m.tirb1, m.tirb2);
  m.itf *= temperature.factor(m.titf1, m.titf2);
  m.tf *= temperature.factor(m.ttf1, m.ttf2);
  m.tr *= temperature.factor(m.ttr1, m.ttr2);
  m.mje *= temperature.factor(m.tmje1, m.tmje2);
  m.mjc *= temperature.factor(m.tmjc1, m.tmjc2);
  m.mjs *= temperature.factor(m.tmjs1, m.tmjs2);
  return m;
}

struct BipolarInstance {
  double area, base_area, collector_area, temp, dtemp, off, ic;
};

inline constexpr auto bipolar_instance_table = std::to_array<Row<BipolarInstance>>({
    {&BipolarInstance::area, {"area", 1, "", "area factor", Range::positive}},
    {&BipolarInstance::base_area, {"areab", unset, "", "that of the base; area", Range::positive}},
    {&BipolarInstance::collector_area,
     {"areac", unset, "", "that of the collector; area", Range::positive}},
    {&BipolarInstance::temp, {"temp", unset, "C", "temperature"}},
    {&BipolarInstance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
    {&BipolarInstance::off, {"off", 0, "", "start the operating point with it off"}},
    {&BipolarInstance::ic, {"ic ic2", unset, "V", "ignored, with a warning under uic"}},
});

}  // namespace hiss::mna::devices
