// What is said of a circuit whose graph or parameters are at fault.
#include <gmock/gmock.h>

#include "mna/manual.hpp"
#include "mna/topology.hpp"
#include "tests/mna/circuits.hpp"
#include "tests/mna/specimens.hpp"
#include "tests/support/ngspice.hpp"

namespace hiss::mna::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::ElementsAre;

/// Each deck must get a message that matches its pattern.
void expect_messages(std::initializer_list<std::pair<std::string, const char*>> cases) {
  for (const auto& [cards, pattern] : cases)
    EXPECT_THAT(messages_of(cards), ContainsRegex(pattern)) << cards;
}

TEST(Graph, ALoopOfVoltageSourcesIsRefusedWithItsMembers) {
  expect_messages({
      {"v1 a 0 1\nv2 a b 1\nr1 b 0 1\ne1 b 0 c 0 2\nv3 c 0 1",
       "error: a loop of voltage .*: v1, v2 and e1\n"},
      {"v1 a a 1\nr1 a 0 1", "error: a loop of voltage .*: v1\n"},
  });
  EXPECT_EQ(messages_of("v1 a 0 1\nv2 a 0 2 rser=1"), "");
  EXPECT_EQ(messages_of("v1 a 0 1\nh1 a 0 v1 50"), "");
}

TEST(Graph, ANodeWithoutADcPathIsNamedAndStartsAtZero) {
  const std::string divider = "v1 a 0 pwl(0 1 1u 4)\nc1 a b 1n\nc2 b 0 2n\n.tran 10n 1u";
  expect_messages({{divider, "warning: no DC path to ground from v.b."}});
  EXPECT_EQ(messages_of(divider + " uic"), "");
  EXPECT_EQ(messages_of(divider + "\n.ic v(b)=1"), "");
  EXPECT_EQ(messages_of(divider + "\n.options rshunt=1e12"), "");
  EXPECT_NEAR(value_at(simulated(divider).result, "v(b)", 1e-6), 1, 1e-9);
}

TEST(Graph, AnIsolatedWindingIsHeldAtOneNodeAndKeepsItsVoltage) {
  const std::string transformer =
      "v1 a 0 0\nr1 a b 1m\nl1 b 0 1\nl2 c d 4\nr2 c d 1meg\nk1 l1 l2 1";
  expect_messages({{transformer, "warning: v.c. has no DC path to ground, nor any other"}});
  const Biased circuit(transformer);
  const auto response = circuit.response({1}, 1e3);
  EXPECT_NEAR((response[circuit.unknown("v(c)")] - response[circuit.unknown("v(d)")]).real(), 2,
              1e-6);
}

TEST(Graph, ANodeBetweenCurrentSourcesIsNamed) {
  expect_messages(
      {{"i1 0 a 1m\ni2 a 0 1m", "warning: v.a. has no DC path to ground, only current sources"}});
}

TEST(Graph, ALoopOfInductorsIsNamedAndHasNoResistanceAfterTheStart) {
  const std::string loop = "v1 a 0 pwl(0 0 1 2)\nl1 a 0 1n\n.save i(l1)\n.tran 1m 1";
  expect_messages({{loop, "warning: the loop of v1 and l1 has no resistance"}});
  EXPECT_NEAR(value_at(simulated(loop).result, "i(l1)", 1) / 1e9, 1, 1e-5);
}

TEST(Graph, LoopsAndCutsetsThatRaiseTheIndexAreFound) {
  const Biased circuit("v1 a 0 1\nc1 a b 1n\nc2 b 0 1n\nr1 b 0 1\ni1 0 c 1\nl1 c b 1m");
  const Topology topology = topology_of(circuit.equations());
  ASSERT_EQ(topology.capacitor_loops.size(), 1U);
  ASSERT_EQ(topology.inductor_cutsets.size(), 1U);
  EXPECT_THAT(names_of(topology.capacitor_loops[0], circuit.equations()),
              ElementsAre("v1", "c1", "c2"));
  EXPECT_THAT(names_of(topology.inductor_cutsets[0], circuit.equations()), ElementsAre("i1", "l1"));
}

TEST(Parameters, ThatAreOutOfRangeAreErrorsThatGiveTheirMeaning) {
  expect_messages({
      {"d1 a 0 dm\n.model dm d n=0", "error: n=0 .emission coefficient. must be above 0"},
      {"d1 a 0 dm\n.model dm d rs=-1", "error: rs=-1 .* must not be negative"},
      {"q1 a a 0 qm\n.model qm npn xcjc=2", "error: xcjc=2 .* must be from 0 to 1"},
      {"r1 a 0 1 rm\n.model rm r ef=3", "error: ef=3 .* at most 2"},
      {"m1 a a 0 0 mm l=1u\n.model mm nmos ld=0.5u", "error: m1: the effective length"},
      {"r1 a 0 1 temp=-300", "error: r1: the temperature must not be below absolute zero"},
      {"r1 a 0 rm\n.model rm r tc1=1m", "error: r1: it has no value"},
      {"s1 a 0 a 0 sm\n.model sm vswitch von=1 voff=1", "error: s1: .* levels must differ"},
      {"t1 a 0 b 0 z0=50", "error: t1: a line needs z0=, and td= or f="},
      {"l1 a 0 flux=x\nl2 a 0 1\nk1 l1 l2 1", "error: k1: l1 must have a constant inductance"},
      {"v1 a 0 trnoise(1 1 3 1)", "error: v1: TRNOISE needs"},
      {"v1 a 0 trnoise(0 0 0 0 1 1u)", "error: v1: telegraph noise needs"},
      {"v1 a 0 trrandom(5 1)", "error: v1: TRRANDOM needs"},
      {"b1 a 0 v=white_noise(-1)", "error: b1: a noise density must not be negative"},
  });
}

TEST(Parameters, OfAModelThatHissLacksAreRefusedByName) {
  expect_messages({
      {"m1 a a 0 0 mm\n.model mm nmos level=4", "error: .*nmos level 4 .BSIM1 or 2."},
      {"m1 a a 0 mm\n.model mm nmos level=6", "error: .*nmos level 6"},
      {"q1 a a 0 qm\n.model qm npn level=8", "error: .*npn level 8"},
      {"d1 a 0 dm\n.model dm d ron=-1", "error: ron=-1 .forward resistance. must not be negative"},
  });
}

TEST(Parameters, ThatHaveNoEffectOrAreChangedGetAWarning) {
  expect_messages({
      {"d1 a 0 dm\n.model dm d ibvl=1m nbvl=3",
       "^warning: ibvl is ignored: .*low-level breakdown\n$"},
      {"j1 a 0 0 jm\n.model jm njf m=0.36", "warning: m is ignored: .*gate grading"},
      {"r1 a 0 1\nc1 a 0 1p cm\n.model cm cap vc1=0.1", "warning: .*'vc1' is ignored"},
      {"m1 a a 0 0 mm nf=2\n.model mm nmos", "warning: .*'nf' is ignored"},
      {"d1 a 0 dm\n.model dm d cjo=1p vj=3", "warning: a diode's vj is limited"},
      {"d1 a 0 dm ic=0.6\n.model dm d\n.tran 1n 1u uic", "warning: ic= of this element is ignored"},
      {"r1 a 0 0", "warning: a resistance of 0 is taken as 1 mOhm"},
  });
}

TEST(Parameters, ThatAreRatingsOrDefaultsGetNoMessage) {
  EXPECT_EQ(messages_of("d1 a 0 dm\n.model dm d iave=1 vpk=50 ibvl=0\n"
                        "j1 a 0 0 jm\n.model jm njf n=1 m=0.5 nr=2 isr=0"),
            "");
}

TEST(Parameters, ThatMakersWriteForNoneAreTakenAsNone) {
  const std::string stage = "i1 0 b 1u\nv1 s 0 5\nr1 s c 1k\nq1 c b 0 qm\n.model qm npn ";
  EXPECT_EQ(Biased(stage + "level=2 rc=1e-20 cjs=0 vjs=0").value("v(c)"),
            Biased(stage).value("v(c)"));
}

TEST(Parameters, OfTheSpecimensAreAllKnown) {
  for (const Specimen& specimen : specimens()) {
    EXPECT_THAT(messages_of(specimen.elements + "\n" + specimen.models),
                ::testing::Not(::testing::HasSubstr("ignored")))
        << specimen.name;
  }
}

TEST(Parameters, AreThoseOfTheManual) {
  EXPECT_EQ(test::content_of(HISS_SOURCE_DIR "/docs/devices.md"), parameter_manual())
      << "run: hiss devices > docs/devices.md";
}

}  // namespace
}  // namespace hiss::mna::testing
