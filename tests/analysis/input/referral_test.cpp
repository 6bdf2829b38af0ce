// Input-referred noise of signals, measures and conditions.
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

TEST(Input, AGainIncludesTheOperatingPointWhateverTheWaveform) {
  for (const char* source :
       {"1", "pulse(0 1 5n 1n 1n 20n 50n)", "sin(0 1 30meg)", "pwl(0 0 50n 1)", "exp(0 1 1n 5n)"}) {
    const Simulated run = simulate_text(
        fmt::format("vin in 0 {}\nr1 in a 10k\nc1 a 0 1p\ne1 out 0 a 0 -20\n.save v(out)\n"
                    ".measure tran early find v(out) at=2n\n.tran 0.1n 100n\n",
                    source),
        {.covariance = true, .input = "vin"});
    EXPECT_NEAR(run.number("/measures/early/input_gain"), -20, 1e-4) << source;
    EXPECT_NEAR(run.number("/signals/v(out)/input_referred") / low_pass_sigma, 1, 0.005) << source;
  }
}

TEST(Input, ACurrentSourceGivesAmperesAndPathsGiveAnInterval) {
  const Simulated run = simulate_text("iin 0 out 1u\nr1 out 0 10k\nc1 out 0 1p\n.tran 0.1n 100n\n",
                                      {.paths = 512, .input = "iin"});
  EXPECT_EQ(run.facts().input_unit, "A");
  expect_sampled(run, "/signals/v(out)/input_referred", low_pass_sigma / 1e4);
}

TEST(Input, ALatchAgreesWithTheProbitOfSampledPaths) {
  const Simulated linear = simulate_example("comparator.cir", {.covariance = true, .input = "vp"});
  const Simulated swept = simulate_example(
      "comparator.cir", {.paths = 512, .sweep = netlist::Sweep{"vin", {-3e-4, -2e-4, 2e-4, 3e-4}}});
  expect_sampled(swept, "/probit/high/sigma", linear.number("/measures/high/input_referred"));
  EXPECT_NEAR(linear.number("/measures/high/input_threshold"), -2e-4, 1e-6);
  EXPECT_NEAR(linear.number("/measures/high/subcircuit_contributions/x1"), 0.5, 0.005);
  EXPECT_THAT(linear.messages, Not(HasSubstr("measure high is in doubt")));
  EXPECT_THAT(linear.messages, HasSubstr("the measure final may mean nothing"));
}

TEST(Input, ALatchThatSaturatesHasTheNoiseOfItsLinearStart) {
  // C dv = (g (v - v^3) + g vin) dt + noise: the input sees sqrt(S / (4 g C)).
  const Simulated run = simulate_text(
      "vin in 0 5m\nb1 0 out i=1m*(v(in) + v(out) - v(out)*v(out)*v(out)) + "
      "white_noise(1.6e-23)\nc1 out 0 100f ic=0\n"
      ".measure tran high find par('v(out) > 0') at=5n\n.tran 1p 5n uic\n",
      {.paths = 0, .input = "vin"});
  EXPECT_NEAR(run.number("/measures/high/input_referred") / std::sqrt(1.6e-23 / (4 * 1e-3 * 1e-13)),
              1, 0.005);
  EXPECT_NEAR(run.number("/measures/high/input_threshold"), -5e-3, 1e-6);
}

TEST(Input, AnIdealComparatorHasTheNoiseOfItsArgument) {
  const Simulated run = simulate_text(low_pass +
                                          "b1 bit 0 v=v(out) > 1m ? 1 : 0\n.measure tran high find "
                                          "par('v(bit) > 0.5') at=90n\n.tran 0.1n 100n\n",
                                      {.covariance = true, .input = "vin"});
  EXPECT_THAT(run.messages, is_calm());
  EXPECT_NEAR(run.number("/measures/high/input_referred") / low_pass_sigma, 1, 0.005);
  EXPECT_NEAR(run.number("/measures/high/input_threshold"), 1e-3, 1e-6);
}

TEST(Input, ADecisionThatIsNotLinearInTheNoiseIsInDoubt) {
  const Simulated run =
      simulate_text(low_pass +
                        "r2 b 0 10k\nc2 b 0 1p\n.measure tran high find par('v(out) + "
                        "1e5*v(b)*v(b) > 1m') at=90n\n.tran 0.1n 100n\n",
                    {.covariance = true, .input = "vin"});
  EXPECT_THAT(run.messages, HasSubstr("measure high is in doubt"));
}

TEST(Input, WhatTheSourceDoesNotMoveHasAReason) {
  const Simulated run =
      simulate_text(low_pass +
                        "r2 b 0 10k\nc2 b 0 1p\n.measure tran other find v(b) at=90n\n.measure "
                        "tran high param='other > 1'\n.tran 0.1n 100n\n",
                    {.covariance = true, .input = "vin"});
  for (const results::MeasureFinding& measure : run.findings().measures)
    EXPECT_FALSE(measure.input.value_or(results::Referral{}).noise) << measure.name;
  EXPECT_THAT(run.messages, HasSubstr("does not follow the level of vin"));
  EXPECT_THAT(run.messages, HasSubstr("does not change it"));
}

TEST(Input, OnlyAnIndependentSourceServes) {
  const Simulated run = attempt_text(low_pass + ".tran 0.1n 100n\n", {.input = "vi"});
  EXPECT_EQ(run.status, Status::bad_input);
  EXPECT_THAT(run.messages, HasSubstr("did you mean 'vin'"));
}

}  // namespace
}  // namespace hiss::analysis
