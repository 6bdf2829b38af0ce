// What the adjoint runs give under covariance, against closed forms.
#include <fmt/core.h>

#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

TEST(LinearMeasures, HaveTheirSigmaAndSharesUnderEveryMethod) {
  // 750 ohms on 1 nF; the two resistors share the noise as they do the conductance.
  const std::string deck =
      "v1 in 0 pwl(0 0 20u 20)\nr1 in a 1k\nr2 a 0 3k\nc1 a 0 1n\n.tran 20n 20u\n"
      ".measure tran level find v(a) at=15u\n.measure tran passes when v(a)=10\n"
      ".measure tran mean avg v(a) from=10u to=20u\n.measure tran twice param='2*level'\n"
      ".measure tran high find par('v(a) > 1') at=15u\n";
  const double sigma = std::sqrt(room_kt / 1e-9);
  const double share = 0.75e-6 / 10e-6;
  const double of_mean = sigma * std::sqrt(2 * share * (1 - share * (1 - std::exp(-1 / share))));
  for (const Method method : {Method::euler, Method::bdf2, Method::trapezoidal}) {
    const Simulated run = simulate_text(deck, {.method = method, .covariance = true});
    EXPECT_NEAR(run.number("/measures/level/std") / sigma, 1, 2e-3);
    EXPECT_NEAR(run.number("/measures/twice/std") / sigma, 2, 4e-3);
    EXPECT_NEAR(run.number("/measures/passes/std") * 0.75e6 / sigma, 1, 2e-3);
    EXPECT_NEAR(run.number("/measures/mean/std") / of_mean, 1, 2e-3);
    EXPECT_NEAR(run.number("/measures/passes/contributions/r1"), 0.75, 1e-3);
    EXPECT_THAT(run.messages, HasSubstr("the measure high gets no sigma"));
  }
}

// In equilibrium the noise is 4 kT times the real part of the impedance, and a matched line is 50
// ohms.
TEST(LinearMeasures, SeeTheNoiseThatComesDownALine) {
  const Simulated run = simulate_text(
      "r1 a 0 50\nt1 a 0 b 0 z0=50 td=3n\nc1 b 0 10p\n.save v(b)\n.tran 20p 20n\n"
      ".measure tran early find v(b) at=2.9n\n.measure tran late find v(b) at=20n\n",
      {.covariance = true});
  EXPECT_NEAR(run.number("/measures/late/std") / std::sqrt(room_kt / 10e-12), 1, 0.01);
  EXPECT_LT(run.number("/measures/early/std"), 1e-9);
}

TEST(LinearMeasures, NeedNoDenseMatrix) {
  std::string deck = "r0 n0 0 1k\n.save v(n0)\n.tran 1n 100n\n";
  for (int k = 0; k < 2100; ++k)
    deck += fmt::format("c{0} n{0} 0 1p\nrs{0} n{0} n{1} 1k\nrp{0} n{0} 0 3k\n", k, k + 1);
  const Simulated run = simulate_text(deck, {.covariance = true});
  EXPECT_NEAR(run.number("/signals/v(n0)/std") / std::sqrt(room_kt / 1e-12), 1, 0.01);
  EXPECT_THAT(run.messages, HasSubstr("adjoint runs"));
}

TEST(Estimate, IsLeftOutWithAWarningWhereTheMatrixIsDear) {
  constexpr int nodes = 320;  // each is joined to all others
  std::string deck = "r0 n0 0 1k\n.save v(n0)\n.tran 1n 20n\n";
  for (int k = 0; k < nodes; ++k) {
    deck += fmt::format("c{0} n{0} 0 1p\n", k);
    for (int j = 0; j < k; ++j) deck += fmt::format("r{0}_{1} n{0} n{1} 1meg noisy=0\n", k, j);
  }
  EXPECT_THAT(
      simulate_text(deck, {.paths = 16, .step = 1e-9}).messages,
      HasSubstr(
          "warning: hiss could not afford to estimate the systematic error of sigma of v(n0)"));
}

}  // namespace
}  // namespace hiss::analysis
