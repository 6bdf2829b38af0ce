#include "tests/mna/boards/support.hpp"

namespace hiss::mna::testing {
namespace {

TEST(Laplace, EachDialectsFormGivesTheSameResonance) {
  // The step response of 2 / (1 + s / w + (s / w)^2), for w = 1000 / s, on top of a level of 1.
  const double root = std::sqrt(0.75);
  const auto expected = [&](double x) {
    return 4 - 2 * std::exp(-x / 2) * (std::cos(root * x) + std::sin(root * x) / (2 * root));
  };
  for (const char* source :
       {"e1 out 0 in 0 laplace=2/(1+s*1m+(s/1k)**2)",
        "e1 out 0 in 0 Laplace(2 / (1 + s*{tau} + s^2*1u))",
        "b1 out 0 v=2*v(in) laplace=1/(1+s*tau*(1+s*tau))",
        "e1 out 0 laplace {v(in)} = {2e6/(s*s+1k*s+1e6)}",
        "g1 0 out LAPLACE {2m*V(in)} {1/(1+s*1m+s*s*1u)}", "e1 out 0 laplace in 0 2 / 1, 1m, 1u",
        "e1 out 0 pole in 0 2e6 / 1, 500, 137.832224", "h1 out 0 v1 laplace=-2k/(1+s*1m+s*s*1u)",
        "e1 out 0 in 0 laplace=(2*s+2*s*s)/(s+s*s)/(1+s*1m+s*s*1u)"}) {
    const Simulated run = without_noise(
        std::string(source) +
        "\n.param tau=1m\nv1 in 0 pulse(1 2 0 1n)\nr0 in 0 1k\nr1 out 0 1k\n.tran 5u 8m");
    for (const double x : {0.0, 1.0, 3.6, 8.0})
      EXPECT_NEAR(nominal_at(run, "v(out)", x * 1e-3), expected(x), 1e-3) << source;
  }
}

TEST(Laplace, DelaysIntegratesAndDifferentiates) {
  const auto output = [](const std::string& source) {
    return nominal_at(without_noise(source + "\nv1 in 0 pwl(0 0 1m 1)\n.tran 1u 1m"), "v(out)",
                      0.8e-3);
  };
  EXPECT_NEAR(output("e1 out 0 in 0 laplace=3*exp(-s*0.3m)"), 1.5, 1e-6);
  EXPECT_NEAR(output("e1 out 0 delay in 0 td=0.3m"), 0.5, 1e-6);
  EXPECT_NEAR(output("e1 out 0 in 0 laplace=1k/s"), 0.32, 1e-4);
  EXPECT_NEAR(output("e1 out 0 in 0 laplace=1+s*1m"), 1.8, 1e-6);
  EXPECT_NEAR(output("e1 out 0 in 0 laplace=(1-exp(-s*0.2m))/(s*0.2m)"), 0.7,
              1e-4);  // a moving mean
}

TEST(Laplace, FiltersNoiseToItsNoiseBandwidth) {
  const std::string cards =
      "r1 in 0 1k\ne1 out 0 in 0 laplace=10/(1+s*1u)\n.save v(out)\n.tran 20n 20u";
  const double variance = 100 * 4 * room_kt * 1e3 / 4e-6;
  EXPECT_NEAR(
      std::pow(simulate_text(cards, {.covariance = true}).number("/signals/v(out)/std"), 2) /
          variance,
      1, 0.01);
  EXPECT_NEAR(simulate_text(cards, {.paths = 256}).variance_from("v(out)", 5e-6) / variance, 1,
              variance_tolerance(256 * 10));
}

TEST(Laplace, RefusesWhatIsNoRatioOfPolynomials) {
  for (const char* function : {"1/sqrt(s)", "exp(s*1m)", "1/(1+exp(-s))", "s**0.5"})
    EXPECT_NE(test::attempt_text(std::string("v1 a 0 1\n.tran 1m\ne1 b 0 a 0 laplace=") + function)
                  .status,
              analysis::Status::done)
        << function;
}

}  // namespace
}  // namespace hiss::mna::testing
