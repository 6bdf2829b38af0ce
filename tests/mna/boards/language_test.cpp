// Cards whose meaning shows only in a run: sweeps, measures, currents, options and random
// functions.
#include "tests/mna/boards/support.hpp"

namespace hiss::mna::testing {
namespace {

std::vector<double> swept_values(const std::string& cards,
                                 const analysis::Options& options = {.paths = 0}) {
  const Simulated run = simulate_text(cards + "\n.meas tran y find v(out) at=1u", options);
  std::vector<double> values;
  for (const auto& point : run.findings().sweep.value_or(results::SweepFinding{}).points)
    values.push_back(point.measures.front().nominal);
  return values;
}

auto are(const std::vector<double>& values) {
  return ::testing::Pointwise(::testing::DoubleNear(1e-6), values);
}

TEST(Sweeps, OfTheTemperatureHaveManySpellings) {
  const std::string cards = "i1 0 out 1\nr1 out 0 1 tc1=0.01\n";
  for (const char* sweep :
       {".tran 1u\n.step temp list 27 77 127", ".tran 1u\n.step temp 27 127 50",
        ".tran 1u\n.step param temp 27 127 50", ".tran 1u\n.temp 27 77 127",
        ".tran 1n 1u sweep temp 27 127 50", ".tran 1n 1u sweep temp poi 3 27 77 127",
        ".tran 1n 1u sweep temp lin 3 27 127", ".tran 1u\n.step param t list 27 77 127\n.temp {t}",
        ".tran 1u\n.step param t list 27 77 127\n.options temp={t}"}) {
    EXPECT_THAT(swept_values(cards + sweep), are({1, 1.5, 2})) << sweep;
  }
  EXPECT_THAT(
      swept_values(cards + ".tran 1u", {.paths = 0, .sweep = netlist::Sweep{"temp", {77, 127}}}),
      are({1.5, 2}));
}

TEST(Sweeps, NestWithTheFirstCardInnermost) {
  const std::string cards =
      "v1 in 0 1\ne1 out 0 in 0 {a}\n.tran 1u\n.step param a list 1 2\n.step v1 list 10 100";
  EXPECT_THAT(swept_values(cards), are({10, 20, 100, 200}));
  EXPECT_THAT(swept_values(cards, {.paths = 0, .parameters = {{"a", 3}}}), are({30, 300}));
  const Simulated run = without_noise(cards + "\n.meas tran y find v(out) at=1u");
  EXPECT_EQ(run.number("/sweep/points/3/outer/v1"), 100);
  EXPECT_THAT(run.table("sweep", "y at v1=100").columns[1].values, are({100, 200}));
}

TEST(Sweeps, ReachAModelsParameterAndABlocksDelay) {
  EXPECT_THAT(
      swept_values(
          "i1 0 out 1\nd1 out 0 d\n.model d d(ron=1 vfwd=1)\n.step d d(vfwd) list 2 3\n.tran 1u"),
      are({3, 4}));
  EXPECT_THAT(swept_values("v1 a 0 pulse(0 1 0 1n)\na1 a 0 0 0 0 0 out 0 buf td={t}\n.step param t "
                           "list 0 0.5u 1.5u\n.tran 2u"),
              are({1, 1, 0}));
}

TEST(Sweeps, EachAlterBlockBuildsOnThoseBeforeIt) {
  const std::string cards = R"(.param g=1
.subckt load a
r1 a 0 1
.ends
.model d d(ron=1u vfwd=1)
i1 0 in 1
x1 in load
i2 0 k 1m
d1 k 0 d
b1 out 0 v=g*v(in)*v(k)
.tran 1u
.meas tran y find v(out) at=1u
.alter second
.param g=2
.alter
i1 0 in 3
.model d d(ron=1u vfwd=5)
.alter
.subckt load a
r1 a 0 7
.ends
.end
*)";
  const Simulated run = without_noise(cards);
  for (int k = 0; const double expected : {1, 2, 30, 210})
    EXPECT_NEAR(run.number(fmt::format("/sweep/points/{}/measures/y/nominal", k++)), expected,
                1e-5);
  EXPECT_NEAR(nominal_of(simulate_text(cards, {.paths = 0, .parameters = {{"alter", 2}}}), "y"), 30,
              1e-5);
}

TEST(Measures, FindSlopesTimesOfExtremesAndMomentsThatOthersGive) {
  const Simulated run = without_noise(R"(v1 a 0 pwl(0 0 2u 4 3u -1 4u 0)
.control
tran 10n 4u
meas tran top max v(a)
meas tran when_top max_at v(a)
.endc
.meas tran when_low min_at v(a) from=1u
.meas tran slope deriv v(a) at=1u
.meas tran fall derivative v(a) when v(a)=1 fall=1
.meas tran half when v(a)=top/2 td=when_top
.meas tran later find v(a) at=when_top+0.2u
.meas tran mean avg v(a) from=when_top to=when_low
.meas tran area integ v(a) trig v(a) val=2 rise=1 targ v(a) val=2 fall=1)");
  for (const auto& [name, value] :
       std::initializer_list<std::pair<const char*, double>>{{"when_top", 2e-6},
                                                             {"when_low", 3e-6},
                                                             {"slope", 2e6},
                                                             {"fall", -5e6},
                                                             {"half", 2.4e-6},
                                                             {"later", 3},
                                                             {"mean", 1.5},
                                                             {"area", 4.2e-6}}) {
    EXPECT_NEAR(nominal_of(run, name) / value, 1, 1e-6) << name;
  }
}

TEST(Measures, ThatFollowANoisyMomentHaveItsNoiseUnderCovariance) {
  const std::string cards = R"(vin in 0 pwl(0 0 1u 1)
r1 in a 10
c1 a 0 1n
.meas tran edge when v(a)=0.5
.meas tran sample find v(in) at=edge+0.1u
.meas tran mean avg v(in) from=0.1u to=edge
.tran 1n 1u)";
  const Simulated run = simulate_text(cards, {.covariance = true});
  const double sigma = std::sqrt(room_kt / 1e-9);
  EXPECT_NEAR(run.number("/measures/sample/std") / sigma, 1, 0.01);
  EXPECT_NEAR(run.number("/measures/mean/std") / sigma, 0.5, 0.01);
}

TEST(Currents, OfEveryElementTerminalAndPinObeyKirchhoff) {
  const std::string cards = R"(.subckt stage in out
r1 in out 2k
r2 in 0 1k
.ends
v1 a 0 pwl(0 1 1u 2)
c1 a 0 1n
x1 a b stage
q1 c b 0 n
rc a c 100
d1 c k d
m1 k a 0 0 m
.model n npn bf=50
.model d d
.model m nmos kp=1m
.meas tran beta find ic(q1)/@q1[ib] at=1u
.meas tran sum find ic(q1)+ib(q1)+ie(q1) at=1u
.meas tran series find i(d1)/id(m1) at=1u
.meas tran pin find ix(x1:out)/i2(q1) at=1u
.meas tran supply find (i(c1)+ix(x1:in)+i(rc))/i(v1) at=1u
.tran 10n 1u)";
  const Simulated run =
      simulate_text(cards, {.paths = 0, .probes = {"i(c1)", "Ib(Q1)", "ix(x1:in)"}});
  EXPECT_NEAR(run.signal("i(c1)").nominal.back(), 1e-3, 1e-9);
  EXPECT_NEAR(run.signal("ix(x1:in)").nominal.back() - run.signal("ib(q1)").nominal.back(), 2e-3,
              1e-9);
  EXPECT_NEAR(nominal_of(run, "sum"), 0, 1e-9);
  EXPECT_NEAR(nominal_of(run, "series"), 1, 1e-6);
  EXPECT_NEAR(nominal_of(run, "pin"), -1, 1e-6);
  EXPECT_NEAR(nominal_of(run, "supply"), -1, 1e-6);
  EXPECT_NEAR(
      nominal_of(without_noise("i1 0 b 1u\nv1 c 0 2\nq1 c b 0 n\n.model n npn bf=50\nb1 o 0 "
                               "v=ic(q1)/ib(q1)\n.meas tran beta find v(o) at=1u\n.tran 1u"),
                 "beta"),
      50, 1e-3);
}

TEST(Language, StartupCshuntAndARandomSourcesLevel) {
  const Simulated ramp =
      without_noise("v1 a 0 4\ni1 0 b sin(1 0 1k)\nr1 b 0 1\n.tran 0 50u 0 1u startup");
  EXPECT_NEAR(nominal_at(ramp, "v(a)", 5e-6), 1, 1e-9);
  EXPECT_NEAR(nominal_at(ramp, "v(b)", 30e-6), 1, 1e-9);
  const Simulated shunted =
      simulate_text("r1 out 0 1k\n.options cshunt=1n\n.tran 10n 10u", {.covariance = true});
  EXPECT_NEAR(shunted.number("/signals/v(out)/std") / std::sqrt(room_kt / 1e-9), 1, 0.01);
  EXPECT_NEAR(nominal_at(without_noise("v1 a 0 dc 1 trrandom(2 10n 0 0.1 0.5)\n.tran 1n 100n"),
                         "v(a)", 5e-8),
              1.5, 1e-12);
}

TEST(RandomFunctions, AreNoiseWhereTheyAreAddedAndAPatternWhereTheyAreCompared) {
  const Simulated run = simulate_text(R"(b1 a 0 v=2*rand(1meg*time)
b2 b 0 v=white(2meg*time)
b3 c 0 v=rand(time*1meg) > 0.5
.meas tran size rms v(b)
.meas tran ones avg v(c)
.tran 20n 200u)",
                                      {.paths = 32});
  EXPECT_NEAR(nominal_at(run, "v(a)", 1e-4), 1, 1e-12);
  EXPECT_NEAR(run.variance_from("v(a)", 2e-6) / (4.0 / 12), 1, variance_tolerance(32 * 200));
  EXPECT_NEAR(std::pow(run.number("/measures/size/mean"), 2) / (26.0 / 35 / 12), 1,
              variance_tolerance(32 * 400));
  EXPECT_NEAR(nominal_of(run, "ones"), 0.5, 4 * 0.5 / std::sqrt(200));
  EXPECT_LT(run.number("/measures/ones/std"), 1e-9);
}

}  // namespace
}  // namespace hiss::mna::testing
