// Circuits that defeat a plain Newton's method or a plain step control.
#include <gmock/gmock.h>

#include "tests/support/ngspice.hpp"
#include "tests/support/simulation.hpp"

namespace hiss::test {
namespace {

/// The root mean square of hiss's noise-free signal less ngspice's, over the swing; with noise on.
double misfit_to_ngspice(const std::string& deck, const std::string& name) {
  const Simulated run = simulate_text(deck, {.paths = 16, .fmax = 2.5e8, .probes = {name}});
  const results::Result truth = ngspice_transient(deck + ".options method=gear reltol=1e-4\n");
  const results::Series& values =
      std::ranges::find(truth.signals, name, &results::SignalResult::name)->nominal;
  double sum = 0;
  for (std::size_t row = 1; row < truth.time.size(); ++row) {
    sum += std::pow(run.at(run.signal(name).nominal, truth.time[row]) - values[row], 2) *
           (truth.time[row] - truth.time[row - 1]);
  }
  const auto [lowest, highest] = std::ranges::minmax(values);
  return std::sqrt(sum / truth.time.back()) / (highest - lowest);
}

TEST(HardCircuits, ATransistorSwitchesBehindAnInductorInEachLead) {
  EXPECT_LT(
      misfit_to_ngspice("vs s 0 48\nrl s d 12\nvg p 0 pulse(0 10 50n 5n 5n 300n 1u)\nrg p g 22\n"
                        "lg g g1 4n\nld d d1 1n\nrd d1 d2 0.4m\nls s1 0 1.5n\nrs s1 s2 0.3m\n"
                        "m1 d2 g1 s2 s2 n\ncgs g1 s2 3n\ncgd g1 d2 50p\ncds d2 s2 400p\n"
                        ".model n nmos vto=3.2 kp=30\n.tran 0.5n 1u\n",
                        "v(d)"),
      0.01);
}

TEST(HardCircuits, AnInductorEmptiesThroughADiodeWithoutCapacitance) {
  // Each cycle stores L I^2 / 2 with I = 12 V 2 us / L, and a source of 20 V takes I^2 L / (2 * 20
  // V) of charge.
  const Simulated run = simulate_text(
      "v1 s 0 12\nvg g 0 pulse(0 1 1u 1n 1n 1.999u 10u)\ns1 s x g 0 sw\nl1 x 0 24u\n"
      "d1 o x d\nvo o 0 -20\n.model sw sw vt=0.5 ron=1m roff=1g\n.model d d n=0.01 rs=1m\n"
      ".meas tran charge integ i(vo)\n.tran 20n 50u\n",
      {.paths = 16, .fmax = 25e6});
  EXPECT_NEAR(run.number("/measures/charge/nominal"), -5 * 24e-6 / 40, 0.005 * 3e-6);
}

TEST(HardCircuits, ABridgeFloatsOnGminBetweenItsPeaks) {
  // ngspice does not finish the bridge, but it does the same two diodes behind a rectified source.
  const std::string load =
      "c1 p 0 1m\nr1 p 0 200\n.model d d is=1e-10 rs=10m\n.save v(p)\n.tran 20u 54m\n";
  const Simulated run =
      simulate_text("v1 a b sin(0 30 50)\nd1 a p d\nd2 b p d\nd3 0 a d\nd4 0 b d\n" + load,
                    {.paths = 16, .fmax = 25e3});
  const results::Result truth =
      ngspice_transient("b1 a 0 v=abs(30*sin(100*pi*time))\nd1 a b d\nd2 b p d\n" + load);
  for (std::size_t row = 0; row < truth.time.size(); ++row)
    ASSERT_NEAR(run.at(run.signal("v(p)").nominal, truth.time[row]), truth.signals[0].nominal[row],
                0.01);
}

TEST(HardCircuits, AJunctionComesDownItsExponentialInAFewIterations) {
  // The current falls by nine decades, 21 factors of e, and rises again, in one step each.
  const Simulated run = simulate_text(
      "i1 0 a pulse(1m 1p 1n 1f 1f 1n 2n)\nd1 a 0 d\n.model d d is=1e-18\n.options "
      "gmin=1e-18\n.tran 1n 100.5n\n",
      {.paths = 0, .step = 1e-9});
  constexpr double thermal_voltage = room_kt / 1.602176634e-19;
  EXPECT_NEAR(std::ranges::min(run.signal("v(a)").nominal), thermal_voltage * std::log(1e6), 1e-6);
  EXPECT_LT(run.counters.newton_iterations, 8 * run.counters.steps);
}

TEST(HardCircuits, RoundingOnAPathAtRestIsNotTakenForAPhase) {
  const Simulated run = simulate_example("verilog/receiver.cir", {.paths = 16, .fmax = 1e9});
  EXPECT_THAT(run.messages, testing::Not(testing::HasSubstr("warning")));
  // Fifty steps make a time constant, so the steps lose next to nothing.
  EXPECT_NEAR(*run.findings().signals.at(0).curve_error, 0, 1e-3);
}

TEST(HardCircuits, ATriggerWithNoStateOfRestStartsColdAndSaysSo) {
  // The capacitor swings between 1 V and 2 V under a drive of 0 V and 3 V: ln 2 time constants each
  // way.
  const Simulated run = simulate_text(
      "a1 c 0 0 0 0 y 0 0 schmitt vt=1.5 vh=0.5 vhigh=3\nr1 y c 100k\nc1 c 0 1n\n"
      ".meas tran period trig v(y)=1.5 rise=2 targ v(y)=1.5 rise=3\n.tran 1u 1m\n",
      {.paths = 0});
  EXPECT_THAT(run.messages, testing::HasSubstr("warning: no operating point"));
  EXPECT_NEAR(run.number("/measures/period/nominal"), 2e-4 * std::log(2.0), 1e-7);
}

TEST(HardCircuits, AMosCapacitorKeepsItsOxideWhileItsBulkSwings) {
  EXPECT_LT(misfit_to_ngspice(
                "vd d 0 pulse(20 5 100n 200n)\nvp p 0 1\nr1 p g 200\nm1 0 g 0 d c w=0.4 l=1u\n"
                ".model c pmos level=1 vto=-0.8 gamma=0.6 phi=0.7 tox=50n\n.tran 1n 600n\n",
                "v(g)"),
            0.03);
}

TEST(HardCircuits, ALargeGateIsACapacitorInEveryRegion) {
  for (const char* bulk : {"-1", "-8"}) {
    EXPECT_LT(
        misfit_to_ngspice(
            std::string("vb b 0 ") + bulk +
                "\nvd d 0 0.2\nvp p 0 pulse(-4 6 10n 1n)\nr1 p g 1k\nm1 d g 0 b n w=0.1 l=1u\n"
                ".model n nmos level=1 vto=1 gamma=0.5 phi=0.7 tox=35n kp=1u\n.tran 1n 500n\n",
            "v(g)"),
        0.02)
        << bulk;
  }
}

}  // namespace
}  // namespace hiss::test
