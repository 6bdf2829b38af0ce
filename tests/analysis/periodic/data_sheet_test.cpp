// Total jitter, SNR, ENOB and A-weighted noise, by sampling and without.
#include "results/analyses/weighting.hpp"
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

/// Both kinds of run give the figure.
void expect_both(const std::string& deck, const Options& options,
                 const std::map<std::string, double>& truths) {
  const Simulated linear = simulate_text(deck, linearised(options));
  const Simulated sampled = simulate_text(deck, options);
  for (const auto& [pointer, truth] : truths) {
    EXPECT_NEAR(linear.number(pointer) / truth, 1, 0.005) << pointer;
    expect_sampled(sampled, pointer, truth);
  }
}

TEST(DataSheet, TotalJitterAddsThePatternToTheRandomPart) {
  // A tone at half the clock's rate moves its edges by 1 mV over their slope, to and fro.
  const double slope = two_pi * 1e6;
  const double random = low_pass_sigma / slope;
  expect_both(
      "vclk clk tone sin(0 1 1meg)\nvtone tone 0 sin(0 1m 0.5meg 0 0 90)\nr1 n 0 10k\nc1 n 0 1p\n"
      "e1 out clk n 0 1\n.save v(out)\n.tran 1n 80u\n",
      {.paths = 32, .fmax = 5e8, .jitter = {"v(out)"},
       .threshold = 0,
       .analyse_from = 0.5e-6,
       .error_rate = 1e-9},
      {{"/jitter/v(out)/random_jitter", random},
       {"/jitter/v(out)/total_jitter", 2e-3 / slope + 2 * 5.9978 * random}});
}

TEST(DataSheet, ASamplerHasTheSnrOfKTOverCAndTheSinadOfItsDistortion) {
  // The second harmonic has an amplitude of 0.02 a^2 / 2.
  const double signal = 0.4 / std::sqrt(2.0);
  const double all_else = std::hypot(low_pass_sigma, 0.01 * 0.16 / std::sqrt(2.0));
  const std::string deck =
      "vin in 0 sin(0 0.4 3.90625meg)\nvclk clk 0 pulse(0 1.8 0 0.5n 0.5n 9n 20n)\n.model sw sw "
      "vt=0.9 ron=500\n"
      "s1 in held clk 0 sw\nch held 0 1p\nb1 out 0 v=v(held) + 0.02*v(held)*v(held)\n.save "
      "v(out)\n.tran 0.1n 1.3u\n";
  const Options options{
      .paths = 32, .spectra = {"v(out)"}, .strobe = 20e-9, .analyse_from = 15e-9, .full_scale = 1};
  for (const Options& own : {options, linearised(options)}) {
    const Simulated run = simulate_text(deck, own);
    EXPECT_NEAR(run.number("/spectra/v(out)/sine/frequency"), 3.90625e6, 1e3);
    EXPECT_NEAR(run.number("/spectra/v(out)/snr"), 20 * std::log10(signal / low_pass_sigma),
                own.covariance ? 0.03 : 0.55);
    EXPECT_NEAR(run.number("/spectra/v(out)/sinad"), 20 * std::log10(signal / all_else), 0.1);
    EXPECT_NEAR(run.number("/spectra/v(out)/enob"), std::log2(1 / (all_else * std::sqrt(12.0))), 0.02);
  }
}

TEST(DataSheet, SamplesWithoutASineHaveAnSnrOnlyAgainstAFullScale) {
  Options options{.spectra = {"v(out)"}, .strobe = 50e-9, .covariance = true};
  const std::string deck = low_pass + ".tran 1n 2u\n";
  EXPECT_FALSE(simulate_text(deck, options).findings().spectra.at(0).conversion);
  options.full_scale = 2;
  EXPECT_NEAR(simulate_text(deck, options).number("/spectra/v(out)/snr"),
              20 * std::log10(std::sqrt(0.5) / low_pass_sigma), 0.02);
}

TEST(DataSheet, TheACurveHasTheValuesOfItsStandard) {
  for (const auto& [frequency, level] : {std::pair{31.62, -39.4},
                                         {100.0, -19.1},
                                         {1e3, 0.0},
                                         {2512.0, 1.3},
                                         {1e4, -2.5},
                                         {19953.0, -9.3}})
    EXPECT_NEAR(10 * std::log10(results::a_weighting(frequency)), level, 0.06) << frequency;
}

TEST(DataSheet, AWeightedNoiseIsTheIntegralOverTheAudioBand) {
  double power = 0;
  for (int frequency = 20; frequency < 20'000; ++frequency)
    power += 4 * room_kt * 1e4 * results::a_weighting(frequency + 0.5) /
             (1 + std::pow(two_pi * (frequency + 0.5) * 2e-5, 2));
  expect_both("r1 out 0 10k\nc1 out 0 2n\n.tran 2u 130m\n",
              {.paths = 16, .spectra = {"v(out)"}, .a_weighted = true},
              {{"/spectra/v(out)/a_weighted", std::sqrt(power)}});
}

}  // namespace
}  // namespace hiss::analysis
