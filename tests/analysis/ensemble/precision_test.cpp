// The linear part as a control variate: few paths where it fits, and honest intervals everywhere.
#include <random>

#include "results/controlled_moments.hpp"
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

TEST(ControlVariate, ALinearCircuitTakesOneBlockWithEveryKindOfNoise) {
  const std::string deck =
      "b1 0 out i=flicker_noise(1e-18)\ni2 0 out trnoise(20n 3n 0 0 10n 30n 10n)\ni3 0 out "
      "trrandom(1 7n 0 10n)\n"
      "r1 out 0 10k\nc1 out 0 1p\nr2 out direct 1k\nr3 direct 0 1meg\n.save v(out) v(direct)\n"
      ".measure tran mean avg v(out) from=20n to=80n\n.tran 0.1n 100n\n";
  for (const double noise_start : {0.0, 30.05e-9}) {
    const Simulated run =
        simulate_text(deck, {.precision = 0.01, .fmax = 5e9, .noise_start = noise_start});
    const Simulated linear =
        simulate_text(deck, {.fmax = 5e9, .noise_start = noise_start, .covariance = true});
    EXPECT_EQ(run.facts().paths, 16);
    for (const char* pointer :
         {"/signals/v(out)/std", "/signals/v(direct)/std", "/measures/mean/std"})
      EXPECT_NEAR(run.number(pointer) / linear.number(pointer), 1, 0.002) << pointer;
  }
}

TEST(ControlVariate, IntervalsCoverTheTruthHoweverFarFromLinear) {
  // y = x + a x^2 + b z, for independent normal x and z, has the variance 1 + 2 a^2 + b^2.
  constexpr int trials = 2000;
  std::seed_seq seed{19};
  std::mt19937_64 engine(seed);
  std::normal_distribution<double> normal;
  for (const auto& [a, b, count] : {std::tuple{0.003, 0.0, 16},
                                    {0.0, 0.003, 16},
                                    {0.02, 0.0, 128},
                                    {0.0, 0.05, 128},
                                    {0.3, 0.3, 2000}}) {
    const double truth = std::sqrt(1 + 2 * a * a + b * b);
    int misses = 0;
    results::SampleMoments errors;
    for (int trial = 0; trial < trials; ++trial) {
      results::ControlledMoments moments;
      for (int k = 0; k < count; ++k) {
        const double x = normal(engine);
        moments.add(x + a * x * x + b * normal(engine), x);
      }
      const results::Estimate sigma =
          moments.estimates().value_or(results::ControlledMoments::Estimates{}).sigma;
      const auto [low, high] = sigma.interval.value_or(results::Interval{});
      misses += low > truth || high < truth ? 1 : 0;
      errors.add(sigma.value - truth);
    }
    EXPECT_LT(misses, most_misses(trials)) << a << ' ' << b;
    EXPECT_LT(std::abs(errors.mean()), 0.15 * std::sqrt(errors.variance())) << a << ' ' << b;
    if (count > 1000) {
      EXPECT_GT(misses, 0.03 * trials);
    }
  }
}

TEST(ControlVariate, RunsThatStopAtTheirPrecisionCoverTheTruth) {
  // The exponential of a normal number of variance v has the variance exp(v) (exp(v) - 1).
  constexpr int seeds = 60;
  const std::string deck =
      "b1 0 x i=white_noise(2*s*s)\nc1 x 0 1 ic=0\nb2 out 0 v=exp(v(x))\n.save v(out)\n.tran 10m 1 "
      "uic\n.param s=1\n";
  for (const auto& [sigma, precision] : {std::pair{0.005, 0.01}, {0.3, 0.05}}) {
    const double truth = std::sqrt(std::exp(sigma * sigma) * std::expm1(sigma * sigma));
    int misses = 0;
    for (int seed = 1; seed <= seeds; ++seed) {
      const Simulated run = simulate_text(deck, {.precision = precision,
                                                 .seed = seed,
                                                 .step = 0.02,
                                                 .fmax = 25,
                                                 .parameters = {{"s", sigma}}});
      misses += covers(run, "/signals/v(out)/std", truth) ? 0 : 1;
      EXPECT_LT(run.facts().paths, sigma < 0.1 ? 200 : 2000);
    }
    EXPECT_LT(misses, most_misses(seeds)) << sigma;
  }
}

TEST(ControlVariate, AJumpOnFewPathsIsNotOverlooked) {
  // One path in 160 passes 2.5 sigma, and then gains 20 sigma.
  const Simulated run = simulate_text(
      "b1 0 x i=white_noise(2)\nc1 x 0 1 ic=0\n.save v(x)\n.measure tran y find par('v(x) + 10*(1 "
      "+ tanh(1e3*(v(x) - 2.5)))') at=1\n"
      ".tran 10m 1 uic\n",
      {.precision = 0.05, .step = 0.02, .fmax = 25});
  const double chance = numeric::normal_below(-2.5);
  expect_sampled(run, "/measures/y/std",
                 std::sqrt(1 + 40 * numeric::normal_density(2.5) + 400 * chance * (1 - chance)));
}

TEST(ControlVariate, ALatchThatHasDecidedTakesPlainPaths) {
  const Simulated run = simulate_text(
      "b1 0 out i=1m*(v(out) - v(out)*v(out)*v(out)) + white_noise(1.6e-23)\nc1 out 0 100f "
      "ic=0\n.tran 2p 3n uic\n",
      {.precision = 0.1});
  EXPECT_GE(run.facts().paths, 64);
  EXPECT_NEAR(run.number("/signals/v(out)/std"), 1, 0.05);
}

TEST(ControlVariate, TheThreadsChangeNoBit) {
  const auto run_on = [](int threads) {
    return simulate_example("diode.cir", {.precision = 0.01, .threads = threads}).json();
  };
  EXPECT_EQ(run_on(1), run_on(3));
}

}  // namespace
}  // namespace hiss::analysis
