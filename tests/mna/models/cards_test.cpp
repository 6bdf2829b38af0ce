// What holds for the built-in models whatever ngspice gives, and how their cards are read.
#include "tests/mna/models/cards.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "noise/laws.hpp"
#include "tests/mna/circuits.hpp"
#include "tests/mna/models/mode.hpp"

namespace hiss::mna::testing {
namespace {

using ::testing::HasSubstr;

// The gate floats, so whatever the other terminals do, it must come back to its voltage.
TEST(BuiltInMos, ConservesTheChargeOfAFloatingGate) {
  for (const std::string& card : {bsim4_card(), bsim3_card()}) {
    const results::Result result =
        simulated("m1 d g s 0 n l=0.5u w=4u\ncg g 0 5f\n.model n nmos vth0=0.4" + card +
                  "\nvd d 0 pulse(0 1.2 0.1n 0.2n 0.3n 0.3n 1n)\nvs s 0 pulse(0 0.9 0.2n 0.1n 0.1n "
                  "0.5n 1n)\n"
                  ".ic v(g)=0.8\n.save v(g)\n.tran 10p 20.05n")
            .result;
    EXPECT_GT(value_at(result, "v(g)", 0.5e-9), 1.1);
    EXPECT_NEAR(value_at(result, "v(g)", 20.05e-9), 0.8, 1e-4);
  }
}

TEST(BuiltInMos, AClosedSwitchHasTheNoiseOfItsConductance) {
  for (const std::string& card : {bsim4_card() + "dlc=4n", bsim3_card() + "noimod=2 capmod=2"}) {
    const Biased closed("vd d 0 0\nvg g 0 1.5\nm1 d g 0 0 n l=10u w=10u\n.model n nmos vth0=0.4" +
                        card + " noff=1 voffcv=0 delta=1m");
    const double conductance = -closed.response({1}, 1)[closed.unknown("i(vd)")].real();
    EXPECT_NEAR(closed.noise_density("i(vd)", 1e3) / (4 * noise::boltzmann * 300.15 * conductance),
                1, 0.02);
  }
}

TEST(BuiltInMos, TheOptionScaleActsOnAllSizesOfTheInstance) {
  const std::string rest = "\nvd d 0 1\nvg g 0 0.6\n.save i(vd)\n.model n nmos vth0=0.4" +
                           bsim4_card() + "kvth0=20n ku0=-30n";
  const Biased in_metres("m1 d g 0 0 n l=0.1u w=4u ad=1p pd=9u sa=0.3u sb=0.4u" + rest);
  const Biased in_microns(".option scale=1u\nm1 d g 0 0 n l=0.1 w=4 ad=1 pd=9 sa=0.3 sb=0.4" +
                          rest);
  const auto admittance = [](const Biased& one) {
    return one.response({1}, 1e9)[one.unknown("i(vd)")];
  };
  EXPECT_LT(std::abs(admittance(in_microns) / admittance(in_metres) - 1.0), 1e-9);
}

// ngspice 39 loses this effect when it applies mulu0.
TEST(Bsim4, StressScalesTheMobilityAsTheManualHasIt) {
  const std::string rest =
      "\nvd d 0 1\nvg g 0 0.6\n.save i(vd)\n.model n nmos vth0=0.4" + bsim4_card() + "ku0=-30n";
  const double factor = (1 - 30e-9 * (1 / 0.35e-6 + 1 / 0.45e-6)) / (1 - 30e-9 * 2 / 1.05e-6);
  const Biased stressed("m1 d g 0 0 n l=0.1u w=4u sa=0.3u sb=0.4u" + rest);
  const Biased scaled(fmt::format("m1 d g 0 0 n l=0.1u w=4u mulu0={}{}", factor, rest));
  EXPECT_NEAR(stressed.value("i(vd)") / scaled.value("i(vd)"), 1, 1e-8);
}

// ngspice 39 takes no rgeomod above 1.
TEST(Bsim4, APointContactAddsTheResistanceAlongTheDiffusion) {
  const std::string rest =
      "\nvd d 0 0.1\nvg g 0 1\n.save i(vd)\n.model n nmos level=54 rsh=50 dmcg=0.1u dmci=0.2u";
  const Biased drawn("m1 d g 0 0 n l=0.2u w=3.6u geomod=1 rgeomod=4" + rest);
  const Biased given("m1 d g 0 0 n l=0.2u w=3.6u geomod=1 nrs={3.6/(3*0.3)} nrd={3.6/(6*0.1)}" +
                     rest);
  EXPECT_NEAR(drawn.value("i(vd)") / given.value("i(vd)"), 1, 1e-8);
}

TEST(Bsim4, ABodyNetworkOfOneResistorIsThatResistor) {
  const std::string rest = "\nvd d 0 1\nvg g 0 0.6\n.model n nmos level=54 rbpbx0=6k rbpby0=3k";
  const Biased inside("m1 d g 0 0 n l=0.2u w=9u ad=9p rbodymod=2" + rest);
  const Biased outside("m1 d g 0 b n l=0.2u w=9u ad=9p\nrb b 0 2k" + rest);
  EXPECT_NEAR(inside.noise_density("i(vd)", 1e10) / outside.noise_density("i(vd)", 1e10), 1, 1e-6);
}

TEST(BuiltInCards, AModeThatIsMissingIsRefusedByName) {
  const auto messages = [](const std::string& model) {
    return messages_of("vd d 0 1\nm1 d d 0 0 n l=1u w=1u\n.model n nmos " + model);
  };
  for (const auto& [model, words] : {std::pair{"level=54 trnqsmod=1", "trnqsmod=1"},
                                     {"level=54 mtrlmod=1", "mtrlmod=1"},
                                     {"level=54 mobmod=7", "mobmod"},
                                     {"level=54 lint=0.6u", "effective length"},
                                     {"level=49 nqsmod=1", "nqsmod=1"},
                                     {"level=49 acm=3", "acm="}}) {
    EXPECT_THAT(messages(model), ::testing::AllOf(HasSubstr("error"), HasSubstr(words))) << model;
  }
  EXPECT_THAT(messages("level=49 version=3.1"),
              HasSubstr("warning: hiss has BSIM3 from version 3.2"));
  EXPECT_THAT(messages("level=49"), HasSubstr("note: BSIM3's noimod=1"));
  EXPECT_THAT(messages("level=54 vth00=1"),
              ::testing::AllOf(HasSubstr("warning"), HasSubstr("vth00")));
  EXPECT_EQ(
      messages("level=54.0 version=4.5 paramchk=1 lmin=0 lmax=1 vgs_max=2 tref=25 mobmod=1.0"), "");
}

}  // namespace
}  // namespace hiss::mna::testing
