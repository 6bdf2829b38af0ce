// The cards that steer the analysis.
#include <cmath>

#include "tests/netlist/reading.hpp"

namespace hiss::netlist {
namespace {

Reading with_circuit(const std::string& cards) {
  return Reading(
      "v1 in 0 1\nr1 in out 1\nc1 out 0 1\nx1 out cell\n.subckt cell p\nl1 p mid 1\n.ends\n" +
      cards);
}

/// Step, stop, start, largest step, and whether UIC is given.
Numbers transient_of(const std::string& cards) {
  const Transient found = Reading(cards).netlist.transient.value_or(Transient{});
  return {found.step, found.stop, found.start, found.max_step,
          found.use_initial_conditions ? 1.0 : 0.0};
}

std::string outputs_of(const Reading& deck) {
  std::string names;
  for (const Signal& signal : deck.netlist.outputs) names += name_of(signal, deck.netlist) + ' ';
  return names;
}

Numbers sweep_of(const std::string& card) {
  return Reading(card).netlist.sweep.value_or(Sweep{}).values;
}

}  // namespace

TEST(Transient, EveryFormIsRead) {
  EXPECT_EQ(transient_of(".tran 5"), (Numbers{0, 5, 0, 0, 0}));
  EXPECT_EQ(transient_of(".tran 0 5 uic"), (Numbers{0, 5, 0, 0, 1}));
  EXPECT_EQ(transient_of(".param t=9\n.TRAN 1 {t} 2 0.5 SKIPBP"), (Numbers{1, 9, 2, 0.5, 1}));
  EXPECT_EQ(transient_of(".control\ntran 1 7\ntran 1 8\n.endc"), (Numbers{1, 7, 0, 0, 0}));
  EXPECT_EQ(transient_of(".control\ntran 1 7\n.endc\n.tran 1 6"), (Numbers{1, 6, 0, 0, 0}));
}

TEST(Transient, AnUnusableCardLeavesTheTimesToTheCaller) {
  for (const char* cards : {".tran 1 0", ".tran 1 5 6", ".control\ntran 1n $stop\n.endc"}) {
    const Reading deck(cards);
    EXPECT_FALSE(deck.netlist.transient) << cards;
    EXPECT_THAT(deck.warnings(), HasSubstr("tran is ignored"));
  }
}

TEST(Options, ThoseOfHissAreFollowedAndTheRestShareOneNote) {
  const Reading deck(
      ".temp 50\n.options noacct temp=70 reltol = 1u method=gear gmin=0\n.ac dec 1 1 2\n"
      ".print ac vm(a)\n.meas dc x max v(a)\n.control\nshell ls\n.endc\nr1 a 0 {temper}");
  EXPECT_EQ(deck.value("r1"), 50);
  EXPECT_EQ(deck.netlist.options.reltol, 1e-6);
  EXPECT_EQ(deck.netlist.options.gmin, 0);
  EXPECT_EQ(deck.diagnostics.messages().size(), 1);
  EXPECT_THAT(deck.notes(), AllOf(HasSubstr("method"), HasSubstr(".ac"), HasSubstr(".control")));
}

TEST(Options, WhatWouldChangeTheCircuitIsNamedInAWarning) {
  for (const char* cards : {".options rseries=1m", ".control\nalter r1=2\nrun\n.endc",
                            ".frobnicate", ".tran 1n 1u sweep monte=9", ".tran 1m steady"}) {
    EXPECT_NE(Reading(cards).warnings(), "") << cards;
  }
}

TEST(InitialConditions, NameNodesAtAnyLevel) {
  const Reading deck =
      with_circuit(".ic v(out)=1 V(x1.mid) = {1+1} i(x1.l1)=3 v(gone)=4\n.nodeset v(in)=5");
  ASSERT_EQ(deck.netlist.initial_conditions.size(), 2);
  EXPECT_EQ(deck.netlist.node_names[deck.netlist.initial_conditions[1].node], "x1.mid");
  EXPECT_EQ(deck.netlist.initial_conditions[1].value, 2);
  EXPECT_EQ(deck.parameters("x1.l1"), (Values{{"ic", 3}}));
  EXPECT_EQ(deck.netlist.nodesets.at(0).value, 5);
  EXPECT_THAT(deck.warnings(), HasSubstr("no node 'gone'"));
}

TEST(Outputs, EachSignalIsListedOnceInAnySpelling) {
  const Reading deck = with_circuit(
      ".save out v1#branch @r1[i]\n.print tran width=9 v(out) {v(in, out)*2} i(x1:l1)\n.plot tran "
      "v(x1.mid) (0,5)");
  EXPECT_EQ(outputs_of(deck), "v(out) i(v1) i(r1) v(in,out) i(x1.l1) v(x1.mid) ");
  EXPECT_EQ(deck.warnings(), "");
  EXPECT_EQ(outputs_of(with_circuit(".save i(v1) all")), "i(v1) v(in) v(out) ");
}

TEST(Outputs, OneThatCannotBeGivenIsOnlyAWarning) {
  const Reading deck = with_circuit(".probe v(otu) ic(c1) ib(q1) v(in)");
  EXPECT_EQ(outputs_of(deck), "v(in) ");
  EXPECT_EQ(deck.errors(), "");
  EXPECT_THAT(deck.warnings(), AllOf(HasSubstr("did you mean 'out'"), HasSubstr("no current ic()"),
                                     HasSubstr("no element 'q1'")));
}

TEST(Outputs, AProbeReadsBackFromItsName) {
  const Reading deck = with_circuit("");
  Diagnostics diagnostics;
  for (const char* name : {"v(out)", "v(0,x1.mid)", "i(x1.l1)", "i(c1)", "i2(c1)"}) {
    EXPECT_EQ(
        name_of(parse_signal(name, deck.netlist, diagnostics).value_or(Signal{}), deck.netlist),
        name);
  }
  EXPECT_TRUE(parse_signal(" V( OUT , GND ) ", deck.netlist, diagnostics));
  for (const char* name : {"v(otu)", "", "v(", "v(out) x", "ib(c1)", "v(out)+1"}) {
    EXPECT_FALSE(parse_signal(name, deck.netlist, diagnostics)) << name;
  }
  EXPECT_THAT(diagnostics.messages().at(0).text, HasSubstr("did you mean 'out'"));
}

TEST(NoiseCard, GivesSettingsAndSignals) {
  const Reading deck = with_circuit(".trannoise v(out) samples=2k seed=7 fmin=1 fmax=1g scale=0");
  EXPECT_EQ(outputs_of(deck), "v(out) ");
  EXPECT_EQ(deck.netlist.noise.samples, 2000);
  EXPECT_EQ(deck.netlist.noise.seed, 7);
  EXPECT_EQ(deck.netlist.noise.fmax, 1e9);
  EXPECT_EQ(deck.netlist.noise.scale, 0);
  expect_errors({{".trannoise samples=1.5", "whole number"}, {".trannoise fmax=0", "positive"}});
}

TEST(Sweep, IncludesBothEnds) {
  EXPECT_EQ(sweep_of(".step param p list 3 1 2"), (Numbers{3, 1, 2}));
  EXPECT_EQ(sweep_of(".step param p 5 0 2"), (Numbers{5, 3, 1, 0}));
  EXPECT_EQ(sweep_of(".step lin param p 0 0.3 0.1").size(), 4);
  EXPECT_THAT(sweep_of(".step dec param p 1 1k 1"),
              Pointwise(DoubleEq(), Numbers{1, 10, 100, 1000}));
  EXPECT_THAT(sweep_of(".step oct param p 1 2 2"),
              Pointwise(DoubleEq(), Numbers{1, std::sqrt(2), 2}));
  EXPECT_EQ(Reading(".step param p list 3 4\nr1 a 0 {p}").value("r1"), 3);
  EXPECT_EQ(Reading(".step param p list 3 4\nr1 a 0 {p}", {{{"p", 4}}}).value("r1"), 4);
}

TEST(Measures, MomentsAreZerosOfADifference) {
  const Reading deck = with_circuit(
      ".meas tran delay trig v(in) val=0.5 td=2 rise=3 targ v(out)=v(in) fall=last\n"
      ".measure late find v(out) > 1 at 4");
  const Measure& delay = deck.netlist.measures.at(0);
  EXPECT_EQ(delay.kind, Measure::Kind::trigger_target);
  EXPECT_EQ(deck.at(delay.moment.difference, {{"v(in)", 2}}), 1.5);
  EXPECT_EQ(delay.moment.edge, Moment::Edge::rise);
  EXPECT_EQ(delay.moment.count, 3);
  EXPECT_EQ(delay.moment.delay, 2);
  EXPECT_EQ(deck.at(delay.target.difference, {{"v(in)", 2}, {"v(out)", 5}}), 3);
  EXPECT_EQ(delay.target.count, Moment::last);
  EXPECT_EQ(deck.netlist.measures.at(1).moment.at, 4);
  EXPECT_TRUE(deck.netlist.measures.at(1).is_condition);
}

TEST(Measures, ParamReadsEarlierResultsAndSkippedOnesTakeNoNumber) {
  const Reading deck = with_circuit(
      ".param k=10\n.meas tran slope err v(out) v(in)\n.meas tran lost max v(gone)\n"
      ".meas tran swing pp par('2*v(out)') from=1 to=2\n.meas tran gain param='swing*k'");
  ASSERT_EQ(deck.netlist.measures.size(), 2);
  EXPECT_EQ(deck.netlist.measures[0].kind, Measure::Kind::peak_to_peak);
  EXPECT_EQ(deck.netlist.measures[0].to, 2);
  EXPECT_FALSE(deck.netlist.measures[0].is_condition);
  EXPECT_EQ(evaluate(deck.netlist.measures[1].value,
                     [](const ExpressionNode& leaf) { return leaf.index + 3.0; }),
            30);
  EXPECT_EQ(deck.errors(), "");
  EXPECT_THAT(deck.warnings(),
              AllOf(HasSubstr("'slope' is skipped"), HasSubstr("'lost' is skipped")));
}

TEST(Constraints, NameASourceAndAnExpression) {
  const Reading deck =
      with_circuit(".constrain V1 {v(out) - time} method=mean epsilon=1m alpha=0.05");
  const Constraint& constraint = deck.netlist.constraints.at(0);
  EXPECT_EQ(constraint.source, "v1");
  EXPECT_EQ(deck.at(constraint.expression, {{"v(out)", 3}, {"time", 1}}), 2);
  EXPECT_EQ(constraint.method, "mean");
  EXPECT_EQ(constraint.epsilon, 1e-3);
  EXPECT_FALSE(constraint.gain);
  EXPECT_THAT(with_circuit(".constrain r1 {v(out)}").errors(), HasSubstr("independent source"));
}

}  // namespace hiss::netlist
