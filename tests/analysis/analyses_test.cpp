// Covariance, spectra, jitter and decisions of whole circuits, held against each other and ngspice.
#include <numbers>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

void expect_sigmas_agree(const Simulated& linear, const Simulated& sampled, const std::string& name,
                         std::initializer_list<double> times) {
  for (const double time : times) {
    const double ratio =
        sampled.at(sampled.signal(name).sigma, time) / linear.at(linear.signal(name).sigma, time);
    EXPECT_NEAR(ratio * ratio, 1, variance_tolerance(static_cast<double>(sampled.facts().paths)))
        << name << " at " << time;
  }
}

TEST(Covariance, IsKtOverCWithItsSharesByConductance) {
  const Simulated run =
      simulate_text("r1 a 0 1k\nr2 a 0 3k\nc1 a 0 1p\n.tran 5p 10n\n", {.covariance = true});
  for (const double time : {0.5e-9, 10e-9}) {
    EXPECT_NEAR(std::pow(run.at(run.signal("v(a)").sigma, time), 2) /
                    (room_kt / 1e-12 * -std::expm1(-2 * time / 750e-12)),
                1, 1e-4);
  }
  EXPECT_NEAR(run.json()["contributions"]["v(a)"]["r1"].get<double>(), 0.75, 1e-12);
  EXPECT_NEAR(run.json()["contributions"]["v(a)"]["r2"].get<double>(), 0.25, 1e-12);
}

TEST(Covariance, AgreesWithSamplingOnSwitchingCircuits) {
  expect_sigmas_agree(simulate_example("sampler.cir", {.stop_time = 22e-9, .covariance = true}),
                      simulate_example("sampler.cir", {.paths = 4000, .stop_time = 22e-9}),
                      "v(out)", {5e-9, 9.8e-9, 15e-9, 21e-9});
  expect_sigmas_agree(simulate_example("clock.cir", {.stop_time = 5e-9, .covariance = true}),
                      simulate_example("clock.cir", {.paths = 4000, .stop_time = 5e-9}), "v(out)",
                      {1e-9, 2.3e-9, 3.7e-9, 5e-9});
}

TEST(Covariance, HoldsColouredNoiseAndDirectSignalsAndItsSharesAreTheirOwnRuns) {
  const std::string deck =
      "b1 0 a i=flicker_noise(3e-17, 1)\ni2 0 a trnoise(5n 4n 0 0 10n 20n 30n)\nr1 a 0 4k\nr2 a b "
      "2k\nc1 b 0 2p\n.tran 0.2n 200n\n";
  const Simulated linear = simulate_text(deck, {.fmax = 2.5e9, .covariance = true});
  const Simulated sampled = simulate_text(deck, {.paths = 4000, .fmax = 2.5e9});
  for (const char* name : {"v(a)", "v(b)"}) {
    expect_sigmas_agree(linear, sampled, name, {10e-9, 200e-9});
    for (const char* element : {"b1", "i2", "r1", "r2"}) {
      const double alone =
          simulate_text(deck, {.fmax = 2.5e9, .noise_on = {element}, .covariance = true})
              .signal(name)
              .sigma.back();
      EXPECT_NEAR(linear.json()["contributions"][name][element].get<double>(),
                  std::pow(alone / linear.signal(name).sigma.back(), 2), 1e-6)
          << name << element;
    }
  }
}

TEST(Covariance, WarnsOnlyWhereTheNoiseIsTooLargeToLinearise) {
  EXPECT_THAT(simulate_example("ring.cir", {.covariance = true}).messages,
              testing::HasSubstr("too large for linearising"));
  EXPECT_EQ(simulate_example("ring.cir", {.noise_scale = 1, .covariance = true}).messages, "");
}

TEST(Spectrum, MatchesTheSmallSignalDensityWithFlickerAndWhiteNoise) {
  // tests/mna holds the small-signal density against ngspice's .noise.
  const std::string deck =
      ".model q npn is=1f bf=100 rb=100 cje=2p cjc=1p tf=0.3n kf=3p\nvcc vcc 0 5\nvb in 0 0.85\nrs "
      "in b 2k\nq1 out b e q\nre e 0 200\n"
      "rc vcc out 3k\ncl out 0 10p\n.tran 2n 16u\n";
  const Simulated run = simulate_text(deck, {.paths = 128,
                                             .fmin = 1e4,
                                             .probes = {"v(out)"},
                                             .spectra = {"v(out)"},
                                             .analyse_from = 1e-6,
                                             .small_signal = true});
  const std::vector<results::Column>& sampled = run.table("spectrum", "v(out)").columns;
  const std::vector<results::Column>& linear = run.table("small_signal", "v(out)").columns;
  int compared = 0;
  for (std::size_t row = 1; sampled[0].values[row] < 1e7; ++row, ++compared) {
    const double frequency = sampled[0].values[row];
    const std::size_t above =
        std::ranges::lower_bound(linear[0].values, frequency) - linear[0].values.begin();
    const double expected = std::lerp(linear[1].values[above - 1], linear[1].values[above],
                                      (frequency - linear[0].values[above - 1]) /
                                          (linear[0].values[above] - linear[0].values[above - 1]));
    const double standard_error = (sampled[3].values[row] - sampled[2].values[row]) / (2 * 1.96);
    EXPECT_NEAR(sampled[1].values[row], expected, 4 * standard_error) << frequency;
  }
  EXPECT_GT(compared, 15);
  EXPECT_GT(linear[1].values.front(), 30 * linear[1].values[45]);  // flicker rules the low end
}

TEST(Jitter, GrowsAsTheRootOfTheCycleCountAndAgreesWithPhaseNoise) {
  const Simulated run = simulate_example(
      "clock.cir", {.paths = 256, .stop_time = 120e-9, .jitter = {"v(out)"}, .analyse_from = 5e-9});
  const std::vector<results::Column>& jitter = run.table("jitter", "v(out)").columns;
  const double period = run.json()["jitter"]["v(out)"]["period"];
  // A random walk of phase has the variance c t, and the phase noise c f0^2 / f^2.
  const auto diffusion = [&](std::size_t row) {
    return std::pow(jitter[1].values[row], 2) / (jitter[0].values[row] * period);
  };
  const auto relative_error = [&](std::size_t row) {
    return 2 * (jitter[3].values[row] - jitter[2].values[row]) / (2 * 1.96) / jitter[1].values[row];
  };
  const std::size_t early =
      std::ranges::lower_bound(jitter[0].values, 5) - jitter[0].values.begin();
  const std::size_t late = jitter[0].values.size() - 1;
  ASSERT_GE(jitter[0].values[late], 4 * jitter[0].values[early]);
  EXPECT_NEAR(diffusion(late) / diffusion(early), 1,
              4 * std::hypot(relative_error(late), relative_error(early)));

  const std::vector<results::Column>& phase = run.table("phase_noise", "v(out)").columns;
  const double predicted =
      10 * std::log10(diffusion(early) / std::pow(period * phase[0].values[3], 2));
  const double error = std::hypot((phase[3].values[3] - phase[2].values[3]) / (2 * 1.96),
                                  10 / std::numbers::ln10 * relative_error(early));
  EXPECT_NEAR(phase[1].values[3], predicted, 4 * error);
}

TEST(Sweep, AProbitFitFindsOffsetAndNoise) {
  const std::string deck =
      ".param vin=0\nv1 in 0 {vin}\nr1 in a 1k\nc1 a 0 1p\n.tran 50p 8n\n.step param vin -100u "
      "200u 50u\n"
      ".measure tran held find v(a) at=8n\n.measure tran high param='held > 40u'\n";
  const nlohmann::ordered_json fit =
      simulate_text(deck, {.paths = 800, .step = 5e-11, .fmax = 1e10}).json()["probit"]["high"];
  const auto standard_error = [&](const char* key) {
    return (fit[key][1].get<double>() - fit[key][0].get<double>()) / (2 * 1.96);
  };
  EXPECT_NEAR(fit["offset"].get<double>(), 40e-6, 4 * standard_error("offset_interval"));
  EXPECT_NEAR(fit["sigma"].get<double>(), std::sqrt(room_kt / 1e-12),
              4 * standard_error("sigma_interval"));
}

}  // namespace
}  // namespace hiss::analysis
