// A sigma that the grid or the steps have spoilt gets a warning, and a sound one gets none.
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

TEST(Bandwidth, ACoarseGridIsNamedAndAutoMendsIt) {
  const std::string deck = "r1 a 0 1k\nc1 a 0 1p\n.tran 20n 20u\n";
  EXPECT_THAT(simulate_text(deck, {.paths = 16}).messages,
              testing::ContainsRegex("warning: sigma of v.a. has not settled.*fmax"));
  EXPECT_THAT(simulate_text(deck, {.covariance = true}).messages, HasSubstr("has not settled"));
  const Simulated raised = simulate_text(deck, {.paths = 32, .raise_fmax = true});
  EXPECT_THAT(raised.messages, Not(HasSubstr("warning")));
  EXPECT_NEAR(std::sqrt(raised.variance_from("v(a)", 1e-7) / (room_kt / 1e-12)), 1, 0.05);
}

TEST(Bandwidth, OscillatorsAndComparatorsRaiseNoFalseAlarm) {
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    EXPECT_EQ(
        simulate_example("clock.cir", {.paths = 16, .seed = seed, .stop_time = 40e-9}).messages, "")
        << seed;
    EXPECT_EQ(simulate_example("ring.cir", {.paths = 16, .seed = seed}).messages, "") << seed;
    EXPECT_EQ(simulate_example("comparator.cir", {.paths = 16, .seed = seed}).messages, "") << seed;
  }
}

TEST(Bandwidth, AnOscillatorWhosePhaseSlipsRaisesNoFalseAlarm) {
  const std::string deck =
      "l1 t 0 1u\nc1 t 0 1n ic=1\nr1 t 0 3k\nb1 0 t i=1m*tanh(v(t))\n.tran 2n 60u uic\n";
  for (std::uint64_t seed = 1; seed <= 3; ++seed)
    EXPECT_EQ(simulate_text(deck, {.paths = 16, .seed = seed}).messages, "") << seed;
}

TEST(Bandwidth, ASignalThatIsOnlyMeasuredIsCheckedToo) {
  const std::string deck =
      "v1 in 0 1\nr1 in a 10\nc1 a 0 1p\n.tran 0.1n 100n\n.measure tran last find v(a) at=100n\n";
  EXPECT_THAT(simulate_text(deck, {.paths = 16, .probes = {"v(in)"}}).messages,
              HasSubstr("sigma of v(a) has not settled"));
}

TEST(Bandwidth, TooFewFixedStepsAreNamed) {
  EXPECT_THAT(simulate_example("ktc.cir", {.paths = 16, .step = 50e-9}).messages,
              HasSubstr("shorten step"));
  EXPECT_EQ(attempt_example("ktc.cir", {.step = 1e-6}).status, Status::bad_input);
}

// The slew limiter of an op-amp macromodel. Half of r1's noise current goes on, into 1k and 1n.
TEST(DirectNoise, JunctionsThatItFlipsInEveryIntervalCostNoSteps) {
  const Simulated run = simulate_text(
      "v1 a 0 0\nr1 a 0 1m\nf1 0 b v1 1\nd1 b c plain\nd2 c b plain\nd3 b 0 plain\nd4 0 b plain\n"
      "vc c 0 0\nf2 0 out vc 1\nr2 out 0 1k\nc2 out 0 1n\n.model plain d\n.tran 100n 100u\n",
      {.paths = 32, .probes = {"v(out)"}});
  EXPECT_THAT(run.messages, HasSubstr("white noise drives the nonlinear"));
  EXPECT_LT(run.facts().steps, 1100);
  EXPECT_NEAR(run.variance_from("v(out)", 5e-6) / (1e6 / 4 * room_kt / 1e-9), 1, 0.08);
}

/// It tracks with a time constant of 1 ns, and then holds for most of the run.
std::string sampler_with(const std::string& key) {
  return "vin in 0 0.2\nvclk clk 0 pwl(0 1.5 20n 1.5 25n 0)\nc1 out 0 1p\n.save v(out)\n.tran 1 "
         "1u\n" +
         key;
}
const std::string ideal_key = "s1 in out clk 0 key\n.model key sw vt=0.7 ron=1k\n";
const std::string mos_key = "m1 in clk out 0 key w=1u l=1u\n.model key nmos vto=0.5 kp=1.25m\n";

TEST(HeldSample, AFourthOfTheTimeConstantIsFineEnoughForKTOverC) {
  for (const std::string& key : {ideal_key, mos_key}) {
    const Simulated run = simulate_text(sampler_with(key), {.fmax = 2e9, .covariance = true});
    EXPECT_NEAR(run.signal("v(out)").sigma.back() / std::sqrt(room_kt / 1e-12), 1, 0.02) << key;
    EXPECT_EQ(run.messages, "");
  }
}

TEST(HeldSample, ACoarseGridIsNamedWhateverTheSeed) {
  const std::string deck = sampler_with(ideal_key);
  EXPECT_THAT(simulate_text(deck, {.covariance = true}).messages, HasSubstr("has not settled"));
  for (std::uint64_t seed = 1; seed <= 20; ++seed)
    EXPECT_THAT(simulate_text(deck, {.paths = 16, .seed = seed}).messages,
                HasSubstr("has not settled"))
        << seed;
}

TEST(SteepEdge, NumericalJitterIsNamedAndAutoMendsIt) {
  const std::string deck =
      "b1 x 0 v=5*tanh(100*(v(p)-v(c)))\nro x out 10 noisy=0\nco out 0 1n\nr1 out p 10k noisy=0\n"
      "r2 p 0 10k noisy=0\nr3 out c 10k\nc1 c 0 1n ic=0.1\n.tran 20n 300u uic\n.save v(c)\n";
  Options options{.paths = 32, .jitter = {"v(c)"}, .analyse_from = 30e-6};
  EXPECT_THAT(simulate_text(deck, options).messages, HasSubstr("has not settled"));

  // Each half period gathers 8/9 of kT/C, and ends on a slope of 2.5 V in 10 us.
  const double expected = std::sqrt(2 * (8.0 / 9) * room_kt / 1e-9) / 2.5e5;
  options.raise_fmax = true;
  const Simulated run = simulate_text(deck, options);
  EXPECT_THAT(run.messages, HasSubstr("reltol was lowered"));
  EXPECT_NEAR(std::pow(run.number("/jitter/v(c)/period_jitter") / expected, 2), 1,
              variance_tolerance(32 * run.number("/jitter/v(c)/cycles")));
}

/// A ramp of 1 V/us carries kT/C of 1 nF, which is a jitter of 2 ps. It passes 0.5 V.
std::string ramp_into(const std::string& load) {
  return "vin in 0 pwl(0 0 1u 1)\nr1 in a 10\nc1 a 0 1n\nr2 out 0 1k noisy=0\nc2 out 0 1n\n.save "
         "v(out)\n.tran 1n 1u\n" +
         load;
}

TEST(LostJitter, AJumpThatNoiseMovesByLessThanAStepIsNamed) {
  for (const char* load : {"b1 0 out i=v(a) > 0.5 ? 1m : 0\n", "b1 0 out i=1m*u(v(a)-0.5)\n",
                           "s1 in out a 0 key\n.model key sw vt=0.5 ron=1k\n"}) {
    for (const Options& options : {Options{.paths = 16}, Options{.covariance = true}}) {
      EXPECT_THAT(simulate_text(ramp_into(load), options).messages,
                  testing::ContainsRegex(
                      "test.cir:9: warning: [bs]1 switches with a jitter of about [123]\\.. ps"))
          << load;
    }
  }
}

TEST(LostJitter, CornersAndQuietClocksRaiseNoAlarm) {
  for (const char* load :
       {"b1 0 out i=table(v(a), 0,0, 0.5,0, 1,1m)\n", "b1 0 out i=v(a) > 0.5 ? 1m*(v(a)-0.5) : 0\n",
        "b1 0 out i=v(in) > 0.5 ? 1m*tanh(v(a)) : 0\n",
        "s1 a out in 0 key\n.model key sw vt=0.5 ron=1k\n"}) {
    EXPECT_THAT(simulate_text(ramp_into(load), {.paths = 16}).messages, Not(HasSubstr("jitter")))
        << load;
  }
}

TEST(Warnings, TheyStayWithTheResult) {
  const Simulated run = simulate_text("r1 a 0 1k\nc1 a 0 1p\n.tran 20n 20u\n", {.paths = 16});
  EXPECT_EQ(run.result.settings.at("warnings"), run.messages);
  EXPECT_FALSE(simulate_example("ktc.cir").result.settings.contains("warnings"));
}

TEST(Warnings, ASweepNamesThePointsThatGiveThem) {
  const std::string deck =
      "r1 a 0 {r}\nc1 a 0 1p foo=1\n.tran 0.1n 100n\n.measure tran last find v(a) at=100n\n.step "
      "param r list 10k 10\n";
  const std::string messages = simulate_text(deck, {.paths = 16}).messages;
  EXPECT_THAT(messages, HasSubstr("warning: at r=10: sigma of v(a) has not settled"));
  EXPECT_THAT(messages, HasSubstr("warning: unknown parameter 'foo'"));
}

}  // namespace
}  // namespace hiss::analysis
