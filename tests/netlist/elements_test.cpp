// Each element letter in the forms that schematic editors and makers' models use.
#include "tests/netlist/reading.hpp"

namespace hiss::netlist {
namespace {

Waveform waveform_of(const std::string& text) {
  return Reading("v1 a 0 " + text).as<IndependentSource>("v1").waveform;
}

}  // namespace

TEST(Passives, ValueAndModelComeInEitherOrder) {
  const Reading deck(
      ".model film res(tc1=1m)\n.param big=1meg\n"
      "r1 a 0 2k film\nr2 a 0 film 3k\nr3 a 0 film l=2u w=1u\nr4 a 0 big\nr5 a 0 r = big / 4");
  EXPECT_EQ(deck.value("r1"), 2e3);
  EXPECT_EQ(deck.value("r2"), 3e3);
  EXPECT_EQ(deck.element("r2").model->name, "film");
  EXPECT_FALSE(deck.as<Passive>("r3").value);
  EXPECT_EQ(deck.parameters("r3"), (Values{{"l", 2e-6}, {"w", 1e-6}}));
  EXPECT_EQ(deck.value("r4"), 1e6);
  EXPECT_EQ(deck.value("r5"), 250e3);
}

TEST(Passives, CommonParametersAreTakenAndTheRestPassedOn) {
  const Reading deck(
      "r1 a 0 1 tc=1m,2u m=3 noisy=0\nr2 a 0 1 noiseless tc 4m\n"
      "c1 a 0 1u ic=2 Rser=5m mfg=\"Some Maker\" tol=10%");
  EXPECT_EQ(deck.parameters("r1"), (Values{{"tc1", 1e-3}, {"tc2", 2e-6}}));
  EXPECT_EQ(deck.element("r1").multiplicity, 3);
  EXPECT_FALSE(deck.element("r1").noisy);
  EXPECT_FALSE(deck.element("r2").noisy);
  EXPECT_EQ(deck.parameters("r2"), (Values{{"tc1", 4e-3}}));
  EXPECT_TRUE(deck.element("c1").noisy);
  EXPECT_EQ(deck.parameters("c1"), (Values{{"ic", 2}, {"rser", 5e-3}}));
}

TEST(Passives, ALawMayGiveTheValueOrTheCharge) {
  const Reading deck("r1 a 0 {1k*(1 + time)}\nc1 a b q=1p*x*x\nl1 b 0 flux=2*x");
  EXPECT_EQ(deck.at(deck.as<Passive>("r1").law, {{"time", 2}}), 3e3);
  EXPECT_TRUE(deck.as<Passive>("c1").law_is_charge);
  EXPECT_DOUBLE_EQ(deck.at(deck.as<Passive>("c1").law, {{"v(a,b)", 3}}), 9e-12);
  EXPECT_EQ(deck.at(deck.as<Passive>("l1").law, {{"i(l1)", 4}}), 8);
}

TEST(Passives, ARatingAfterTheValueIsNoDivision) {
  const Reading deck("c1 a 0 10uF/16V");
  EXPECT_EQ(deck.value("c1"), 10e-6);
  EXPECT_THAT(deck.warnings(), HasSubstr("read as 10u"));
}

TEST(Passives, ADecimalCommaIsNeverReadInSilence) {
  expect_errors({{"r1 a 0 4,7k", "write 4.7k"},
                 {"v1 a 0 dc -1,5", "decimal comma"},
                 {"c1 a 0 1u ic=0,5", "decimal comma"},
                 {".param p=0,5", "decimal comma"}});
  EXPECT_THAT(Reading("v1 a 0 sin(0 1,5 1k)").warnings(), HasSubstr("decimal comma"));
  EXPECT_THAT(Reading(".model dm d m=0,4\nd1 a 0 dm").warnings(), HasSubstr("decimal comma"));
  EXPECT_EQ(Reading("v1 a 0 sin(0,1,5)\nv2 b 0 pwl(0,0 1,5)\nr1 1,0,4").warnings(), "");
}

TEST(Coupling, JoinsAnyNumberOfInductors) {
  const Reading deck("k1 l1 l2 l3 0.9\nl1 a 0 1\nl2 b 0 1\nl3 c 0 1");
  EXPECT_THAT(deck.as<MutualInductance>("k1").inductors, ElementsAre("l1", "l2", "l3"));
  EXPECT_EQ(deck.as<MutualInductance>("k1").coefficient, 0.9);
  expect_errors({{"l1 a 0 1\nr1 a 0 1\nk1 l1 r1 1", "no inductor"},
                 {"l1 a 0 1\nl2 a 0 1\nk1 l1 l2 1.1", "between -1 and 1"},
                 {"l1 a 0 1\n.model iron core\nk1 l1 1 iron", "core models"}});
}

TEST(Sources, PartsComeInAnyOrder) {
  for (const char* text :
       {"dc 2 ac 1 0 sin(0 1 1k)", "SINE (0, 1, 1k) AC=1 DC=2", "2V sin 0 1 {2k/2} ac"}) {
    const Reading deck(std::string("i1 a 0 ") + text);
    const auto& source = deck.as<IndependentSource>("i1");
    EXPECT_EQ(source.output, Output::current);
    EXPECT_EQ(source.dc, 2);
    EXPECT_EQ(source.waveform.shape, Waveform::Shape::sine);
    EXPECT_EQ(source.waveform.arguments, (Numbers{0, 1, 1e3})) << text;
  }
  EXPECT_EQ(waveform_of("trnoise(1m 1n 0 0)").shape, Waveform::Shape::trnoise);
  EXPECT_EQ(waveform_of("sine() ac 1").shape, Waveform::Shape::none);
}

TEST(Sources, EveryFormOfPwlBecomesPointsInOrder) {
  EXPECT_EQ(waveform_of("pwl (0,0) (1,2)(3,4)").arguments, (Numbers{0, 0, 1, 2, 3, 4}));
  EXPECT_EQ(waveform_of("pwl(0 0 2 1 +1 5)").arguments, (Numbers{0, 0, 2, 1, 3, 5}));
  EXPECT_EQ(waveform_of("pwl time_scale_factor=2 (0,1) (1,3)").arguments, (Numbers{0, 1, 2, 3}));
  EXPECT_EQ(waveform_of("pwl repeat for 2 (1,5) (2,0) endrepeat").arguments,
            (Numbers{1, 5, 2, 0, 3, 5, 4, 0}));
  EXPECT_EQ(waveform_of("pwl(0 0 2 1 1 0 3 8)").arguments, (Numbers{0, 0, 2, 1, 2, 4, 3, 8}));
}

TEST(Sources, APwlRepeatsFromTheGivenTime) {
  const Waveform ngspice = waveform_of("pwl(0 0 1 1 2 0) r=1 td=5");
  EXPECT_EQ(ngspice.repeat_from, 1);
  EXPECT_EQ(ngspice.delay, 5);
  const Waveform pspice = waveform_of("pwl (0,0) (4,0) repeat forever (0,0) (1,1) endrepeat");
  EXPECT_EQ(pspice.repeat_from, 4);
  EXPECT_EQ(pspice.arguments, (Numbers{0, 0, 4, 0, 4, 0, 5, 1}));
  expect_errors({{"v1 a 0 pwl(0 0 1 1) r=1", "before its last"}});
}

TEST(ControlledSources, APlainGainStaysLinear) {
  const Reading deck("e1 (o 0) (p n) -10\nf1 o 0 vs 2\nvs p n 0");
  EXPECT_EQ(deck.nodes("e1"), "o 0");
  EXPECT_EQ(name_of(deck.as<ControlledSource>("e1").control, deck.netlist), "v(p,n)");
  EXPECT_EQ(deck.as<ControlledSource>("e1").gain, -10);
  EXPECT_EQ(deck.as<ControlledSource>("f1").output, Output::current);
  EXPECT_EQ(deck.as<ControlledSource>("f1").control.element, "vs");
}

TEST(ControlledSources, PolyOrdersItsTermsAsSpiceDoes) {
  const Numbers terms = {1, 2, 3, 4, 6, 9, 8, 12, 18, 27, 16};  // of a = 2 and b = 3
  std::string zeros;
  for (const double term : terms) {
    EXPECT_EQ(Reading("g1 o 0 poly(2) (a,0) (b,0) " + zeros + "1 0")
                  .law("g1", {{"v(a)", 2}, {"v(b)", 3}}),
              term);
    zeros += "0 ";
  }
  EXPECT_EQ(Reading("v1 a 0 0\nh1 o 0 poly(1) v1 1 0 2").law("h1", {{"i(v1)", 3}}), 19);
}

TEST(ControlledSources, ATableInterpolatesAndHoldsItsEnds) {
  for (const char* form : {"a 0 table=(0 1 1 3 3 4)", "pwl(1) a 0 0,1 1,3 3,4"}) {
    const Reading deck(std::string("r1 a 0 1\ne1 o 0 ") + form);
    for (const auto& [x, y] : {std::pair{-1.0, 1.0}, {0.5, 2}, {1, 3}, {2, 3.5}, {9, 4}}) {
      EXPECT_EQ(deck.law("e1", {{"v(a)", x}}), y) << form;
    }
  }
}

TEST(ControlledSources, TheTableOfAnExpressionHasItsCornersCutOverATenthOfTheShorterSegment) {
  for (const char* form : {"table {v(a)} = (0,1) (1,3) (3,4)", "TABLE {v(a)} ((0,1)(1,3)(3,4))"}) {
    const Reading deck(std::string("r1 a 0 1\ne1 o 0 ") + form);
    // A corner moves by a quarter of the cut's reach times the change of slope.
    for (const auto& [x, y] :
         {std::pair{-0.1, 1.0}, {0, 1.05}, {0.1, 1.2}, {1, 2.9625}, {2, 3.5}, {3, 3.975}, {9, 4}}) {
      EXPECT_NEAR(deck.law("e1", {{"v(a)", x}}), y, 1e-14) << form;
    }
  }
  const Reading jump("r1 a 0 1\ne1 o 0 table {v(a)} = (-1,0) (0,0) (0,5) (1,5)");
  EXPECT_EQ(jump.law("e1", {{"v(a)", -1e-9}}), 0);
  EXPECT_EQ(jump.law("e1", {{"v(a)", 1e-9}}), 5);
}

TEST(ControlledSources, EverySpellingOfAnExpressionIsRead) {
  for (const char* form :
       {"value={2*v(in+)}", "VALUE {{2*V( in+ )}}", "vol='2*v(in+)'", "value = v(in+,gnd) * 2"}) {
    EXPECT_EQ(Reading(std::string("r1 in+ 0 1\ne1 o 0 ") + form).law("e1", {{"v(in+)", 4}}), 8)
        << form;
  }
}

TEST(ControlledSources, ACurrentWithoutABranchIsReadThroughAnAmmeter) {
  const Reading deck("b1 o 0 v=i(c1)\nc1 a 0 1p");
  const std::string ammeter = deck.as<BehaviouralSource>("b1").law->signal.element;
  EXPECT_EQ(deck.as<IndependentSource>(ammeter).dc, 0);
  EXPECT_EQ(deck.netlist.node_names[deck.element(ammeter).nodes[0]], "a");
  EXPECT_EQ(deck.element(ammeter).nodes[1], deck.element("c1").nodes[0]);
  EXPECT_EQ(deck.netlist.top_level_nodes.size(), 2);
}

TEST(Devices, TheModelTellsHowManyNodesThereAre) {
  const Reading deck(
      ".model 2n100 npn\n.model n nmos\n.model key csw\nv1 c 0 1\n"
      "q1 c b e 2n100 2 off\nq2 c b e [sub] 2n100\nm1 d g s n n w=1u ic=1,2\nm2 d g s n\nw1 a b v1 "
      "key on");
  EXPECT_EQ(deck.nodes("q1"), "c b e");
  EXPECT_EQ(deck.parameters("q1"), (Values{{"area", 2}, {"off", 1}}));
  EXPECT_EQ(deck.nodes("q2"), "c b e sub");
  EXPECT_EQ(deck.nodes("m1"), "d g s n");
  EXPECT_EQ(deck.parameters("m1"), (Values{{"w", 1e-6}, {"ic", 1}, {"ic2", 2}}));
  EXPECT_EQ(deck.nodes("m2"), "d g s");
  EXPECT_EQ(deck.as<Device>("w1").control.value_or(Signal{}).element, "v1");
  EXPECT_EQ(Reading("t1 a 0 b 0 zo=50 td=1n").parameters("t1"), (Values{{"z0", 50}, {"td", 1e-9}}));
}

TEST(Models, MakersCardsAreReadAsTheyAre) {
  const Reading deck(
      ".model base NPN (IS = 1f, BF=80 DEV 5% VA 50 mfg=Two Words Vceo=40 bf=90\n+ grade=b "
      "tf=1n/v)\n"
      ".model better ako:base (bf={2*100})\nq1 c b e base\nq2 c b e better");
  Values expected = {{"is", 1e-15}, {"bf", 90}, {"va", 50}, {"vceo", 40}, {"tf", 1e-9}};
  EXPECT_EQ(values_of(deck.element("q1").model->parameters), expected);
  expected["bf"] = 200;
  EXPECT_EQ(values_of(deck.element("q2").model->parameters), expected);
  EXPECT_EQ(deck.element("q2").model->type, "npn");
  EXPECT_THAT(deck.warnings(), HasSubstr("grade is ignored"));
}

TEST(Elements, FaultsNameTheirCause) {
  const std::string models = ".model fast d\n.model small npn\n";
  expect_errors({{models + "d1 a 0 fsat", "did you mean 'fast'"},
                 {models + "q1 c b e s smal", "did you mean 'small'"},
                 {models + "d1 a 0 small", "of type npn"},
                 {models + "d1 a b c fast", "takes 2 nodes, but has 3"},
                 {models + "q1 c b small", "needs 3, 4 or 5 nodes"},
                 {"r1 a 1k", "needs 2 nodes and a value"},
                 {"r1 a 0 1\nR1 b 0 2", "duplicate name"},
                 {"r1 out 0 1\nb1 a 0 v=v(otu)", "did you mean 'out'"},
                 {"vsense a 0 0\nf1 a 0 vsens 1", "did you mean 'vsense'"},
                 {"a1 in out gain_block", "unknown model 'gain_block'"},
                 {"e1 o 0 freq {v(a)} = (1,0,0)", "freq sources are not supported"},
                 {"g1 o 0 a 0 Laplace=1/sqrt(s)", "a ratio of polynomials"}});
}

}  // namespace hiss::netlist
