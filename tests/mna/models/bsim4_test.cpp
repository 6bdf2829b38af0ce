#include "tests/mna/circuits.hpp"
#include "tests/mna/models/cards.hpp"
#include "tests/mna/models/mode.hpp"

namespace hiss::mna::testing {
namespace {

constexpr double bsim4_supply = 1.2;
constexpr const char* diffusions = " ad=0.6p as=0.8p pd=8.3u ps=8.4u nrd=0.4 nrs=0.6";
constexpr const char* tunnelling =
    " toxref=1.9n aigc=0.011 aigsd=0.01 dlcig=8n aigbacc=0.01 aigbinv=0.007 eigbinv=0.6 ntox=1.5"
    " poxedge=1.05 vfbsdoff=0.05 tvfbsdoff=1m";

std::string bsim4_element(const Mode& mode) {
  return "m1 d g 0 b n l=0.1u w=4u m=100 " + mode.instance;
}
std::string bsim4_model(const Mode& mode) {
  return ".model n nmos vth0=0.35" + bsim4_card() + mode.model;
}

std::vector<Mode> bsim4_modes() {
  const std::string igc = tunnelling;
  const std::string drawn = "dmcg=0.1u dmci=0.15u dmdg=0.12u dmcgt=10n rsh=300";
  return {
      {"with_given_diffusions", "", diffusions},
      {"with_fingers_and_shifts", "permod=0 xpart=1",
       std::string("nf=4 delvto=0.03 mulu0=0.8") + diffusions},
      {"with_size_laws",
       "binunit=1 lvth0=3m wk1=0.02 pu0=1m lvoff=-1m wpclm=0.1 lcgsl=5p xpart=0.5"},
      {"with_size_laws_in_metres", "binunit=2 lvth0=3n wk1=20n pu0=1e-15 a1=0.1 a2=0.7"},
      {"mobmod1_tempmod1",
       "mobmod=1 uc=-0.03 ud=2e17 tempmod=1 ua1=1m ub1=-2m uc1=1m ud1=1m at=1m prt=2m a1=-0.2 "
       "a2=0.8"},
      {"mobmod2_tempmod2",
       "mobmod=2 ua=1e-15 uc=-2e-17 tempmod=2 ua1=1m ub1=0 uc1=1m at=1m prt=2m igcmod=1" + igc},
      {"mobmod3_tempmod3",
       "mobmod=3 ua=0.3 uc=-0.02 ud=0.4 tempmod=3 ua1=0.3 ub1=0 uc1=0.2 ud1=-0.5 at=1m prt=2m"},
      {"mobmod4_capmod1", "mobmod=4 ud=2e17 capmod=1"},
      {"mobmod5_capmod0", "mobmod=5 uc=-0.03 uc1=-0.01 capmod=0 vfbcv=-0.9"},
      {"mobmod6_cvchargemod1",
       "mobmod=6 ua=1e-15 uc=-2e-17 uc1=0 ua1=0 cvchargemod=1 minvcv=0.3 voffcvl=-1n"},
      {"with_later_additions",
       "dvtp2=1e-5 dvtp3=0.4 dvtp4=1.5 dvtp5=5m tnfactor=0.4 teta0=0.01 tvoff=1m tvoffcv=2m "
       "lambda=2e-10 vtl=1.5e5 xn=3.5"},
      {"rdsmod1_rgatemod1",
       "rdsmod=1 rsw=60 rdw=90 rswmin=10 rdwmin=20 rgatemod=1 rshg=5e3 igcmod=1" + igc,
       std::string("nf=2") + diffusions},
      {"igcmod2_igbmod1_rgatemod2",
       "igcmod=2 igbmod=1 pigcd=1.5 rgatemod=2 rshg=5e3 ngcon=2 xgw=0.2u xgl=10n" + igc},
      {"gidlmod0_rbodymod1_rgatemod3",
       "agidl=1e-7 bgidl=1e9 cgidl=0.3 egidl=0.4 agisl=2e-7 rbodymod=1 rbpb=5k rbps=2k rbpd=3k "
       "rbsb=9k rbdb=7k rgatemod=3",
       diffusions},
      {"gidlmod1_rbodymod2",
       "gidlmod=1 agidl=1e-7 bgidl=1e9 egidl=0.4 rgidl=0.9 kgidl=0.3 fgidl=0.5 rbodymod=2 rbps0=3k "
       "rbpsl=0.3 rbpd0=2k rbpdw=-0.5 rbpbx0=9k rbpby0=8k rbpbynf=-1 rbsbx0=7k rbdby0=6k "
       "rbsdbxw=-0.4",
       std::string("nf=2") + diffusions},
      {"rbodymod2_of_one_resistor", "rbodymod=2 rbpbx0=9k rbpby0=8k", diffusions},
      {"rbodymod2_of_three_resistors", "rbodymod=2 rbps0=3k rbpd0=2k rbpbx0=9k rbpby0=8k",
       diffusions},
      {"diomod0_with_traps",
       "diomod=0 jss=1e-2 bvs=2.2 bvd=2.1 jtss=10 jtssws=1e-6 jtsswgs=2e-6 njts=15 tnjts=0.2 "
       "vtss=5 jtweff=1u",
       diffusions},
      {"diomod2", "diomod=2 jss=1e-2 bvs=1.9 xjbvs=0.5 ijthsfwd=1u ijthsrev=10u", diffusions},
      {"under_stress_near_a_well",
       "kvth0=8n lkvth0=1e-8 llodvth=1 wlodvth=1 wkvth0=1u stk2=2n steta0=1n "
       "wpemod=1 kvth0we=4m k2we=1m web=20 wec=100",
       "nf=2 sa=0.3u sb=0.5u sd=0.25u sc=0.4u"},
      {"geomod1_rgeomod1", drawn, "nf=4 geomod=1 rgeomod=1"},
      {"geomod2_rgeomod1", drawn, "nf=3 geomod=2 rgeomod=1"},
      {"geomod5_rgeomod1", drawn, "nf=4 min=1 geomod=5 rgeomod=1"},
      {"geomod6_rgeomod1", drawn, "nf=2 geomod=6 rgeomod=1"},
      {"geomod9_rgeomod1", drawn, "nf=4 geomod=9 rgeomod=1"},
  };
}

class Bsim4Curves : public ::testing::TestWithParam<Mode> {};

TEST_P(Bsim4Curves, AreThoseOfNgspice) {
  expect_curves_of_ngspice(bsim4_element(GetParam()), bsim4_model(GetParam()),
                           mos_regions(bsim4_supply));
}

INSTANTIATE_TEST_SUITE_P(Each, Bsim4Curves, ::testing::ValuesIn(bsim4_modes()));

TEST(Bsim4, APmosIsThatOfNgspice) {
  expect_curves_of_ngspice(std::string("m1 d g 0 b p l=0.1u w=4u m=100 delvto=0.02") + diffusions,
                           ".model p pmos vth0=-0.35" + bsim4_card() +
                               "igcmod=1 igbmod=1 agidl=1e-7 bgidl=1e9" + tunnelling,
                           mirrored(mos_regions(bsim4_supply)));
}

TEST(Bsim4, HasTheDefaultsOfNgspice) {
  expect_curves_of_ngspice("m1 d g 0 b n l=0.5u w=4u m=100", ".model n nmos level=14",
                           mos_regions(1.8), {27});
}

std::vector<Mode> bsim4_noise_modes() {
  return {
      {"tnoimod0_fnoimod1", "ntnoi=1.2", std::string("nf=2") + diffusions},
      {"tnoimod1_fnoimod0",
       "tnoimod=1 tnoia=4e6 tnoib=2e6 rnoia=0.8 rnoib=0.3 fnoimod=0 kf=1e-28 af=1.1", "nf=2"},
      {"tnoimod2", "tnoimod=2 tnoia=4e6 tnoib=2e6 tnoic=1e6 noia=0", "nf=2"},
      {"of_the_resistances",
       "rdsmod=1 rsw=600 rdw=900 rgatemod=1 rshg=100 rbodymod=1 rbpb=9k rbps=5k rbpd=5k rbsb=9k "
       "rbdb=9k noia=0",
       diffusions},
      {"of_tunnelling", std::string("igcmod=1 igbmod=1 noia=0 ntnoi=0") + tunnelling},
  };
}

class Bsim4Noise : public ::testing::TestWithParam<Mode> {};

TEST_P(Bsim4Noise, IsThatOfNgspice) {
  expect_noise_of_ngspice(bsim4_element(GetParam()) + "\n" + bsim4_model(GetParam()) + "\n.temp 70",
                          mos_noise_regions(bsim4_supply));
}

INSTANTIATE_TEST_SUITE_P(Each, Bsim4Noise, ::testing::ValuesIn(bsim4_noise_modes()));

// Behind an inductor, the gate's noise is in phase with the drain's, or against it.
TEST(Bsim4, TheInducedGateNoiseIsCorrelatedAsInNgspice) {
  for (const std::string drain : {"1.2", "-0.2"}) {
    const std::string stage = "vin in 0 0.9 ac 1\nlg in g 300n\nvd d 0 " + drain +
                              "\nm1 d g 0 0 n l=0.5u w=40u\n" +
                              bsim4_model({.model = "tnoimod=2 noia=0"});
    EXPECT_LT(noise_mismatch(stage + "\nh1 out 0 vd 1e6", {3e8}), noise_tolerance) << drain;
    EXPECT_LT(noise_mismatch(stage + "\nh1 out 0 vin 1e6", {3e8}), noise_tolerance) << drain;
  }
}

}  // namespace
}  // namespace hiss::mna::testing
