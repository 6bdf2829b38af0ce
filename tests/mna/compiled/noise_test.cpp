#include <gmock/gmock.h>

#include "numeric/instruction_set.hpp"
#include "tests/mna/compiled/bench.hpp"

namespace hiss::test {
namespace {

analysis::Options noisy(int paths, double bandwidth) {
  analysis::Options options;
  options.paths = paths;
  options.fmax = bandwidth;
  return options;
}

TEST(ModuleNoise, LeavesKtOverCInEitherFormAndAtAnyMultiplicity) {
  const Simulated run =
      simulate_text(parts +
                        "x1 a 0 resistor r=4k m=4 temp=127\nc1 a 0 1p\nx2 b 0 coil "
                        "r=3k m=3\nc2 b 0 1p\n.tran 0.05n 30n\n",
                    noisy(512, 10e9));
  const double tolerance = variance_tolerance(512 * 25);
  EXPECT_NEAR(run.variance_from("v(a)", 5e-9) / (room_kt * 400.15 / 300.15 / 1e-12), 1, tolerance);
  EXPECT_NEAR(run.variance_from("v(b)", 5e-9) / (room_kt / 1e-12), 1, tolerance);
}

TEST(ModuleNoise, IsCorrelatedAsTheModuleSaysInPathsAndCovariance) {
  const std::string deck =
      parts +
      "x1 a b pair c=-0.6\nra a 0 1k noisy=0\nca a 0 1p\nrb b 0 1k noisy=0\ncb b 0 1p\n"
      ".save v(a,b)\n.tran 0.05n 30n\n";
  const double expected = 2 * (1 + 0.6) * 1e-22 * 1e3 / 4e-12;
  analysis::Options options = noisy(512, 10e9);
  EXPECT_NEAR(simulate_text(deck, options).variance_from("v(a,b)", 5e-9) / expected, 1,
              variance_tolerance(512 * 25));
  options.covariance = true;
  const Simulated linear = simulate_text(deck, options);
  EXPECT_NEAR(linear.variance_from("v(a,b)", 20e-9) / expected, 1, 0.01);
  EXPECT_NEAR(linear.number("/source_contributions/v(a,b)/x1:own"), 0.64 / 3.2, 1e-6);
  options.noise_off = {"x1:shared"};
  EXPECT_NEAR(simulate_text(deck, options).variance_from("v(a,b)", 20e-9) / expected, 0.2, 0.002);
}

TEST(ModuleNoise, OfAFilterStaysAtKtOverCThoughItsConductanceCollapsesInOneStep) {
  analysis::Options options = noisy(256, 5e9);
  options.step = 0.1e-9;
  options.method = solver::Method::euler;  // BDF2 also carries a third of the step before's noise
  const Simulated run = simulate_text(
      parts + "vc c 0 pwl(0 -10 1n -10 1.1n 0)\nx1 a c filtered\n.save v(a)\n.tran 0.1n 30n\n",
      options);
  for (const double time : {1.1e-9, 2e-9})
    EXPECT_LT(run.at(run.signal("v(a)").sigma, time), std::sqrt(room_kt / 1e-12) * 1.2);
  constexpr double euler_share = 1 / (1 + 0.1 / 2);  // at a tenth of the time constant
  EXPECT_NEAR(run.variance_from("v(a)", 5e-9) / (room_kt / 1e-12), euler_share,
              variance_tolerance(256 * 25));
}

TEST(ModuleNoise, ThatDependsOnTheStateIsItos) {
  constexpr int paths = 4096;
  const Simulated run =
      simulate_text(parts + "x1 a gambler\n.ic v(a)=1\n.tran 5m 1 uic\n", noisy(paths, 500));
  const double sigma = std::exp(-1) * std::sqrt(std::expm1(0.25));
  EXPECT_NEAR(run.at(run.signal("v(a)").mean, 1), std::exp(-1), 4 * sigma / std::sqrt(paths));
  // The kurtosis of this log-normal law is 8.9, which doubles the error of a variance.
  EXPECT_NEAR(run.at(run.signal("v(a)").sigma, 1) / sigma, 1, variance_tolerance(paths));
}

TEST(ModuleNoise, OfAJunctionIsTheSameOnEveryInstructionSetAndTakesOneIteration) {
  const numeric::InstructionSet usual = numeric::active_set();
  std::vector<double> variances;
  for (const numeric::InstructionSet set : numeric::supported_sets()) {
    numeric::use_set(set);
    analysis::Options options = noisy(256, 2.5e9);
    const Simulated run = simulate_text(
        parts + "i1 0 a 1m\nx1 a 0 bare_junction\nc1 a 0 100p\n.tran 0.2n 100n\n", options);
    variances.push_back(run.variance_from("v(a)", 20e-9));
    EXPECT_NEAR(variances.back() / variances.front(), 1, 1e-6);
    EXPECT_LT(run.counters.newton_iterations, 1.05 * run.counters.steps);
  }
  numeric::use_set(usual);
  EXPECT_NEAR(variances.front() / (room_kt / 2e-10), 1, variance_tolerance(256 * 30));
}

}  // namespace
}  // namespace hiss::test
