// Steered paths against closed forms, and against plain ones where those can reach.
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

double tail_past(double sigmas) { return numeric::normal_below(-sigmas); }

/// Two Brownian motions, which have a sigma of 1 at the stop time.
Simulated steer_motions(const std::string& measures, Options options = {}) {
  options.rare = "event";
  options.step = 0.02;
  options.fmax = 25;
  return simulate_text(
      "bx 0 x i=white_noise(2)\ncx x 0 1 ic=0\nby 0 y i=white_noise(2)\ncy y 0 1 ic=0\n.tran 20m 1 "
      "uic\n" +
          measures,
      options);
}

std::string at_the_end(const std::string& condition) {
  return ".measure tran event find par('" + condition + "') at=1\n";
}

const std::string event_probability = "/measures/event/probability";

TEST(Rare, EventsWithSeveralWaysInHaveTheirClosedForms) {
  const std::vector<std::tuple<std::string, double, std::size_t>> cases{
      {"v(x) > 7", tail_past(7), 1},
      {"abs(v(x)) > 6", 2 * tail_past(6), 2},
      {"v(x) > 5 || v(y) < -5.2", tail_past(5) + tail_past(5.2), 2},
      {"v(x) > 4 && v(y) > 3", tail_past(4) * tail_past(3), 1},
      {"v(x)*v(x) + v(y)*v(y) > 36", std::exp(-18), 6},
      {"v(x) > 1", tail_past(1), 1}};
  for (const auto& [condition, truth, least_ways] : cases) {
    const Simulated run = steer_motions(at_the_end(condition));
    EXPECT_THAT(run.messages, is_calm()) << condition;
    expect_sampled(run, event_probability, truth);
    EXPECT_GE(run.json()["measures"]["event"]["rare"]["ways"].size(), least_ways) << condition;
  }
}

TEST(Rare, AWayThatNoMarginPointsToIsFoundByScouts) {
  // Near the noise-free run, y has no effect.
  const Simulated run = steer_motions(at_the_end("max(v(x), v(y)*v(y)*v(y)/25 - 0.1) > 4.9"));
  expect_sampled(run, event_probability, tail_past(4.9) + tail_past(5));
}

TEST(Rare, IntervalsCoverTheTruth) {
  constexpr int seeds = 100;
  int misses = 0;
  for (int seed = 1; seed <= seeds; ++seed)
    misses += covers(steer_motions(at_the_end("abs(v(x)) > 6"), {.paths = 1024, .seed = seed}),
                     event_probability, 2 * tail_past(6))
                  ? 0
                  : 1;
  EXPECT_LT(misses, most_misses(seeds));
}

TEST(Rare, APeakAtAnyTimeAgreesWithPlainPathsAtOneInTenThousand) {
  const std::string deck =
      "b1 0 x i=white_noise(40) - 10*v(x) - 0.2*v(x)*v(x)*v(x)\nc1 x 0 1 ic=0\nr2 x y 0.05 "
      "noisy=0\nc2 y 0 1 ic=0\n"
      ".measure tran peak max v(y)\n.measure tran event param='peak > 2.45'\n.save v(y)\n.tran 20m "
      "1 uic\n";
  Options options{.paths = 1'000'000, .step = 0.02, .fmax = 25, .quantile_levels = {}};
  const Simulated plain = simulate_text(deck, options);
  options.paths = 8192;
  options.rare = "event";
  const double steered = simulate_text(deck, options).number(event_probability);
  EXPECT_GT(steered, 0.5e-4);
  EXPECT_LT(steered, 3e-4);
  EXPECT_NEAR(plain.number(event_probability) / steered, 1,
              4 * std::hypot(1 / std::sqrt(1e6 * steered), 0.03));
}

TEST(Rare, ATailThatIsNotNormalHasBoltzmannsLawAndTheLikeliestPathRetracesAFall) {
  // The density is exp(-(v^2 / 2 + v^4 / 4) / 0.25).
  const Simulated run = simulate_text(
      "b1 out 0 i=v(out) + v(out)*v(out)*v(out) + white_noise(1)\nc1 out 0 1\n.measure tran event "
      "find par('v(out) > 2') at=4\n.tran 2m 4\n",
      {.paths = 2048, .rare = "event"});
  double whole = 0, tail = 0;
  for (int k = 0; k < 4000; ++k) {
    const double v = (k + 0.5) / 1000;
    whole += 2 * std::exp(-2 * v * v - std::pow(v, 4));
    tail += v > 2 ? std::exp(-2 * v * v - std::pow(v, 4)) : 0;
  }
  EXPECT_THAT(run.messages, is_calm());
  expect_sampled(run, event_probability, tail / whole);
  const results::Table& path = run.table("likeliest", "event");
  EXPECT_NEAR(curve_at(path, "v(out)", 3), 1 / std::sqrt(1.25 * std::exp(2.0) - 1), 0.05);
  EXPECT_EQ(curve_at(path, "v(out):nominal", 3), 0);
}

TEST(Rare, ABitThatMayFlipAtAnyTimeHasKramersRate) {
  // The barrier is 1/4, and the diffusion 0.015. The first few seconds are too short to climb it.
  const auto flips_within = [](double stop) {
    const Simulated run = simulate_text(
        fmt::format("b1 0 x i=v(x) - v(x)*v(x)*v(x) + white_noise(0.06)\nc1 x 0 1 ic=-1\n"
                    ".measure tran event find par('v(x) > 0') at={0}\n.tran 0.04 {0} uic\n",
                    stop),
        {.rare = "event"});
    EXPECT_THAT(run.messages, is_calm());
    return run.number(event_probability);
  };
  const double rate = std::sqrt(2.0) / two_pi * std::exp(-0.25 / 0.015);
  EXPECT_NEAR((flips_within(60) - flips_within(15)) / 45 / rate, 1, 0.3);
}

TEST(Rare, FlickerAndHeldNoiseAreSteeredToo) {
  const std::string deck =
      "b1 0 out i=flicker_noise(1e-18)\ni2 0 out trnoise(20n 3n)\nr1 out 0 10k\nc1 out 0 1p\n"
      ".measure tran level find v(out) at=100n\n.measure tran event param='level > 600u'\n.tran "
      "0.1n 100n\n";
  const double sigma =
      simulate_text(deck, {.fmax = 5e9, .covariance = true}).number("/measures/level/std");
  expect_sampled(simulate_text(deck, {.paths = 2048, .fmax = 5e9, .rare = "event"}),
                 event_probability, tail_past(600e-6 / sigma));
}

TEST(Rare, ALatchErrsAsItsInputReferredNoiseSays) {
  const Simulated run = simulate_example(
      "comparator.cir",
      {.paths = 1024, .parameters = {{"vin", 1e-3}}, .input = "vp", .rare = "high"});
  const double sigmas = 1e-3 / run.number("/measures/high/input_referred");
  EXPECT_EQ(run.json()["measures"]["high"]["rare"]["outcome"], false);
  EXPECT_EQ(run.json()["measures"]["high"]["rare"]["trusted"], true);
  expect_sampled(
      run, "/measures/high/rare/probability",
      tail_past(sigmas) * (1 + run.number("/measures/high/rare/probability_systematic_error")));
  EXPECT_NEAR(
      run.number("/measures/high/probability") + run.number("/measures/high/rare/probability"), 1,
      1e-15);
}

TEST(Rare, WhatCannotBeTrustedSaysSo) {
  const auto doubt_of = [](const Simulated& run) {
    EXPECT_THAT(run.messages, HasSubstr("cannot be trusted"));
    return run.findings().measures.back().rare.value_or(results::RareSample{}).doubt;
  };
  EXPECT_THAT(doubt_of(steer_motions(at_the_end("v(x) > 6"), {.paths = 32})),
              HasSubstr("run more paths"));
  EXPECT_THAT(
      doubt_of(steer_motions("it 0 x trnoise(0 0 0 0 20 1e4 1)\n" + at_the_end("v(x) > 6"))),
      HasSubstr("not normal"));
  EXPECT_THAT(
      doubt_of(steer_motions(".measure tran top max v(x)\n.measure tran event param='top > 6'\n")),
      HasSubstr("too low"));
  EXPECT_THAT(doubt_of(simulate_text(low_pass + ".measure tran swing pp v(out)\n.measure tran "
                                                "event param='swing > 600u'\n.tran 1n 1u\n",
                                     {.paths = 256, .fmax = 5e8, .rare = "event"})),
              HasSubstr("more ways"));
  EXPECT_THAT(steer_motions(at_the_end("v(x) > 100")).messages, HasSubstr("found no way"));
}

TEST(Rare, ItStopsAtItsPrecisionWithTheSameBitsOnAnyThreads) {
  const Simulated run = steer_motions(at_the_end("v(x) > 6"), {.precision = 0.05, .threads = 1});
  EXPECT_NEAR(run.number(event_probability + "_interval/1") / run.number(event_probability), 1.05,
              0.001);
  EXPECT_EQ(run.json(),
            steer_motions(at_the_end("v(x) > 6"), {.precision = 0.05, .threads = 3}).json());
}

TEST(Rare, WhatItCannotTakeIsRefused) {
  const auto refusal = [](const Options& options) {
    const Simulated run = attempt_text(low_pass +
                                           ".measure tran level find v(out) at=9n\n.measure tran "
                                           "event param='level > 1'\n.tran 0.1n 10n\n",
                                       options);
    EXPECT_EQ(run.status, Status::bad_input);
    return run.messages;
  };
  EXPECT_THAT(refusal({.rare = "level"}), HasSubstr("needs a condition"));
  EXPECT_THAT(refusal({.rare = "evnt"}), HasSubstr("did you mean 'event'"));
  EXPECT_THAT(refusal({.warm_start = true, .rare = "event"}), HasSubstr("excludes warm_start"));
  EXPECT_THAT(refusal({.rare = "event", .resume = true}), HasSubstr("excludes resume"));
  EXPECT_THAT(refusal({.paths = 0, .rare = "event"}), HasSubstr("needs paths"));
}

}  // namespace
}  // namespace hiss::analysis
