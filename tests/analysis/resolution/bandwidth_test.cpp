// hiss chooses a grid that makes sigma right; where it may not, it says how wrong sigma is.
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

const std::string fast_rc = "r1 a 0 1k\nc1 a 0 1p\n.tran 20n 20u\n";
const double kt_over_pf = std::sqrt(room_kt / 1e-12);

TEST(Bandwidth, ACoarseGridIsRefinedUnasked) {
  const Simulated paths = simulate_text(fast_rc, {.paths = 32});
  EXPECT_THAT(paths.messages, HasSubstr("note: to lower the systematic error"));
  EXPECT_THAT(paths.messages, Not(HasSubstr("warning")));
  EXPECT_NEAR(std::sqrt(paths.variance_from("v(a)", 1e-7)) / kt_over_pf, 1, 0.025);
  EXPECT_NEAR(simulate_text(fast_rc, {.covariance = true}).number("/signals/v(a)/std"), kt_over_pf,
              0.01 * kt_over_pf);
}

TEST(Bandwidth, AGivenOneIsObeyedAndItsErrorIsKnown) {
  for (const double fmax : {25e6, 2e8, 1e9}) {
    const Simulated run = simulate_text(fast_rc, {.paths = 64, .fmax = fmax});
    EXPECT_EQ(run.number("/fmax"), fmax);
    EXPECT_THAT(run.messages, testing::ContainsRegex("warning: sigma of v.a. is .* too low. The "
                                                     "cause is the bandwidth"));
    EXPECT_NEAR(std::sqrt(run.variance_from("v(a)", 1e-7)) / kt_over_pf /
                    (1 + run.number("/signals/v(a)/std_systematic_error")),
                1, 0.015)
        << fmax;
  }
}

TEST(Bandwidth, TheChoiceDoesNotDependOnThePathCount) {
  const Simulated few = simulate_text(fast_rc, {.paths = 3, .stop_time = 2e-6});
  const Simulated many = simulate_text(fast_rc, {.paths = 40, .stop_time = 2e-6});
  EXPECT_EQ(few.signal("v(a)").paths.at(2), many.signal("v(a)").paths.at(2));
}

TEST(Bandwidth, TolerancesDoNotMaskAnErrorOfTheNoise) {
  const std::string deck =
      "v1 in 0 {agauss(1, 0.1, 1)}\nr1 in a 1k\nc1 a 0 1p\n.tran 20n 20u\n"
      ".measure tran early find v(a) at=10u\n.measure tran late find v(a) at=20u\n"
      ".measure tran change param='late-early'\n";
  const Simulated run =
      simulate_text(deck, {.paths = 16, .fmax = 25e6, .variation = Variation::sampling});
  EXPECT_LT(run.number("/measures/change/std_systematic_error"), -0.5);
}

TEST(Bandwidth, OscillatorsAndComparatorsRaiseNoFalseAlarm) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Options options{.paths = 16, .seed = seed, .stop_time = 40e-9};
    EXPECT_THAT(simulate_example("clock.cir", options).messages, is_calm()) << seed;
    for (const char* name : {"ring.cir", "comparator.cir"})
      EXPECT_THAT(simulate_example(name, {.paths = 16, .seed = seed}).messages, is_calm())
          << name << seed;
  }
}

TEST(Bandwidth, AnOscillatorWhosePhaseSlipsRaisesNoFalseAlarm) {
  const std::string deck =
      "l1 t 0 1u\nc1 t 0 1n ic=1\nr1 t 0 3k\nb1 0 t i=1m*tanh(v(t))\n.tran 2n 60u uic\n";
  for (std::uint64_t seed = 1; seed <= 3; ++seed)
    EXPECT_THAT(simulate_text(deck, {.paths = 16, .seed = seed}).messages, is_calm()) << seed;
}

TEST(Bandwidth, ASignalThatIsOnlyMeasuredIsCheckedToo) {
  const std::string deck =
      "v1 in 0 1\nr1 in a 10\nc1 a 0 1p\n.tran 0.1n 100n\n.measure tran last find v(a) at=100n\n";
  EXPECT_THAT(simulate_text(deck, {.paths = 16, .fmax = 5e9, .probes = {"v(in)"}}).messages,
              HasSubstr("warning: sigma of the measure last is"));
}

TEST(Bandwidth, TooFewFixedStepsAreNamed) {
  EXPECT_THAT(simulate_example("ktc.cir", {.paths = 16, .step = 50e-9}).messages,
              HasSubstr("without step"));
  EXPECT_EQ(attempt_example("ktc.cir", {.step = 1e-6}).status, Status::bad_input);
}

// The slew limiter of an op-amp macromodel. Half of r1's noise current goes on, into 1k and 1n.
TEST(DirectNoise, JunctionsThatItFlipsInEveryIntervalCostNoSteps) {
  const Simulated run = simulate_text(
      "v1 a 0 0\nr1 a 0 1m\nf1 0 b v1 1\nd1 b c plain\nd2 c b plain\nd3 b 0 plain\nd4 0 b plain\n"
      "vc c 0 0\nf2 0 out vc 1\nr2 out 0 1k\nc2 out 0 1n\n.model plain d\n.tran 100n 100u\n",
      {.paths = 32, .fmax = 5e6, .probes = {"v(out)"}});
  EXPECT_THAT(run.messages, HasSubstr("white noise drives the nonlinear"));
  EXPECT_LT(run.facts().steps, 1100);
  EXPECT_NEAR(run.variance_from("v(out)", 5e-6) / (1e6 / 4 * room_kt / 1e-9), 1, 0.08);
}

/// It tracks with a time constant of 1 ns, and then holds for most of the run.
std::string sampler_with(const std::string& key) {
  return "vin in 0 0.2\nvclk clk 0 pwl(0 1.5 20n 1.5 25n 0)\nc1 out 0 1p\n.save v(out)\n.tran 1u "
         "1u\n" +
         key;
}
const std::string ideal_key = "s1 in out clk 0 key\n.model key sw vt=0.7 ron=1k\n";
const std::string mos_key = "m1 in clk out 0 key w=1u l=1u\n.model key nmos vto=0.5 kp=1.25m\n";

TEST(HeldSample, AFourthOfTheTimeConstantIsFineEnoughForKTOverC) {
  for (const std::string& key : {ideal_key, mos_key}) {
    const Simulated run = simulate_text(sampler_with(key), {.fmax = 2e9, .covariance = true});
    EXPECT_NEAR(run.signal("v(out)").sigma.back() / std::sqrt(room_kt / 1e-12), 1, 0.02) << key;
  }
}

TEST(HeldSample, TheGridIsRefinedWhereTheSampleIsTaken) {
  for (const std::string& key : {ideal_key, mos_key}) {
    const std::string deck = sampler_with(key);
    EXPECT_NEAR(simulate_text(deck, {.covariance = true}).number("/signals/v(out)/std"), kt_over_pf,
                0.01 * kt_over_pf)
        << key;
    const Simulated run = simulate_text(deck, {.paths = 1024, .stop_time = 1e-3});
    EXPECT_THAT(run.messages, is_calm());
    EXPECT_NEAR(std::pow(run.number("/signals/v(out)/std") / kt_over_pf, 2), 1,
                variance_tolerance(1024));
    EXPECT_LT(run.facts().steps, 1e4);  // an even grid would take ten million
  }
}

TEST(Warnings, TheyStayWithTheResult) {
  const Simulated run = simulate_text(fast_rc, {.paths = 16, .fmax = 25e6});
  EXPECT_EQ(run.result.settings.at("warnings"), run.messages);
  EXPECT_FALSE(simulate_example("ktc.cir").result.settings.contains("warnings"));
}

TEST(Warnings, ASweepNamesThePointsThatGiveThem) {
  const std::string deck =
      "r1 a 0 {r}\nc1 a 0 1p foo=1\n.tran 0.1n 100n\n.measure tran last find v(a) at=100n\n.step "
      "param r list 10k 10\n";
  const std::string messages = simulate_text(deck, {.paths = 16, .fmax = 5e9}).messages;
  EXPECT_THAT(messages, HasSubstr("warning: at r=10: sigma of the measure last"));
  EXPECT_THAT(messages, HasSubstr("warning: unknown parameter 'foo'"));
}

}  // namespace
}  // namespace hiss::analysis
