#include <fmt/core.h>

#include "tests/mna/models/cards.hpp"
#include "tests/mna/models/mode.hpp"

namespace hiss::mna::testing {
namespace {

constexpr double bsim3_supply = 2.5;
constexpr const char* junctions = " ad=2p as=3p pd=9u ps=5u nrd=0.4 nrs=0.6";

std::string bsim3_element(const Mode& mode) {
  return "m1 d g 0 b n l=0.3u w=4u m=100 " + mode.instance;
}
std::string bsim3_model(const Mode& mode) {
  return ".model n nmos vth0=0.5" + bsim3_card() + mode.model;
}

std::vector<Mode> bsim3_modes() {
  // With acm, ngspice 39 forgets tcjswg.
  const std::string drawn =
      " hdif=0.3u ldif=0.1u ld=20n rs=300 rd=400 rsc=5 rdc=7 wmlt=0.9 xw=20n tcjswg=0";
  return {
      {"mobmod1_capmod3", "", junctions},
      {"mobmod2_capmod2", "mobmod=2 capmod=2 xpart=1 a1=0.1 a2=0.7 xl=-20n",
       "delvto=0.03 mulu0=0.8"},
      {"mobmod3_capmod1", "mobmod=3 uc=-0.03 uc1=-0.01 capmod=1 xpart=0.5", junctions},
      {"with_size_laws", "lvth0=5m wk1=0.02 pu0=10 lvoff=-1m", junctions},
      {"version_3_2_4", "version=3.2.4", junctions},
      {"acm2", "acm=2" + drawn},
      {"acm12", "acm=12 calcacm=1" + drawn, "as=3p nrs=0.6"},
  };
}

class Bsim3Curves : public ::testing::TestWithParam<Mode> {};

TEST_P(Bsim3Curves, AreThoseOfNgspice) {
  expect_curves_of_ngspice(bsim3_element(GetParam()), bsim3_model(GetParam()),
                           mos_regions(bsim3_supply));
}

INSTANTIATE_TEST_SUITE_P(Each, Bsim3Curves, ::testing::ValuesIn(bsim3_modes()));

// ngspice's small-signal capacitances of this mode are not quite the slopes of its charges.
TEST(Bsim3, Capmod0HasTheChargesOfNgspice) {
  const std::string rest = bsim3_element({}) + "\n" +
                           bsim3_model({.model = "capmod=0 vfbcv=-0.8"}) +
                           "\n.options reltol=1e-6 method=gear\n.save i(vg) i(vb)\n.tran 1p 2n";
  for (const double gate : {-2.5, 0.0, 2.0}) {
    const std::string deck = fmt::format(
        "vg g 0 sin({} 0.2 1g 0 0 90)\nvd d 0 sin(1 0.95 0.7g 0 0 90)\n"
        "vb b 0 sin(-0.4 0.3 1.3g 0 0 90)\n{}",
        gate, rest);
    EXPECT_LT(transient_mismatch(deck), capacitance_tolerance) << gate;
  }
}

TEST(Bsim3, APmosIsThatOfNgspice) {
  expect_curves_of_ngspice(std::string("m1 d g 0 b p l=0.3u w=4u m=100 delvto=0.02") + junctions,
                           ".model p pmos vth0=-0.5" + bsim3_card(),
                           mirrored(mos_regions(bsim3_supply)));
}

TEST(Bsim3, HasTheDefaultsOfNgspice) {
  expect_curves_of_ngspice("m1 d g 0 b n l=1u w=4u m=100", ".model n nmos level=49",
                           mos_regions(3.3), {27});
}

std::vector<Mode> bsim3_noise_modes() {
  return {{"noimod1", "noimod=1"},
          {"noimod2", "noimod=2 lintnoi=10n", junctions},
          {"noimod3", "noimod=3"},
          {"noimod4", "noimod=4 capmod=2"},
          {"noimod2_of_version_3_2_4", "noimod=2 version=3.2.4"},
          {"noimod2_of_version_3_2", "noimod=2 version=3.2 capmod=2"}};
}

class Bsim3Noise : public ::testing::TestWithParam<Mode> {};

TEST_P(Bsim3Noise, IsThatOfNgspice) {
  expect_noise_of_ngspice(bsim3_element(GetParam()) + "\n" + bsim3_model(GetParam()) + "\n.temp 70",
                          mos_noise_regions(bsim3_supply));
}

INSTANTIATE_TEST_SUITE_P(Each, Bsim3Noise, ::testing::ValuesIn(bsim3_noise_modes()));

// With the drain below the source, ngspice 39 gives these modes more than Nyquist's noise.
TEST(Bsim3, HasTheNoiseOfNgspiceInItsOwnModes) {
  for (const char* const mode : {"noimod=5", "noimod=6"}) {
    expect_noise_of_ngspice(bsim3_element({}) + "\n" + bsim3_model({.model = mode}),
                            {{"d", {0.1, 2}}, {"g", {1.5}}, {"b", {0}}});
  }
}

}  // namespace
}  // namespace hiss::mna::testing
