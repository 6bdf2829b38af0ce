// Sigma against closed forms, and the traps on the way there.
#include <numbers>

#include <gmock/gmock.h>

#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

constexpr std::array all_methods{Method::euler, Method::bdf2, Method::trapezoidal};

TEST(NoiseLaw, EachSchemeKeepsItsKnownShareOfKtOverC) {
  // At h = RC, the stationary variances of the three recurrences are 2/3, 9/10 and 1.
  constexpr std::array shares{2.0 / 3, 0.9, 1.0};
  for (const Method method : all_methods) {
    const Simulated run = simulate_text("r1 a 0 1k\nc1 a 0 1p\n.tran 1n 1u\n",
                                        {.paths = 512, .method = method, .step = 1e-9});
    EXPECT_NEAR(
        run.variance_from("v(a)", 2e-8) / (room_kt / 1e-12) / shares.at(static_cast<int>(method)),
        1, variance_tolerance(512 * 490));
  }
}

TEST(NoiseLaw, TheExamplesGiveTheirClosedForms) {
  EXPECT_NEAR(simulate_example("ktc.cir", {.paths = 2000}).variance_from("v(out)", 5e-8) /
                  (room_kt / 1e-12),
              1, variance_tolerance(2000 * 5));
  EXPECT_NEAR(simulate_example("diode.cir", {.paths = 2000}).variance_from("v(out)", 2e-8) /
                  (room_kt / 4e-12),
              1, variance_tolerance(2000 * 10));
  const Simulated sampler = simulate_example("sampler.cir", {.paths = 4000, .stop_time = 15e-9});
  EXPECT_NEAR(sampler.variance_from("v(out)", 12e-9) / (room_kt / 0.5e-12), 1,
              variance_tolerance(4000));
}

TEST(NoiseLaw, ADirectSignalHasItsDensityTimesFmaxUnderEveryMethod) {
  // Within the band, the capacitor is a short.
  const std::string deck = "v1 in 0 1\nr1 in mid 1k\nr2 mid out 3k\nc1 out 0 10n\n.tran 1n 1u\n";
  for (const Method method : all_methods) {
    const Simulated run = simulate_text(
        deck, {.paths = 256, .method = method, .probes = {"v(mid)", "i(v1)", "i(r2)"}});
    const double band = 5e8;
    const double current = 4 * room_kt / 4e3 * band;
    EXPECT_NEAR(run.variance_from("v(mid)", 2e-7) / (4 * room_kt * 750 * band), 1,
                variance_tolerance(256 * 800))
        << name_of(method);
    EXPECT_NEAR(run.variance_from("i(v1)", 2e-7) / current, 1, variance_tolerance(256 * 800))
        << name_of(method);
    EXPECT_NEAR(run.variance_from("i(r2)", 2e-7) / current, 1, variance_tolerance(256 * 800))
        << name_of(method);
    EXPECT_THAT(run.messages, HasSubstr("grows with the root of fmax"));
  }
}

TEST(NoiseLaw, NanovoltsKeepTheirDigitsOnAKilovolt) {
  const Simulated run =
      simulate_text("v1 in 0 1k\nr1 in a 1\nc1 a 0 1m\n.tran 20u 20m\n", {.paths = 512});
  EXPECT_NEAR(run.variance_from("v(a)", 5e-3) / (room_kt / 1e-3), 1, variance_tolerance(512 * 15));
}

TEST(NoiseLaw, SigmaIsLinearInTheScaleAndZeroAtZero) {
  const auto sigma_at = [](double scale) {
    return std::sqrt(
        simulate_example("clock.cir", {.paths = 32, .stop_time = 10e-9, .noise_scale = scale})
            .variance_from("v(out)", 0));
  };
  EXPECT_NEAR(1e3 * sigma_at(1e-3) / sigma_at(1), 1, 0.01);
  EXPECT_EQ(sigma_at(0), 0);
}

TEST(NoiseLaw, MultiplicativeNoiseIsReadAsIto) {
  const Simulated run =
      simulate_example("geometric-brownian.cir",
                       {.paths = 4000, .print_step = 1e-3, .parameters = {{"epsilon", 0.4}}});
  const double sigma = std::exp(-1) * std::sqrt(std::expm1(0.16));
  EXPECT_NEAR(run.signal("v(x)").mean.back(), std::exp(-1), 4 * sigma / std::sqrt(4000));
}

TEST(NoiseLaw, ANoisyRingsMeanDecaysWhileItsPathsKeepTheirSwing) {
  const Simulated run = simulate_example("ring.cir", {.paths = 256});
  const auto late_swing = [](const results::Series& series) {
    const auto [low, high] = std::ranges::minmax(std::span(series).last(series.size() / 8));
    return high - low;
  };
  const results::SignalResult& signal = run.signal("v(n1)");
  EXPECT_LT(late_swing(signal.mean), 0.6 * late_swing(signal.nominal));
  for (const results::Series& path : signal.paths)
    EXPECT_GT(late_swing(path), 0.85 * late_swing(signal.nominal));
  EXPECT_THAT(run.messages, Not(HasSubstr("warning")));
}

TEST(NoiseLaw, SourcesSwitchByKindAndByName) {
  const std::string deck =
      ".subckt leg a\nr1 a 0 4k\n.ends\nx1 a leg\nx2 a leg\nr3 a 0 2k\nc1 a 0 1p\n.tran 0.1n "
      "100n\n";
  const auto share = [&](const std::vector<std::string>& on, const std::vector<std::string>& off) {
    return std::pow(simulate_text(deck, {.noise_on = on, .noise_off = off, .covariance = true})
                        .findings()
                        .signals.at(0)
                        .sigma->value,
                    2) /
           (room_kt / 1e-12);
  };
  const double whole = share({}, {});
  EXPECT_NEAR(share({"x1"}, {}) / whole, 0.25, 1e-9);
  EXPECT_NEAR(share({"thermal:X?"}, {}) / whole, 0.5, 1e-9);
  EXPECT_NEAR(share({"thermal"}, {"x2.r*"}) / whole, 0.75, 1e-9);
  EXPECT_EQ(attempt_text(deck, {.noise_off = {"r9"}}).status, Status::bad_input);
}

TEST(NoiseLaw, NoiseStartsWhenItIsTold) {
  const Simulated run =
      simulate_text("v1 in 0 pwl(0 0 1n 1)\nr1 in a 1k\nc1 a 0 1p\n.tran 20p 20n\n",
                    {.paths = 4000, .noise_start = 10e-9});
  const results::SignalResult& signal = run.signal("v(a)");
  EXPECT_EQ(run.at(signal.sigma, 9.99e-9), 0);
  EXPECT_EQ(run.at(signal.mean, 5e-9), run.at(signal.nominal, 5e-9));
  EXPECT_NEAR(std::pow(run.at(signal.sigma, 11e-9), 2) / (room_kt / 1e-12 * -std::expm1(-2)), 1,
              variance_tolerance(4000));
}

}  // namespace
}  // namespace hiss::analysis
