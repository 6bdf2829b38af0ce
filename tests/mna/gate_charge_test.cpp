// The MOS gate charge: Meyer's capacitances where those are sound, passive, and conserved.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "mna/linearisation.hpp"
#include "tests/mna/circuits.hpp"
#include "tests/mna/comparison.hpp"

namespace hiss::mna::testing {
namespace {

class GateCharge : public ::testing::TestWithParam<int> {
 protected:
  static std::string model(const std::string& more = "") {
    return fmt::format(".model mm nmos level={} vto=0.7 gamma=0.5 tox=25n {}\n", GetParam(), more);
  }
  static constexpr const char* device = "m1 d g 0 b mm w=10u l=2u";
};

TEST_P(GateCharge, HasMeyersCapacitancesFromAccumulationToInversionWithoutDrainVoltage) {
  const std::vector<Pin> pins{{"d", {0}}, {"g", sweep(-1.01, 3, 21), 1}, {"b", {0}}};
  EXPECT_LT(trace(device, model(), pins).capacitance, 1e-6);
}

TEST_P(GateCharge, HasMeyersCapacitancesInSaturation) {
  const std::vector<Pin> pins{{"d", {3, 5}, 1}, {"g", {-1, 0.3, 0.5, 0.65, 1, 3}, 1}, {"b", {0}}};
  EXPECT_LT(trace(device, model(), pins).capacitance, 1e-6);
}

// If all principal minors of C are at least 0, so are its real eigenvalues with any conductances
// to ground: the capacitance cannot make a node run away.
TEST_P(GateCharge, HasACapacitanceMatrixWithoutANegativePrincipalMinor) {
  const Biased circuit(model() + device + "\nr1 d 0 1\nr2 g 0 1\nr3 b 0 1");
  const double oxide = 3.9 * 8.854e-12 / 25e-9 * 10e-6 * 2e-6;
  const auto least_minor = [&](const std::vector<double>& x) {
    std::array<std::array<double, 4>, 4> c{};
    for (const Coupling& term : linearise(circuit.equations(), 0, x).couplings) {
      if (term.kind != Coupling::Kind::charge) continue;
      c[term.row.plus][term.column.plus] += term.value / oxide;
      c[term.row.plus][term.column.minus] -= term.value / oxide;
      c[term.row.minus][term.column.plus] -= term.value / oxide;
      c[term.row.minus][term.column.minus] += term.value / oxide;
    }
    double least = c[1][1] * (c[2][2] * c[3][3] - c[2][3] * c[3][2]) -
                   c[1][2] * (c[2][1] * c[3][3] - c[2][3] * c[3][1]) +
                   c[1][3] * (c[2][1] * c[3][2] - c[2][2] * c[3][1]);
    for (int i = 0; i < 4; ++i) {
      least = std::min(least, c[i][i]);
      for (int j = 0; j < i; ++j) least = std::min(least, c[i][i] * c[j][j] - c[i][j] * c[j][i]);
    }
    return least;
  };
  for (const double drain : sweep(-1.003, 3, 41)) {
    for (const double gate : sweep(-1.5, 3, 46)) {
      for (const double bulk : {-3.0, -1.1}) {
        ASSERT_GT(least_minor({0, drain, gate, bulk}), -1e-9)
            << drain << " " << gate << " " << bulk;
      }
    }
  }
}

// The gate floats on a capacitor, and the drain and the source are pumped out of phase. Meyer's
// capacitances would gain charge on each round.
TEST_P(GateCharge, ReturnsAfterEachCycleOfAPump) {
  const results::Result result =
      simulated(model() +
                "m1 d g s 0 mm w=10u l=2u\nc1 clock g 30f\n"
                "vc clock 0 pulse(0 5 1n 2n 2n 8n 20n)\nvd d 0 pulse(0 3 4n 2n 2n 9n 20n)\n"
                "vs s 0 pulse(0 1 7n 2n 2n 7n 20n)\n.ic v(g)=0.2\n.save v(g)\n.tran 0.1n 201n")
          .result;
  EXPECT_GT(value_at(result, "v(g)", 10e-9), 2);
  EXPECT_NEAR(value_at(result, "v(g)", 200.5e-9), 0.2, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Level, GateCharge, ::testing::Values(1, 2, 3));

}  // namespace
}  // namespace hiss::mna::testing
