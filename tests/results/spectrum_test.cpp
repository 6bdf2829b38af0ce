// Spectra of processes whose densities are known in closed form.
#include <numbers>

#include "tests/results/analysis_run.hpp"

namespace hiss::results {
namespace {

constexpr double noise_grid = 1e-9;
constexpr std::size_t grid_steps = 257;

SpectrumRequest spectrum_request() { return {.name = "x", .unit = "V", .fmax = 0.5 / noise_grid}; }

/// x[n] = pole x[n-1] + a unit normal number: white at 0, and a random walk at 1.
Series first_order_process(NormalDraws& normal, double pole) {
  Series values(grid_steps + 1);
  for (std::size_t k = 1; k < values.size(); ++k) values[k] = pole * values[k - 1] + normal();
  return values;
}

double first_order_density(double frequency, double pole) {
  return 2 * noise_grid /
         (1 + pole * pole - 2 * pole * std::cos(2 * std::numbers::pi * frequency * noise_grid));
}

/// One bin of one path is exponential, or at worst chi-squared with one degree of freedom.
void expect_density(const AnalysisReport& report, int paths,
                    const std::function<double(double)>& truth) {
  const Table& table = report.tables.at(0);
  for (std::size_t k = 0; k < table.columns[0].values.size(); ++k) {
    const double frequency = table.columns[0].values[k];
    EXPECT_NEAR(table.columns[1].values[k] / truth(frequency), 1, 4 * std::sqrt(2.0 / paths))
        << frequency;
  }
}

TEST(Spectrum, WhiteLorentzianAndBrownianDensitiesComeOutRightAtEveryFrequency) {
  constexpr int paths = 2000;
  NormalDraws normal(1);
  for (const double pole : {0.0, 0.7, 1.0}) {
    const AnalysisReport report =
        analyse(make_spectrum(spectrum_request()), even_times(grid_steps, noise_grid),
                Series(grid_steps + 1), paths, [&] { return first_order_process(normal, pole); });
    expect_density(report, paths, [&](double f) { return first_order_density(f, pole); });
  }
}

TEST(Spectrum, FlickerPowerInADecadeIsKTimesTheLogarithmOfTen) {
  constexpr int paths = 1000;
  // White noise through (1 - 1/z)^(-1/2) has the density dt / sin(pi f dt), near K/f with K = 1/pi.
  Series response{1};
  for (int k = 1; k < 1024; ++k) response.push_back(response.back() * (k - 0.5) / k);
  NormalDraws normal(2);
  SpectrumRequest request = spectrum_request();
  request.band = Interval{0.005 / noise_grid, 0.05 / noise_grid};
  AnalysisReport report =
      analyse(make_spectrum(request), even_times(1025, noise_grid), Series(1026), paths, [&] {
        Series values(1026);
        for (std::size_t k = 2; k < values.size(); ++k) {
          const double impulse = normal();
          for (std::size_t n = k; n < values.size(); ++n) values[n] += impulse * response[n - k];
        }
        return values;
      });
  auto& json = report.json["spectra"]["x"];
  const double error =
      (json["band_rms_interval"][1].get<double>() - json["band_rms"].get<double>()) / normal_975;
  EXPECT_NEAR(json["band_rms"], std::sqrt(std::log(10) / std::numbers::pi), 4 * error);
  EXPECT_LT(error, 0.01);
}

TEST(Spectrum, ExtraStepsAndTheNoiseFreeWaveformChangeNothing) {
  const Series even = even_times(grid_steps, noise_grid);
  Series uneven{0};
  for (std::size_t k = 1; k <= grid_steps; ++k) {
    if (k % 3 == 0) uneven.insert(uneven.end(), {(k - 0.9) * noise_grid, (k - 0.6) * noise_grid});
    uneven.push_back(even[k]);
  }
  const auto density_on = [](const Series& time, double amplitude) {
    Series nominal;
    for (const double t : time) nominal.push_back(amplitude * std::sin(1e8 * t));
    NormalDraws normal(3);
    return analyse(make_spectrum(spectrum_request()), time, nominal, 4,
                   [&] {
                     const Series held = first_order_process(normal, 0);
                     Series values = nominal;
                     for (std::size_t k = 1; k < time.size(); ++k) {
                       values[k] +=
                           held[static_cast<std::size_t>(std::ceil(time[k] / noise_grid - 1e-6))];
                     }
                     return values;
                   })
        .tables.at(0)
        .columns[1]
        .values;
  };
  EXPECT_THAT(density_on(uneven, 100),
              testing::Pointwise(testing::DoubleNear(1e-9 * noise_grid), density_on(even, 0)));
}

TEST(Spectrum, PulsesBetweenGridPointsCountWithTheirArea) {
  constexpr int paths = 500;
  constexpr double width = 0.1;
  Series time{0};
  for (std::size_t k = 0; k < grid_steps; ++k) {
    for (const double part : {0.4, 0.4 + width, 1.0}) time.push_back((k + part) * noise_grid);
  }
  NormalDraws normal(4);
  const AnalysisReport report =
      analyse(make_spectrum(spectrum_request()), time, Series(time.size()), paths, [&] {
        Series values(time.size());
        for (std::size_t k = 2; k < values.size(); k += 3) values[k] = normal();
        return values;
      });
  expect_density(report, paths, [](double) { return 2 * noise_grid * width * width; });
}

TEST(Spectrum, StrobingFoldsAllOfTheVarianceBelowHalfItsRate) {
  constexpr int paths = 1000;
  SpectrumRequest request = spectrum_request();
  request.strobe = 3.5 * noise_grid;
  NormalDraws normal(5);
  const AnalysisReport report =
      analyse(make_spectrum(request), even_times(grid_steps, noise_grid), Series(grid_steps + 1),
              paths, [&] { return first_order_process(normal, 0); });
  expect_density(report, paths, [](double) { return 2 * 3.5 * noise_grid; });
}

TEST(Spectrum, IntervalsCoverTheTruthIn95PercentOfRuns) {
  constexpr int runs = 400;
  SpectrumRequest request = spectrum_request();
  request.band = Interval{0.1 / noise_grid, 0.3 / noise_grid};
  NormalDraws normal(6);
  int bands = 0, points = 0;
  for (int run = 0; run < runs; ++run) {
    AnalysisReport report =
        analyse(make_spectrum(request), even_times(grid_steps, noise_grid), Series(grid_steps + 1),
                32, [&] { return first_order_process(normal, 0); });
    auto& json = report.json["spectra"]["x"];
    bands += covers(json["band_rms_interval"], std::sqrt(2 * 0.2));
    points += covers({json["low"][10], json["high"][10]}, 2 * noise_grid);
  }
  expect_95_percent(bands, runs);
  expect_95_percent(points, runs);
}

TEST(Spectrum, WhatTheRecordCannotGiveIsSaid) {
  NormalDraws normal(7);
  const auto warnings_of = [&](const SpectrumRequest& request, int paths) {
    return analyse(make_spectrum(request), even_times(grid_steps, noise_grid),
                   Series(grid_steps + 1), paths, [&] { return first_order_process(normal, 0); })
        .warnings;
  };
  const auto says = [](const char* text) { return testing::ElementsAre(testing::HasSubstr(text)); };
  EXPECT_THAT(warnings_of(spectrum_request(), 2), testing::IsEmpty());
  EXPECT_THAT(warnings_of(spectrum_request(), 1), says("two paths"));
  EXPECT_THAT(warnings_of({.from = 250 * noise_grid}, 2), says("simulate for longer"));
  EXPECT_THAT(warnings_of({.band = Interval{1, 1e8}}, 2), says("incomplete"));
  EXPECT_THAT(warnings_of({.strobe = noise_grid / 2}, 2), says("shorter than a step"));
}

TEST(Spectrum, ACheckpointLosesNothing) {
  NormalDraws normal(8);
  expect_checkpoint_is_exact([] { return make_spectrum(spectrum_request()); },
                             even_times(grid_steps, noise_grid), Series(grid_steps + 1),
                             [&] { return first_order_process(normal, 0); });
}

}  // namespace
}  // namespace hiss::results
