// What foundry kits ask of a reader: bins, and their habits.
#include "tests/netlist/reading.hpp"

namespace hiss::netlist {
namespace {

constexpr const char* four_bins =
    ".model n.0 nmos lmin=0.15u lmax=1u wmin=0.4u wmax=5u\n"
    ".model n.1 nmos lmin=1u lmax=20u wmin=0.4u wmax=5u\n"
    ".model n.2 nmos lmin=0.15u lmax=1u wmin=5u wmax=100u\n"
    ".model n.3 nmos lmin=1u lmax=20u wmin=5u wmax=100u\n";

std::string bin_for(const std::string& size) {
  return Reading("m1 d g s b n " + size + "\n" + four_bins).element("m1").model->name;
}

}  // namespace

TEST(Bins, TheFirstCardThatHoldsTheSizeIsTakenAsInNgspice) {
  EXPECT_EQ(bin_for("l=0.15u w=0.4u"), "n.0");
  EXPECT_EQ(bin_for("l=1u w=5u"), "n.0");
  EXPECT_EQ(bin_for("l=1.002u w=5u"), "n.1");
  EXPECT_EQ(bin_for("l=0.99u w=5.002u"), "n.2");
  EXPECT_EQ(bin_for("l=20u w=100u"), "n.3");
}

TEST(Bins, TheScaledWidthOfOneFingerChooses) {
  EXPECT_EQ(bin_for("l=0.5u w=16u nf=4"), "n.0");
  EXPECT_EQ(bin_for("l=0.15 w=18 nf=3 m=8\n.option scale=1u"), "n.2");
}

TEST(Bins, ASizeOutsideAllBinsIsRefusedWithTheirRange) {
  EXPECT_THAT(
      Reading(std::string("m1 d g s b n l=0.13u w=1u\n") + four_bins).errors(),
      AllOf(HasSubstr("deck.cir:2"), HasSubstr("l=1.3e-07"), HasSubstr("1.5e-07 to 2e-05")));
}

TEST(Bins, OnlyTheChosenCardIsEvaluatedInItsInstance) {
  const Reading deck(
      ".subckt fet d g l=1u\n"
      "m0 d g 0 0 n l={l} w=1u\n"
      ".model n.1 nmos lmax={2*0.5u} vto={missing+agauss(0,1,1)}\n"
      ".model n.2 nmos lmin=1u vto={l*1e5+agauss(0,1,1)}\n"
      ".ends\n"
      "x1 a b fet l=2u\nx2 a b fet l=3u");
  EXPECT_DOUBLE_EQ(values_of(deck.element("x1.m0").model->parameters).at("vto"), 0.2);
  EXPECT_DOUBLE_EQ(values_of(deck.element("x2.m0").model->parameters).at("vto"), 0.3);
  EXPECT_EQ(deck.netlist.random_variables.size(), 2);
}

TEST(Kits, AMultiplierThatASubcircuitDropsIsWarnedOf) {
  const std::string cells =
      ".subckt drops a m=1\nr1 a 0 1\n.ends\n.subckt uses a m=1\nr1 a 0 {1/m}\n.ends\n";
  EXPECT_THAT(Reading(cells + "x1 a drops m=4").warnings(), HasSubstr("m has no effect"));
  EXPECT_EQ(Reading(cells + "x1 a drops m=1\nx2 a uses m=4").warnings(), "");
}

TEST(Kits, AnIncludeWithoutItsDotIsOnlyNoted) {
  const Reading deck("include \"other.pm3\"\ninclude2 a 0 1m");
  EXPECT_EQ(deck.errors() + deck.warnings(), "");
  EXPECT_THAT(deck.notes(), HasSubstr("lacks its dot"));
  EXPECT_EQ(deck.netlist.elements.size(), 1);
}

TEST(Kits, AVersionWithTwoDotsIsANumber) {
  const Reading deck(".model n nmos level=49 version=3.2.4 tox=4n\nm1 d g s b n");
  EXPECT_EQ(values_of(deck.element("m1").model->parameters).at("version"), 3.24);
}

TEST(Kits, ABipolarTransistorMayHaveAThermalNode) {
  const Reading deck(".model hbt npn level=9\nq1 c b e s t hbt 2\nq2 c b e 0 hbt 3");
  EXPECT_EQ(deck.nodes("q1"), "c b e s t");
  EXPECT_EQ(deck.nodes("q2"), "c b e 0");
  EXPECT_EQ(deck.parameters("q2").at("area"), 3);
}

}  // namespace hiss::netlist
