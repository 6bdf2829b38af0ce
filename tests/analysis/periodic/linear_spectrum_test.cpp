// Spectra with no sampling, of circuits at rest and of periodically driven ones.
#include "tests/analysis/answers.hpp"

namespace hiss::analysis {
namespace {

double density_at(const Simulated& run, double frequency, const std::string& column = "density") {
  results::Table table = run.table("spectrum", "v(out)");
  for (results::Column& one : std::span(table.columns).subspan(1)) {
    for (double& value : one.values) value = std::log(value);
  }
  return std::exp(curve_at(table, column, frequency));
}

TEST(LinearSpectrum, AtRestItIsTheSmallSignalOneAndRefersToTheInput) {
  const Simulated run =
      simulate_text(low_pass + ".tran 0.1n 100n\n", {.spectra = {"v(out)"},
                                                     .band = results::Interval{1e3, 1e8},
                                                     .covariance = true,
                                                     .input = "vin"});
  EXPECT_THAT(run.messages, is_calm());
  EXPECT_NEAR(run.number("/spectra/v(out)/rms") / low_pass_sigma, 1, 0.003);
  EXPECT_NEAR(
      run.number("/spectra/v(out)/input_referred") / std::sqrt(4 * room_kt * 1e4 * (1e8 - 1e3)), 1,
      1e-3);
}

TEST(LinearSpectrum, ANarrowResonanceKeepsItsPower) {
  const Simulated run = simulate_text("r1 out 0 1meg\nl1 out 0 1u\nc1 out 0 1p\n.tran 20p 20n\n",
                                      {.spectra = {"v(out)"}, .covariance = true});
  EXPECT_NEAR(run.number("/spectra/v(out)/rms") / low_pass_sigma, 1, 0.005);
}

TEST(LinearSpectrum, AMixerMovesFlickerNoiseToItsCarrier) {
  // The period stands in an expression only.
  const Simulated run = simulate_text(
      "bn n 0 v=flicker_noise(1e-12)\nr1 n low 1k noisy=0\nc1 low 0 1p\nbmix out 0 "
      "v=v(low)*sin(2*pi*1meg*time)\n"
      ".save v(out)\n.tran 5n 10u\n",
      {.spectra = {"v(out)"}, .band = results::Interval{1.0001e6, 1.01e6}, .covariance = true});
  EXPECT_NEAR(
      run.number("/spectra/v(out)/band_rms") / std::sqrt(1e-12 / 4 * (std::log(100) + 9.9e3 / 2e6)),
      1, 0.01);
  EXPECT_NEAR(density_at(run, 100) / (1e-12 / 2 / 1e6), 1, 0.03);
}

TEST(LinearSpectrum, AMixersInputIsTheSidebandThatItConverts) {
  const Simulated run = simulate_text(
      "vin in 0 0\nvlo lo 0 sin(0 1 1meg)\nr1 in a 10k\nca a 0 0.1p\nbmix 0 out i=1m*v(a)*v(lo)\n"
      "r2 out 0 1k noisy=0\nc2 out 0 1n\n.save v(out)\n.tran 5n 10u\n",
      {.spectra = {"v(out)"},
       .band = results::Interval{1e3, 1e5},
       .covariance = true,
       .input = "vin"});
  EXPECT_NEAR(std::abs(run.number("/spectra/v(out)/input_shift")), 1e6, 1);
  // The image has as much noise as the signal's sideband.
  EXPECT_NEAR(density_at(run, 1e4, "input_density") / (2 * 4 * room_kt * 1e4), 1, 0.005);
}

TEST(LinearSpectrum, ADividerDoublesThePeriod) {
  // The clock has a period of 1 us, and the gate passes every other of its pulses.
  const Simulated run = simulate_text(
      "vclk clk 0 pulse(0 1 0 10n 10n 490n 1u)\nvhalf half 0 pulse(0 1 0.75u 10n 10n 990n 2u)\nr1 "
      "a 0 10k\nc1 a 0 1p\n"
      "b1 out 0 v=v(a)*v(clk)*v(half)\n.save v(out)\n.tran 2n 10u\n",
      {.spectra = {"v(out)"}, .covariance = true});
  EXPECT_NEAR(run.number("/spectra/v(out)/rms") / low_pass_sigma,
              std::sqrt((490 + 20.0 / 3) / 2000), 0.005);
}

TEST(LinearSpectrum, ASwitchedCapacitorIntegratorAgreesWithSampledPaths) {
  const std::string deck =
      mos_cards +
      "vin in 0 0.5\nvcm cm 0 0.5\nv1 p1 0 pulse(0 1.8 10n 5n 5n 200n 500n)\nv2 p2 0 pulse(0 1.8 "
      "260n 5n 5n 200n 500n)\n"
      "m1 in p1 a 0 nch w=0.5u l=1u\nm2 b p1 cm 0 nch w=0.5u l=1u\nm3 a p2 cm 0 nch w=0.5u l=1u\n"
      "m4 b p2 vg 0 nch w=0.5u l=1u\ncs a b 1p\nca a 0 50f\ncb b 0 50f\ncf vg out 4p\nrl vg out "
      "0.5meg\n"
      "g1 out 0 vg cm 200u\nbn out 0 i=white_noise(4e-24)\nro out cm 10meg\nco out 0 1p\ncv vg 0 "
      "0.1p\n"
      ".save v(out)\n.tran 2n 40u\n";
  for (const std::optional<double> strobe : {std::optional(500e-9), std::optional<double>()}) {
    const Options options{.paths = 48,
                          .fmax = 5e8,
                          .spectra = {"v(out)"},
                          .strobe = strobe,
                          .band = results::Interval{150e3, 900e3},
                          .analyse_from = 10.24e-6,
                          .input = "vin"};
    const Simulated linear = simulate_text(deck, linearised(options));
    const Simulated sampled = simulate_text(deck, options);
    EXPECT_THAT(linear.messages, is_calm());
    for (const std::string figure : {"rms", "band_rms", "input_referred"})
      expect_sampled(sampled, "/spectra/v(out)/" + figure,
                     linear.number("/spectra/v(out)/" + figure));
  }
}

TEST(LinearSpectrum, WhatDoesNotRepeatHasAReason) {
  const Options options{.spectra = {"v(out)"}, .covariance = true};
  const Simulated ramp = simulate_text(
      "i1 0 out pwl(0 1u 1u 1m)\nd1 out 0 d\n.model d d cjo=1p\n.tran 1n 1u\n", options);
  EXPECT_THAT(ramp.findings().spectra.at(0).reason,
              HasSubstr("not settled to a state that repeats"));
  const Simulated free = simulate_text(
      "i1 0 p 1meg\nbn 0 p i=white_noise(2)\nc1 p 0 1 ic=0\nb1 out 0 v=sin(2*pi*v(p))\n.save "
      "v(out)\n.tran 10n 20u uic\n",
      options);
  EXPECT_THAT(free.findings().spectra.at(0).reason, HasSubstr("free oscillator"));
}

TEST(LinearSpectrum, NoiseThatMixesWithItselfIsTooLarge) {
  const Simulated run = simulate_text(
      "r1 a 0 10k\nc1 a 0 1p\nb1 out 0 v=v(a) + 1e4*v(a)*v(a)\n.save v(a)\n.tran 0.1n 400n\n",
      {.spectra = {"v(out)"}, .covariance = true});
  EXPECT_THAT(run.messages, testing::ContainsRegex("too large for linearising.*the spectrum of v"));
}

}  // namespace
}  // namespace hiss::analysis
