#include <gmock/gmock.h>

#include <fmt/core.h>

#include "tests/mna/compiled/bench.hpp"

namespace hiss::test {
namespace {

constexpr double thermal_voltage = 1.3806503e-23 * 300.15 / 1.602176462e-19;

TEST(Modules, ConvergeOnJunctionsWithOrWithoutLimiting) {
  for (const char* model : {"bare_junction", "limited_junction"}) {
    // A stack, high above ground, that is switched hard from reverse to forward.
    const Simulated run = without_noise(fmt::format(
        "v0 top 0 200\nv1 in top pulse(-50 100 1u 1n 1n 1)\nr1 in a 100\nx1 a b {0}\nx2 b top {0}\n"
        "r2 b top 1g\ni3 0 c 1m\nx3 c 0 {0}\n.tran 0.1u 2u\n",
        model));
    const double drop = nominal_at(run, "v(b)", 2e-6) - 200;
    EXPECT_NEAR(drop, thermal_voltage * std::log((100 - 2 * drop) / 100 / 1e-14), 1e-6);
    EXPECT_NEAR(nominal_at(run, "v(c)", 0), thermal_voltage * std::log(1e11), 1e-9);
  }
}

TEST(Modules, AsSourcesOfPotentialCarryTheirCurrent) {
  const Simulated run = without_noise(
      "v1 in 0 pulse(0 1 0 1p 1p 1)\nx1 in a coil r=2k l=4m m=2\nr1 a b 1k\nx2 b 0 coil\n.tran 5n "
      "2u\n");
  EXPECT_NEAR(nominal_at(run, "v(a)", 1e-6), 0.5 * (1 - std::exp(-1)), 1e-4);
}

TEST(Modules, SwitchABranchBetweenPotentialAndFlow) {
  const Simulated run = without_noise(
      "v1 in 0 2\nvc c 0 pulse(0 1 1u 0.1u 0.1u 1u)\nx1 in a c relay\nr1 a 0 1k\n.tran 0.05u 3u\n");
  EXPECT_NEAR(nominal_at(run, "v(a)", 0.5e-6), 0, 1e-12);
  EXPECT_NEAR(nominal_at(run, "v(a)", 1.5e-6), 2, 1e-12);
  EXPECT_NEAR(nominal_at(run, "v(a)", 2.8e-6), 0, 1e-12);
}

TEST(Modules, ReadTheFlowsOfBranchesAndPortsForOneOfMany) {
  const Simulated run =
      without_noise("i1 0 a 4m\nv2 b 0 pwl(0 0 1u 3)\nx1 a 0 b out meter m=2\n.tran 0.01u 1u\n");
  EXPECT_NEAR(nominal_at(run, "v(out)", 0.5e-6), 2 + 1.5 + 3, 1e-6);
}

TEST(Modules, HeatThemselvesWhetherOrNotTheirThermalPortIsGiven) {
  const Simulated run = without_noise(
      "i1 0 a 5m\nx1 a heater\ni2 0 b 5m\nx2 b t heater\ni3 0 c 5m\nx3 c heater rth=0\n"
      "i4 0 d 5m\nx4 d 0 heater rth=0\n.tran 1 1\n");
  EXPECT_EQ(run.messages, "");
  const double rise = 25 / (1 - 0.25);
  EXPECT_NEAR(nominal_at(run, "v(t)", 1), rise, 1e-7);
  for (const char* hot : {"v(a)", "v(b)"})
    EXPECT_NEAR(nominal_at(run, hot, 1), 5 * (1 + 0.01 * rise), 1e-8);
  for (const char* cold : {"v(c)", "v(d)"}) EXPECT_NEAR(nominal_at(run, cold, 1), 5, 1e-12);
}

TEST(AnalogOperators, IntegrateAndDifferentiate) {
  for (const std::string start : {"", " uic"}) {
    const Simulated run =
        without_noise("v1 in 0 pwl(0 1 2u 3)\nx1 in s p d c operators\n.tran 2n 2u" + start + "\n");
    EXPECT_NEAR(nominal_at(run, "v(s)", 0), 3, 1e-6);
    EXPECT_NEAR(nominal_at(run, "v(s)", 1e-6), 4.5, 1e-4);
    EXPECT_NEAR(nominal_at(run, "v(p)", 1.5e-6), -0.25, 1e-6);
    EXPECT_NEAR(nominal_at(run, "v(d)", 1e-6), 8, 1e-4);
    EXPECT_NEAR(nominal_at(run, "v(c)", 1e-6), 1, 1e-9);
  }
}

TEST(LaplaceFilters, HaveTheStepResponsesOfTheirPoles) {
  const Simulated run =
      without_noise("v1 in 0 pulse(1 2 0 1p 1p 1)\nx1 in nd zp high filters\n.tran 2n 3u\n");
  for (const double t : {0.5, 1.0, 3.0}) {
    const double turn = std::sqrt(0.75) * t;
    const double ringing = 2 - std::exp(-t / 2) * (std::cos(turn) + std::sin(turn) / std::sqrt(3));
    EXPECT_NEAR(nominal_at(run, "v(nd)", t * 1e-6), ringing, 1e-4);
    EXPECT_NEAR(nominal_at(run, "v(zp)", t * 1e-6), ringing, 1e-4);
    EXPECT_NEAR(nominal_at(run, "v(high)", t * 1e-6), std::exp(-t), 1e-4);
  }
}

}  // namespace
}  // namespace hiss::test
