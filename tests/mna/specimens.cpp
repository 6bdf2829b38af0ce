#include "tests/mna/specimens.hpp"

namespace hiss::mna::testing {
namespace {

using Specimens = std::vector<Specimen>;
constexpr auto otherwise = Specimen::Charges::otherwise;

Specimens diode_specimens() {
  const std::vector<Pin> both_ways{{"a", {-4, -1, -0.05, 0, 0.1, 0.3, 0.5, 0.7, 0.9}, 1}};
  const std::vector<Pin> forward{{"a", sweep(0, 0.9, 10), 1}};
  const std::vector<Pin> reverse{{"a", {-6, -5.3, -5.1, -5, -4.8, -3}, 1}};
  return {
      {"diode", "d1 a 0 dm", ".model dm d rs=1", both_ways},
      {"diode_at_high_injection", "d1 a 0 dm area=3",
       ".model dm d is=2e-12 n=1.4 rs=3 ikf=5m cjo=2p vj=0.7 m=0.4 fc=0.6 tt=1n\n"
       "+ trs=2m trs2=1e-5 ttt1=1m ttt2=1e-5 tm1=1m tm2=1e-6 eg=0.9 xti=2 tnom=20",
       both_ways},
      {"diode_with_recombination", "d1 a 0 dm m=2", ".model dm d isr=1n nr=2 rs=1 vj=0.8 m=0.4",
       forward},
      {"diode_with_a_sidewall", "d1 a 0 dm pj=4",
       ".model dm d n=1.2 jsw=1e-14 cjp=1p php=0.8 mjsw=0.3 fcs=0.4 rs=1", both_ways},
      {"diode_with_a_sidewall_of_its_own_slope", "d1 a 0 dm pj=4 dtemp=10",
       ".model dm d jsw=1e-13 ns=1.5 rs=1", both_ways},
      {"diode_past_the_limits_of_vj_and_m", "d1 a 0 dm temp=50",
       ".model dm d cjo=1p vj=3 m=1.2 rs=1", both_ways},
      {"diode_in_breakdown", "d1 a 0 dm area=3 m=2", ".model dm d bv=5.1 ibv=2m nbv=2 rs=2 tcv=1m",
       reverse},
      {"diode_past_its_reverse_knee", "d1 a 0 dm", ".model dm d bv=5.1 ibv=2m ikr=1m rs=2 tt=1n",
       reverse},
  };
}

Specimens bipolar_specimens() {
  const Pin base{"b", {-1, 0, 0.45, 0.65, 0.8}, 1};
  const std::vector<Pin> pins{{"c", {-2, 0, 0.1, 0.3, 3}, 0.4}, base};
  const std::vector<Pin> forward{{"c", {0.05, 0.1, 0.3, 1, 5}, 0.4}, {"b", {0.45, 0.65, 0.8}, 1}};
  const std::vector<Pin> with_substrate{{"c", {0.1, 3}, 0.4}, base, {"s", {-3, 0, 0.5}, -0.3}};
  const std::vector<Pin> active{{"c", {1, 3}, 0.4}, {"b", {0.45, 0.65, 0.8}, 1}};
  const std::string full =
      " is=1e-15 bf=150 nf=1.02 vaf=60 ikf=20m ise=1e-14 ne=1.6 br=3 nr=1.05 var=12 ikr=5m\n"
      "+ isc=2e-14 nc=1.8 rb=50 re=1 rc=8 cje=2p vje=0.8 mje=0.4 cjc=1p vjc=0.6 mjc=0.3 fc=0.7\n"
      "+ tf=0.3n tr=20n xtb=1.5 eg=1.15 xti=2.5 trb1=1m trm1=1m trc1=2m tre1=3m tnom=20";
  const std::string substrate = " rb=100 rc=5 re=1 cjc=1p xcjc=0.4 cjs=2p mjs=0.4 vjs=0.6";
  const std::string epilayer = " rc=5 re=1 rco=100 gamma=1n vo=5 qco=1p quasimod=1";
  return {
      {"npn", "q1 c b 0 qm m=3", ".model qm npn" + full, pins},
      {"pnp", "q1 c b 0 qm", ".model qm pnp" + full, mirrored(pins)},
      {"npn_with_the_temperature_laws_of_kits", "q1 c b 0 qm",
       ".model qm npn" + full +
           "\n+ tbf1=5m tbf2=1e-5 tbr1=2m tnf1=1e-4 tnr2=1e-6 tne1=3e-4 tnc1=-2e-4 tvaf1=1m "
           "tvar1=2m\n"
           "+ tikf1=-4m tikr1=1m ttf1=2m ttr1=1m tmje1=1m tmjc1=-1m\n"
           "+ tlevc=1 cte=1m ctc=2m tvje=1.5m tvjc=2m",
       pins},
      {"npn_with_an_area", "q1 c b 0 qm 2", ".model qm npn" + full, active},
      {"npn_with_current_crowding", "q1 c b 0 qm", ".model qm npn rb=200 rbm=10 irb=50u rc=5 re=1",
       forward},
      {"npn_with_a_modulated_base", "q1 c b 0 qm",
       ".model qm npn rb=200 trb1=2m ikf=1m nk=0.7 rc=5 re=1", pins},
      {"npn_with_a_growing_transit_time", "q1 c b 0 qm",
       ".model qm npn tf=1n xtf=3 vtf=4 itf=10m ikf=10m rc=5 re=1", pins},
      {"npn_with_excess_phase", "q1 c b 0 qm", ".model qm npn tf=1n ptf=30 rc=5 re=1", pins},
      {"npn_with_leakage_as_in_spice2", "q1 c b 0 qm", ".model qm npn ise=100 c4=3 rc=5 re=1",
       pins},
      {"vertical_npn", "q1 c b 0 s qm areab=3 areac=5",
       ".model qm npn iss=1e-15 ns=1.1 isc=1e-13" + substrate, with_substrate},
      {"lateral_pnp", "q1 c b 0 s qm areab=3 areac=5", ".model qm pnp isc=1e-13" + substrate,
       mirrored(with_substrate)},
      {"vertical_pnp", "q1 c b 0 s qm", ".model qm pnp subs=1 iss=1e-15" + substrate,
       mirrored(with_substrate)},
      {"npn_in_quasi_saturation", "q1 c b 0 qm m=2", ".model qm npn" + epilayer, forward,
       otherwise},
      {"pnp_in_quasi_saturation", "q1 c b 0 qm", ".model qm pnp" + epilayer, mirrored(forward),
       otherwise},
  };
}

Specimens jfet_specimens() {
  const std::vector<Pin> pins{{"d", {-3, -0.3, 0, 0.2, 1, 5}, 0.4},
                              {"g", {-3, -1.5, -0.5, 0, 0.5}, 1}};
  const std::string common =
      " vto=-1.8 beta=1m lambda=0.02 rd=10 rs=5 cgs=2p cgd=1p pb=0.8 is=1e-15";
  return {
      {"njf", "j1 d g 0 jm 2 m=3", ".model jm njf tcv=1m bex=-1.5" + common, pins},
      {"pjf_with_a_doping_tail", "j1 d g 0 jm",
       ".model jm pjf b=0.7 vtotc=-2m betatce=-0.5 xti=3 eg=1.2 tnom=20" + common, mirrored(pins)},
  };
}

Specimens mos_specimens() {
  const Pin drain{"d", {-0.4, 0, 0.05, 0.5, 4}, 0.4};
  const std::vector<Pin> pins{
      drain, {"g", {-2, 0.3, 0.6, 0.8, 1.1, 3}, 1}, {"b", {-2, 0, 0.1}, -0.3}};
  const std::vector<Pin> blocked{drain, pins[1], {"b", {-2, -0.5}, -0.3}};
  const std::vector<Pin> on{drain, {"g", {1.2, 3}, 1}, {"b", {-2, 0}, -0.3}};
  const std::string device = "m1 d g 0 b mm w=10u l=2u";
  const std::string large = device + " m=2 ad=20p as=30p pd=20u ps=25u nrd=2 nrs=3";
  const std::string square_law =
      " kp=50u gamma=0.5 phi=0.7 lambda=0.03 ld=0.1u rsh=20 js=1e-5 tnom=20\n"
      "+ cj=0.3m mj=0.4 cjsw=0.2n pb=0.9 cgso=0.2n cgdo=0.3n cgbo=0.1n";
  const std::string process = " tox=25n nsub=1e16 xj=0.3u ld=0.1u delta=1";
  const std::string level2 = " level=2 uexp=0.15 ucrit=5e4" + process;
  const std::string level3 = " level=3 theta=0.1 eta=0.1 kappa=0.4" + process;
  return {
      {"nmos1", large, ".model mm nmos vto=0.7" + square_law, blocked},
      {"pmos1", large, ".model mm pmos vto=-0.7 cbd=5f cbs=9f rd=30 rs=10" + square_law,
       mirrored(blocked)},
      {"nmos1_with_forward_junctions", large,
       ".model mm nmos vto=0.7 gamma=0.5 cj=0.3m cjsw=0.2n fc=0.3", pins},
      {"nmos1_from_its_doping", device, ".model mm nmos tox=20n nsub=2e16 nss=1e10 uo=500", pins,
       otherwise},
      {"pmos1_from_its_doping", device, ".model mm pmos tox=20n nsub=2e16 tpg=-1", mirrored(pins),
       otherwise},
      {"nmos2_with_lambda", large, ".model mm nmos level=2 nfs=1e11 vto=0.7 gamma=0.5 lambda=0.02",
       pins, otherwise},
      {"nmos2", device, ".model mm nmos vto=0.7" + level2, pins, otherwise},
      {"nmos2_in_weak_inversion", device, ".model mm nmos vto=0.7 nfs=1e11" + level2, pins,
       otherwise},
      {"nmos2_with_vmax", device, ".model mm nmos vto=0.7 vmax=5e4 neff=3" + level2, on, otherwise},
      {"pmos2_with_everything", device, ".model mm pmos vto=-0.7 nfs=1e11 vmax=5e4 neff=3" + level2,
       mirrored(pins), otherwise},
      {"nmos3_without_doping", device, ".model mm nmos level=3 vto=0.7 gamma=0.5 theta=0.1", pins,
       otherwise},
      {"nmos3", device, ".model mm nmos vto=0.7 tnom=50" + level3, pins, otherwise},
      {"nmos3_in_weak_inversion", large,
       ".model mm nmos vto=0.7 nfs=1e11 xl=0.1u xw=0.2u wd=0.3u delvto=0.05" + level3, pins,
       otherwise},
      {"nmos3_with_vmax", device, ".model mm nmos vto=0.7 vmax=1e5" + level3, pins, otherwise},
      {"pmos3_with_everything", device, ".model mm pmos nfs=1e11 vmax=1e5" + level3, mirrored(pins),
       otherwise},
  };
}

Specimens passive_specimens() {
  const std::vector<Pin> pin{{"a", {-1, 2}, 1}};
  return {
      {"resistors", "r1 a 0 1k tc1=1m tc2=1e-5 scale=2 dtemp=10\nr2 a 0 2k tce=0.5 temp=100 m=2",
       "", pin},
      {"resistors_by_model", "r1 a 0 sheet w=2u l=20u\nr2 a 0 wide l=30u\nr3 a 0 fixed",
       ".model sheet r rsh=50 narrow=0.1u short=0.2u tc1=1m tc2=1e-5 tnom=20\n"
       ".model wide r rsh=50 defw=3u tce=0.3\n.model fixed r r=700",
       pin},
      {"capacitors_by_model",
       "c1 a 0 junction w=20u l=30u m=2\nc2 a 0 oxide l=30u\nc3 a 0 fixed w=20u l=30u scale=3",
       ".model junction c cj=1m cjsw=1n narrow=1u short=2u tc1=1m tc2=1e-5\n"
       ".model oxide c thick=20n di=7 del=1u\n.model fixed c cap=1p cj=1m",
       pin},
      {"inductor_by_model", "r1 a b 1\nl1 b 0 lm m=2", ".model lm l ind=1u tc1=1m", pin},
      {"three_windings",
       "r1 a b 1\nl1 b 0 1m\nl2 c 0 4m\nr2 c 0 9\nl3 0 d 2m\nr3 d 0 5\n"
       "k1 l1 l2 0.9\nk2 l1 l3 0.5\nk3 l2 l3 0.6",
       "", pin},
  };
}

Specimens source_specimens() {
  const std::vector<Pin> pins{{"a", {-1, -0.05, 0, 0.05, 0.5, 0.95, 1.03, 2.9, 3.1, 4}, 1},
                              {"b", {-0.7, 1.5}, 0.4}};
  const std::string sensed = "va a x 0\nra x 0 1k\nvb b y 0\nrb y 0 2k\n";
  return {
      {"linear_sources",
       sensed +
           "e1 e 0 a b 3\nre e a 1k\nf1 a 0 vb 2\ng1 b 0 a 0 1m m=3\nh1 h 0 va 500\nrh h b 1k\n"
           "i1 a b 1m m=2",
       "", pins},
      {"polynomials",
       sensed +
           "e1 e 0 poly(2) a 0 b 0 0.1 1 2 3 4 5 6\nre e a 10k\nf1 a 0 poly(2) va vb 0 1 2 1k\n"
           "g1 b 0 poly(1) a 0 0 1m 2m\nh1 h 0 poly(1) vb 1 1k 1meg\nrh h b 1k",
       "", pins},
      {"tables",
       "g1 a 0 table {v(a)} = (0,1m) (1,3m) (3,4m)\ne1 e 0 table {v(a)+v(b)} = (-1,0) (2,1)\nre e "
       "b 1k",
       "", pins},
      {"expressions",
       sensed + "b1 a b i=1m*tanh(v(a,b))*exp(v(b)/3)+i(va)*sin(v(b)) tc1=1m m=2\n"
                "b2 e 0 v=sqrt(2+v(a))*ln(3+v(b))/(1+v(a)^2)+max(v(a),atan(v(b))) tc1=2m temp=50\n"
                "re e b 1k",
       "", pins},
      {"resistor_and_capacitor_by_expression",
       "r1 a b r={1k*(3+v(b))}\nc1 a 0 c={1n*(2+v(b))}\nc2 b 0 q={1n*v(b)*v(b)*v(b)}", "", pins},
  };
}

}  // namespace

const Specimens& specimens() {
  static const Specimens all = [] {
    Specimens joined;
    for (const Specimens& kind : {diode_specimens(), bipolar_specimens(), jfet_specimens(),
                                  mos_specimens(), passive_specimens(), source_specimens()}) {
      joined.insert(joined.end(), kind.begin(), kind.end());
    }
    return joined;
  }();
  return all;
}

}  // namespace hiss::mna::testing
