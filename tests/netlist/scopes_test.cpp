// Subcircuits, parameters, conditions and random variables.
#include <thread>

#include "tests/netlist/reading.hpp"

namespace hiss::netlist {

TEST(Subcircuits, InnerNamesCarryTheInstancePath) {
  const Reading deck(
      ".global rail\nx1 in outer\n.subckt outer p\nx2 p n inner\n.ends\n"
      ".subckt inner (a b)\nv1 a b 0\nf1 rail gnd v1 1\nr1 b own 1\n.ends");
  EXPECT_EQ(deck.nodes("x1.x2.v1"), "in x1.n");
  EXPECT_EQ(deck.nodes("x1.x2.f1"), "rail 0");
  EXPECT_EQ(deck.nodes("x1.x2.r1"), "x1.n x1.x2.own");
  EXPECT_EQ(deck.as<ControlledSource>("x1.x2.f1").control.element, "x1.x2.v1");
  EXPECT_EQ(deck.netlist.top_level_nodes.size(), 2);
}

TEST(Subcircuits, MultiplicityAndSilenceAreInherited) {
  const Reading deck(
      ".subckt leaf p\nr1 p 0 1 m=2\n.ends\n.subckt twig p\nx1 p leaf m=3\n.ends\n"
      ".subckt own p m=1\nr1 p 0 {m}\n.ends\nx1 a twig m=5 noisy=0\nx2 a own m=4");
  EXPECT_EQ(deck.element("x1.x1.r1").multiplicity, 30);
  EXPECT_FALSE(deck.element("x1.x1.r1").noisy);
  EXPECT_EQ(deck.element("x2.r1").multiplicity, 1);
  EXPECT_EQ(deck.value("x2.r1"), 4);
}

TEST(Subcircuits, AModelIsSoughtWhereTheSubcircuitIsDefined) {
  const Reading deck(
      ".model dx d n=1\n.subckt leaf p\nd1 p 0 dx\n.ends\n"
      ".subckt twig p k=2\n.model dx d n={k}\nd1 p 0 dx\nx1 p leaf\n.ends\nx1 a twig\nx2 a twig "
      "k=3");
  const auto emission = [&](const char* name) {
    return deck.element(name).model->parameters[0].value;
  };
  EXPECT_EQ(emission("x1.d1"), 2);
  EXPECT_EQ(emission("x2.d1"), 3);
  EXPECT_EQ(emission("x1.x1.d1"), 1);
}

TEST(Subcircuits, WhatIsNeverUsedCannotFail) {
  const std::string library = ".subckt gate a\na1 a b nand\n.ends\n.model broken d is={1+}\n";
  const Reading deck(library + "r1 a 0 1");
  EXPECT_TRUE(deck.diagnostics.messages().empty());
  expect_errors({{library + "x1 n gate", "deck.cir:3: error"},
                 {library + "d1 n 0 broken", "deck.cir:5: error"}});
}

TEST(Subcircuits, APinThatLeadsNowhereGetsAWarning) {
  const std::string cell = ".subckt cell p gnd\nr1 p gnd 1\n.ends\n";
  EXPECT_THAT(Reading(cell + "x1 a b cell").warnings(), HasSubstr("'b' is not connected"));
  EXPECT_EQ(Reading(cell + "x1 a 0 cell").warnings(), "");
}

TEST(Subcircuits, FaultsNameTheirCause) {
  expect_errors(
      {{".subckt amp a b\n.ends\nx1 a amp", "has 1 nodes, but the subcircuit 'amp' has 2"},
       {".subckt opamp a\n.ends\nx1 a opmap", "did you mean 'opamp'"},
       {".subckt a p\nx1 p b\n.ends\n.subckt b p\nx1 p a\n.ends\nx1 n a", "recursive: a > b > a"},
       {".subckt a p", "no .ends"},
       {".ends", "no .subckt"},
       {".if (1)", "no .endif"}});
}

TEST(Parameters, OrderDoesNotMatterAndTheLastDefinitionCounts) {
  EXPECT_EQ(Reading("r1 a 0 {a}\n.param a = half(b) + 1, b=1\n.param b=8\n.param half(x)='x/2'")
                .value("r1"),
            5);
}

TEST(Parameters, AnInstanceSeesItsOwnValuesAndThenItsCallers) {
  const Reading deck(
      ".param w=1 far=10\n.subckt cell p PARAMS: w=2 l={3*w}\nr1 p 0 {l + far}\n.ends\n"
      ".subckt wrap p\n.param far=20\nx1 p cell\n.ends\nx1 a cell\nx2 a cell params: w={w*5}\nx3 a "
      "wrap");
  EXPECT_EQ(deck.value("x1.r1"), 16);
  EXPECT_EQ(deck.value("x2.r1"), 25);
  EXPECT_EQ(deck.value("x3.x1.r1"), 26);
  EXPECT_EQ(deck.warnings(), "");
}

TEST(Parameters, ANameThatDialectsResolveDifferentlyGetsAWarning) {
  const Reading deck(".param b=4\n.subckt cell p a=1 b=2\nr1 p 0 {a}\n.ends\nx1 n cell a={b}");
  EXPECT_EQ(deck.value("x1.r1"), 2);
  EXPECT_THAT(deck.warnings(), HasSubstr("the subcircuit's own"));
}

TEST(Parameters, AChoiceOverridesAParameterThatExists) {
  const std::string cards = ".param load=1 twice={2*load}\nr1 a 0 {twice}";
  EXPECT_EQ(Reading(cards, {{{"LOAD", 4}}}).value("r1"), 8);
  EXPECT_THAT(Reading(cards, {{{"laod", 4}}}).errors(), HasSubstr("did you mean 'load'"));
}

TEST(Parameters, CirclesAreRefused) {
  expect_errors({{".param a={b} b={a}\nr1 n 0 {a}", "depends on itself"},
                 {".func f(x) {f(x)}\nr1 n 0 {f(1)}", "recursive"},
                 {".model a ako:b d\n.model b ako:a d\nd1 n 0 a", "deep"}});
}

TEST(Conditions, OneBranchGivesItsElementsAndDefinitions) {
  const std::string cards =
      ".param corner=0\n.if (corner == 0)\n.param r=1\nr1 a 0 {r}\n"
      ".elseif (corner == 1)\n.if (0)\nnonsense\n.endif\nr1 a 0 2\n.else\nr1 a 0 3\n.endif";
  for (const double corner : {0, 1, 2}) {
    EXPECT_EQ(Reading(cards, {{{"corner", corner}}}).value("r1"), corner + 1);
  }
  expect_errors({{"r1 a 0 1\n.if (1)\nr1 a 0 2\n.endif", "duplicate name"},
                 {".param p={unif(1, 0.1)}\n.if (p > 1)\n.endif", "random"}});
}

TEST(RandomVariables, EachFunctionScalesItsStandardVariable) {
  const std::string cards =
      "r1 a 0 {agauss(10, 6, 3)}\nr2 a 0 {gauss(10, 0.6, 3)}\nr3 a 0 {aunif(10, 2)}\n"
      "r4 a 0 {unif(10, 0.2)}\nr5 a 0 {limit(10, 2)}";
  const Numbers draws(5, -1);
  const Reading nominal(cards);
  const Reading drawn(cards, {.draws = draws});
  for (const char* name : {"r1", "r2", "r3", "r4", "r5"}) {
    EXPECT_EQ(nominal.value(name), 10);
    EXPECT_DOUBLE_EQ(drawn.value(name), 8);
  }
  using enum RandomVariable::Law;
  std::vector<RandomVariable::Law> laws;
  laws.reserve(draws.size());
  for (const RandomVariable& found : nominal.netlist.random_variables) laws.push_back(found.law);
  EXPECT_THAT(laws, ElementsAre(normal, normal, uniform, uniform, two_point));
}

TEST(RandomVariables, OneForEachParameterAndInstanceWhateverIsDrawn) {
  const std::string cards =
      ".param lot={aunif(0, 1)}\n.subckt cell p\n.param own={aunif(0, 1)}\n"
      "r1 p 0 {lot + own}\nr2 p 0 {lot + own}\n.ends\nx1 a cell\nx2 a cell\n"
      "r3 a 0 {lot > 0 ? aunif(0, 1) : aunif(0, 1)}";
  for (const double lot : {-0.5, 0.5}) {
    const Numbers draws = {lot, 0.125, 0.25, 0.75, 1};
    const Reading deck(cards, {.draws = draws});
    std::string names;
    for (const RandomVariable& found : deck.netlist.random_variables) names += found.name + ' ';
    EXPECT_EQ(names, "lot x1.own x2.own r3 r3#2 ");
    EXPECT_EQ(deck.value("x1.r2"), lot + 0.125);
    EXPECT_EQ(deck.value("x2.r1"), lot + 0.25);
    EXPECT_EQ(deck.value("r3"), lot > 0 ? 0.75 : 1);
  }
}

TEST(Elaboration, ThreadsShareADeck) {
  const Reading nominal(".model dx d n={k}\n.param k=1\nd1 a 0 dx");
  Numbers found(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(found.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
      threads.emplace_back([&, k] {
        Diagnostics diagnostics;
        const Netlist netlist = elaborate(nominal.netlist.deck, {{{"k", k}}}, diagnostics);
        found[k] = netlist.elements[0].model->parameters[0].value;
      });
    }
  }
  EXPECT_EQ(found, (Numbers{0, 1, 2, 3}));
}

}  // namespace hiss::netlist
