// ngspice 39 is right only at tnom, and leaves self-heating, cbeo and cbco out of its small
// signals. So other temperatures are reached by holding the thermal node, and those three are
// compared in time.
#include <numbers>

#include <fmt/core.h>

#include "tests/mna/circuits.hpp"
#include "tests/mna/models/cards.hpp"
#include "tests/mna/models/mode.hpp"

namespace hiss::mna::testing {
namespace {

std::vector<Pin> vbic_regions() {
  return {
      {"c", {-0.7, 0.1, 0.4, 2.5}, 0.4}, {"b", {-1, 0.1, 0.7, 0.92}, 1}, {"s", {-1.5, -0.1}, -0.3}};
}

std::vector<Mode> vbic_modes() {
  return {{"plain"},
          {"with_an_area", "wbe=0.7 qbm=1 nkf=0.6 isrr=1.3", "area=2"},
          {"with_smooth_capacitances", "aje=0.05 ajc=0.04 ajs=0.06 nkf=0.4"},
          {"with_reach_through", "vrt=1"},
          {"with_smooth_reach_through", "vrt=1 ajc=0.05 art=0.1"},
          {"with_emitter_breakdown", "vbbe=0.95 nbbe=1.5 ibbe=2u"}};
}

class VbicCurves : public ::testing::TestWithParam<Mode> {};

TEST_P(VbicCurves, AreThoseOfNgspice) {
  expect_curves_of_ngspice("q1 c b 0 s q " + GetParam().instance,
                           ".model q npn" + vbic_card() + GetParam().model, vbic_regions(), {27});
}

INSTANTIATE_TEST_SUITE_P(Each, VbicCurves, ::testing::ValuesIn(vbic_modes()));

TEST(Vbic, APnpIsThatOfNgspice) {
  expect_curves_of_ngspice("q1 c b 0 s q", ".model q pnp" + vbic_card(), mirrored(vbic_regions()),
                           {27});
}

TEST(Vbic, FollowsItsThermalNodeAsNgspiceDoesAndTheCircuitsTemperatureAlike) {
  const std::string model = ".model q npn" + vbic_card();
  const std::string bias = "vc c 0 2\nvb b 0 0.75\n.save i(vc)\n" + model;
  for (const int rise : {-60, 80}) {
    const std::string held = "q1 c b 0 0 t q\nvt t 0 " + std::to_string(rise);
    EXPECT_LT(
        trace(held, model + "rth=1k", {{"c", {0.1, 0.4, 2.5}}, {"b", {0.6, 0.75, 0.9}}}).current,
        current_tolerance);
    const Biased by_node(fmt::format("{}rth=1k\n{}", bias, held));
    const Biased by_card(bias + "\nq1 c b 0 0 q\n.temp " + std::to_string(27 + rise));
    EXPECT_NEAR(by_card.value("i(vc)") / by_node.value("i(vc)"), 1, 1e-6);
  }
}

TEST(Vbic, HeatsItselfAsInNgspice) {
  EXPECT_LT(transient_mismatch("vc c 0 2\nvb b 0 pwl(0 0.7 1n 0.7 3n 0.9)\nq1 c b 0 0 t q\n"
                               ".model q npn" +
                               vbic_card() +
                               "rth=4k cth=1p cbeo=1f cbco=20f\n"
                               ".options reltol=1e-6\n.save i(vc) v(t)\n.tran 5p 20n"),
            current_tolerance);
}

TEST(Vbic, DelaysItsForwardCurrentByTd) {
  constexpr double frequency = 1e6;
  const auto transconductance = [&](const std::string& td) {
    const Biased stage("vb b 0 0.75\nvc c 0 2\nq1 c b 0 0 q\n.model q npn level=9 td=" + td);
    return stage.response({1}, frequency)[stage.unknown("i(vc)")];
  };
  const auto ratio = transconductance("2n") / transconductance("0");
  EXPECT_NEAR(std::arg(ratio) / (2 * std::numbers::pi * frequency), -2e-9, 1e-12);
  EXPECT_NEAR(std::abs(ratio), 1, 1e-4);
}

// ngspice puts the noise of rbp across the emitter's resistance, so rbp is large here, and has
// no capacitance to drive.
TEST(Vbic, HasTheNoiseOfNgspice) {
  expect_noise_of_ngspice(
      "q1 d b 0 0 q\n.model q npn" + vbic_card() + "rbp=1meg cjep=0 cjcp=0 ccso=0 kfn=1e-7",
      {{"d", {1.5}}, {"b", {0.65, 0.8, 0.88}}});
}

}  // namespace
}  // namespace hiss::mna::testing
