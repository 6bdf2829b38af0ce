// White noise on nodes that have no capacitance, as inside makers' models.
#include <gmock/gmock.h>

#include "tests/support/simulation.hpp"

namespace hiss::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(UnfilteredNoise, ANodeBetweenIdleJunctionsHasTheNoiseOfAFemtofarad) {
  // The noise current is that of 10 GOhm; with 1 fF it gives kT/C, and without it 0.3 V.
  const Simulated run = simulate_text(
      "v1 s 0 3\nd1 x s d\nd2 0 x d\nr1 x m 10g\nv2 m 0 1.5\n.model d d is=1e-20\n.options "
      "gmin=1e-15\n"
      ".save v(x)\n.tran 100n 200u\n",
      {.paths = 64, .method = solver::Method::euler, .fmax = 5e6});
  EXPECT_NEAR(run.variance_from("v(x)", 50e-6) / (room_kt / 1e-15), 1, variance_tolerance(64 * 15));
  EXPECT_NEAR(run.signal("v(x)").nominal.back(), 1.5, 1e-6);
  EXPECT_THAT(run.messages, HasSubstr("1 fF"));
}

TEST(UnfilteredNoise, TheStandInKeepsTheDensityAtLowFrequencies) {
  // A buffer and a pole of 1 ms see 4kTR of 1 GOhm, over a band of 1 / (4 * 1 ms).
  const Simulated run = simulate_text(
      "v1 s 0 3\nd1 x s d\nr1 x 0 1g\ne1 y 0 x 0 1\nr2 y out 1k noisy=0\nc2 out 0 1u\n"
      ".model d d is=1e-20\n.options gmin=1e-15\n.save v(out)\n.tran 1u 10m\n",
      {.paths = 128, .fmax = 5e5});
  EXPECT_GT(run.counters.steps_with_stand_ins, 0);
  EXPECT_NEAR(run.variance_from("v(out)", 3e-3) / (room_kt * 1e9 / 1e-3), 1,
              variance_tolerance(128 * 7));
}

TEST(UnfilteredNoise, ATeraohmDividerWithinAModelHasTheNoiseOfAFemtofarad) {
  const Simulated run = simulate_text(
      ".subckt part a b out\nr1 a mid 1t\nr2 b mid 1t\ne1 out 0 mid 0 1\n.ends\n"
      "v1 s 0 1\nx1 s 0 out part\n.save v(out)\n.tran 5u 10m\n",
      {.paths = 64, .method = solver::Method::euler, .fmax = 1e5});
  EXPECT_NEAR(run.variance_from("v(out)", 2e-3) / (room_kt / 1e-15), 1,
              variance_tolerance(64 * 16));
}

TEST(UnfilteredNoise, AClampThatNeverConductsDrawsNoWarning) {
  // The clamp sees the derivative of r1's noise; two poles later that is smooth again.
  const Simulated run = simulate_text(
      "v1 s 0 1\nr1 s a 10k\ng1 0 z a 0 1m\nrz z y 1k noisy=0\nlz y 0 1u\nd1 0 z d\n"
      "g2 0 p z 0 1m\nr2 p 0 1k noisy=0\nc2 p 0 1n\ng3 0 out p 0 1m\nr3 out 0 1k noisy=0\nc3 out 0 "
      "1n\n"
      ".model d d\n.save v(out)\n.tran 20n 100u\n",
      {.paths = 64});
  EXPECT_THAT(run.messages, Not(HasSubstr("warning")));
  EXPECT_NEAR(run.variance_from("v(out)", 10e-6) / (4 * room_kt * 1e4 / 8e-6), 1,
              variance_tolerance(64 * 30));
}

TEST(UnfilteredNoise, NoiseThatADeviceRectifiesDrawsAWarning) {
  const auto messages_with = [](const std::string& density) {
    return simulate_text("b1 0 a i=1m+white_noise(" + density +
                             ")\nd1 a 0 d\ne1 b 0 a 0 1\nr1 b out 1k noisy=0\n"
                             "c1 out 0 1n\n.model d d\n.save v(out)\n.tran 2n 10u\n",
                         {.paths = 16, .fmax = 2.5e8})
        .messages;
  };
  EXPECT_THAT(messages_with("1e-16"), HasSubstr("warning: white noise drives the nonlinear d1"));
  EXPECT_THAT(messages_with("1e-24"), Not(HasSubstr("warning")));
}

TEST(UnfilteredNoise, OnlyAShareThatCountsDrawsAWarning) {
  // kT/C is 4.1e-12 V^2, and 4kTR fmax is 8.3e-14 V^2 for each ohm.
  const auto messages_with = [](const std::string& ohms) {
    return simulate_text(
               "r1 a 0 1k\nc1 a 0 1n\nr2 a out " + ohms + "\n.save v(out)\n.tran 100n 100u\n",
               {.paths = 16, .fmax = 5e6})
        .messages;
  };
  EXPECT_THAT(messages_with("5"),
              HasSubstr("warning: no capacitance filters the white noise in v(out)"));
  EXPECT_THAT(messages_with("0.2"), Not(HasSubstr("warning")));
}

TEST(UnfilteredNoise, AProductOnStepsWithinTheGridDrawsAWarning) {
  const std::string deck =
      "c1 b 0 1\nb1 b 0 i=v(b)+v(b)*white_noise(0.5)\n.ic v(b)=1\n.tran 1m 1 uic\n";
  EXPECT_THAT(simulate_text(deck, {.paths = 16, .fmax = 50}).messages, HasSubstr("Stratonovich"));
  EXPECT_THAT(simulate_text(deck, {.paths = 16, .step = 1e-2, .fmax = 50}).messages,
              Not(HasSubstr("Stratonovich")));
}

}  // namespace
}  // namespace hiss::test
