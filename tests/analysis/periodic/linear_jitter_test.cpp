// Jitter and phase noise with no sampling, against closed forms and sampled paths.
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

/// A phase, in cycles, at 1 MHz, with further currents on it.
std::string phase_clock(const std::string& currents, double stop) {
  return fmt::format(
      "i1 0 phase 1meg\n{}\nc1 phase 0 1 ic=0\nbout out 0 v=sin(2*pi*v(phase))\n.save "
      "v(out)\n.tran 10n {} uic\n",
      currents, stop);
}

void expect_agreement(const std::string& deck, const Options& options) {
  const std::string jitter = "/jitter/" + options.jitter.front();
  const Simulated linear = simulate_text(deck, linearised(options));
  const Simulated sampled = simulate_text(deck, options);
  EXPECT_THAT(linear.messages, Not(testing::ContainsRegex("warning.*(jitter of|edges of)")));
  for (const char* figure :
       {"/period_jitter", "/cycle_to_cycle", "/random_jitter", "/phase_jitter"})
    expect_sampled(sampled, jitter + figure, linear.number(jitter + figure));
}

TEST(LinearJitter, FrequencyNoiseGivesItsPhaseNoiseFarBelowOneOverTheRun) {
  const Simulated run = simulate_text(
      phase_clock("bwhite 0 phase i=white_noise(2)\nbslow 0 phase i=flicker_noise(2e3)", 20e-6),
      {.jitter = {"v(out)"}, .band = results::Interval{10, 1e3}, .covariance = true});
  for (const double offset : {1.0, 1e2, 1e4, 1e5}) {
    EXPECT_NEAR(curve_at(run.table("phase_noise", "v(out)"), "phase_noise", offset),
                10 * std::log10((2 + 2e3 / offset) / (2 * offset * offset)),
                offset < 1e5 ? 0.05 : 0.2);
  }
  const double white = 2 * (1 / 10.0 - 1 / 1e3), flicker = 1e3 * (1 / 1e2 - 1 / 1e6);
  EXPECT_NEAR(run.number("/jitter/v(out)/phase_jitter") * two_pi * 1e6 / std::sqrt(white + flicker),
              1, 0.005);
  EXPECT_NEAR(run.number("/jitter/v(out)/band_mechanism_contributions/flicker"),
              flicker / (white + flicker), 0.002);
}

TEST(LinearJitter, AGivenLowestFrequencyEndsTheFlickerNoise) {
  const Simulated run = simulate_text(phase_clock("bslow 0 phase i=flicker_noise(2e3)", 20e-6),
                                      {.fmin = 1e4, .jitter = {"v(out)"}, .covariance = true});
  const results::Table& table = run.table("phase_noise", "v(out)");
  EXPECT_NEAR(curve_at(table, "phase_noise", 10) - curve_at(table, "phase_noise", 100), 20, 0.05);
}

TEST(LinearJitter, ALockedPhaseHasALorentzian) {
  constexpr double rate = 2e5;
  const Simulated run = simulate_text(
      phase_clock("bn 0 phase i=white_noise(2) - 2e5*sin(2*pi*(v(phase) - 1meg*time))/(2*pi)",
                  30e-6),
      {.jitter = {"v(out)"}, .covariance = true});
  EXPECT_THAT(run.messages, is_calm());
  EXPECT_NEAR(run.number("/jitter/v(out)/random_jitter") * 1e6 / std::sqrt(1 / (2 * rate)), 1,
              0.005);
  EXPECT_NEAR(run.number("/jitter/v(out)/period_jitter") * 1e6 /
                  std::sqrt(-std::expm1(-rate * 1e-6) / rate),
              1, 0.005);
}

const std::string inverter =
    mos_cards +
    ".subckt inv in out vdd\nmp out in vdd vdd pch w=3u l=0.5u\nmn out in 0 0 nch w=2u l=0.5u\n"
    "cl out 0 50f\n.ends\nvdd vdd 0 1.8\n.save v(out)\n";
const std::string inverter_ring =
    inverter +
    "x1 out a vdd inv\nx2 a b vdd inv\nx3 b out vdd inv\n.ic v(out)=0 v(a)=1.8\n.tran 5p 50n\n";

TEST(LinearJitter, ARingWithFlickerNoiseAgreesWithSampledPaths) {
  expect_agreement(inverter_ring, {.paths = 64,
                                   .fmax = 2e11,
                                   .parameters = {{"kf", 2e-30}},
                                   .jitter = {"v(out)"},
                                   .band = results::Interval{150e6, 300e6},
                                   .analyse_from = 5e-9});
}

TEST(LinearJitter, EachStageOfARingHasAThirdOfItsDrift) {
  const Simulated run = simulate_text(
      inverter_ring,
      {.jitter = {"v(out)"}, .band = results::Interval{1e4, 1e6}, .covariance = true});
  for (const std::string stage : {"x1", "x2", "x3"})
    EXPECT_NEAR(run.number("/jitter/v(out)/band_subcircuit_contributions/" + stage), 1.0 / 3,
                0.003);
}

TEST(LinearJitter, ADrivenChainAgreesWithSampledPaths) {
  expect_agreement(inverter +
                       "vin in 0 pulse(0 1.8 0.3n 0.3n 0.3n 0.7n 2n)\nx1 in a vdd inv\nx2 a out "
                       "vdd inv\n.tran 2p 60n\n",
                   {.paths = 64,
                    .fmax = 2.5e11,
                    .jitter = {"v(out)"},
                    .band = results::Interval{80e6, 200e6},
                    .analyse_from = 2e-9});
}

TEST(LinearJitter, AnLcOscillatorAgreesWithSampledPaths) {
  expect_agreement(
      mos_cards +
          "vdd vdd 0 1.8\nl1 vdd a 2n\nl2 vdd b 2n\nr1 vdd a 300\nr2 vdd b 300\nc1 a 0 2p\nc2 b 0 "
          "2p\n"
          "m1 a b t 0 nch w=60u l=0.3u\nm2 b a t 0 nch w=60u l=0.3u\nit t 0 4m\nct t 0 0.1p\n"
          ".ic v(a)=2.5 v(b)=1.1 v(t)=0.8 v(vdd)=1.8\n.save v(a,b)\n.tran 2p 25n uic\n",
      {.paths = 64,
       .jitter = {"v(a,b)"},
       .band = results::Interval{400e6, 1e9},
       .analyse_from = 10e-9});
}

TEST(LinearJitter, NoiseTimesTheSwitchOfARelaxationOscillator) {
  expect_agreement(
      ".model sw sw vt=1 vh=0.5 ron=1k roff=1e9\nvdd vdd 0 3\nr1 vdd out 10k\nc1 out 0 1p\n"
      "s1 out 0 out 0 sw\n.ic v(out)=0.6\n.save v(out)\n.tran 0.02n 200n\n",
      {.paths = 64,
       .jitter = {"v(out)"},
       .band = results::Interval{25e6, 70e6},
       .analyse_from = 10e-9});
}

TEST(LinearJitter, AnOscillatorThatHasNotSettledIsNamed) {
  const auto messages_at = [](const std::string& growth) {
    const std::string noise =
        "bn 0 phase i=white_noise(2)*v(size)\ncs size 0 1 ic=1\nis 0 size " + growth;
    return simulate_text(phase_clock(noise, 60e-6), {.jitter = {"v(out)"}, .covariance = true})
        .messages;
  };
  EXPECT_THAT(messages_at("4k"), HasSubstr("may not have settled"));
  EXPECT_THAT(messages_at("1meg"), HasSubstr("has not settled to a state that repeats"));
}

TEST(LinearJitter, AnOscillatorThatASourceDoesNotLockIsFree) {
  const Options options{.jitter = {"v(out)"}, .covariance = true};
  const Simulated alone = simulate_text(inverter_ring, options);
  const Simulated touched = simulate_text(inverter_ring + "ii 0 a sin(0 10n 650meg)\n", options);
  EXPECT_THAT(touched.messages, HasSubstr("keep the pace of no source"));
  EXPECT_NEAR(curve_at(touched.table("phase_noise", "v(out)"), "phase_noise", 1e3),
              curve_at(alone.table("phase_noise", "v(out)"), "phase_noise", 1e3), 0.1);
}

TEST(LinearJitter, NoiseThatSlipsCyclesIsTooLarge) {
  const Simulated run = simulate_text(
      phase_clock("bn 0 phase i=white_noise(1e5) - 1e6*sin(2*pi*(v(phase) - 1meg*time))/(2*pi)",
                  30e-6),
      {.jitter = {"v(out)"}, .covariance = true});
  EXPECT_THAT(run.messages, testing::ContainsRegex("too large for linearising.*the edges of v"));
}

}  // namespace
}  // namespace hiss::analysis
