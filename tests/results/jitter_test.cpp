// Jitter of a clock whose periods are independent normal numbers.
#include <numbers>

#include "tests/results/analysis_run.hpp"

namespace hiss::results {
namespace {

constexpr double clock_period = 1e-9;
constexpr double period_sigma = 1e-13;
constexpr int clock_cycles = 68;

Series clock_times() { return even_times(4 * clock_cycles, clock_period / 4); }

/// A triangle wave that rises through zero 3/8 into each cycle, late by `delay(cycle)`.
Series clock_wave(const std::function<double(int)>& delay) {
  Series values;
  for (int cycle = 0; cycle < clock_cycles; ++cycle) {
    const double lag = delay(cycle) / (clock_period / 4);
    values.insert(values.end(), {-1, -0.5 - lag, 0.5 - lag, 1});
  }
  values.push_back(-1);
  return values;
}

Series steady_clock() {
  return clock_wave([](int) { return 0.0; });
}

Series free_running_clock(NormalDraws& normal, double drift = 0) {
  double delay = 0;
  return clock_wave([&](int) { return delay += drift + period_sigma * normal(); });
}

AnalysisReport jitter_report(int paths, const std::function<Series()>& draw,
                             const JitterRequest& request = {.name = "x"}) {
  return analyse(make_jitter(request), clock_times(), steady_clock(), paths, draw);
}

TEST(Jitter, OfAFreeOscillatorGrowsAsTheRootOfTheCycleCountAndAgreesWithItsPhaseNoise) {
  constexpr int paths = 2000;
  const double error = 1 / std::sqrt(2.0 * paths);  // of a sigma from one value for each path
  NormalDraws normal(1);
  AnalysisReport report = jitter_report(paths, [&] { return free_running_clock(normal); });
  auto& json = report.json["jitter"]["x"];
  EXPECT_NEAR(json["period"], clock_period, 4 * period_sigma / std::sqrt(paths * 64.0));
  EXPECT_NEAR(json["period_jitter"], period_sigma, 4 * period_sigma * error / std::sqrt(64));
  EXPECT_NEAR(json["cycle_to_cycle"].get<double>() / period_sigma / std::numbers::sqrt2, 1,
              4 * error * std::sqrt(1.5 / 64));

  const std::vector<Column>& accumulated = report.tables.at(0).columns;
  EXPECT_GT(accumulated[0].values.back(), 20);
  for (std::size_t k = 0; k < accumulated[0].values.size(); ++k) {
    EXPECT_NEAR(accumulated[1].values[k] / period_sigma / std::sqrt(accumulated[0].values[k]), 1,
                4 * error);
  }
  // L(f) = sigma^2 f0^3 / f^2, with f replaced by its sine since the phase is sampled once a cycle.
  const std::vector<Column>& noise = report.tables.at(1).columns;
  for (std::size_t k = 0; k < noise[0].values.size(); ++k) {
    const double offset = std::sin(std::numbers::pi * noise[0].values[k] * clock_period) /
                          (std::numbers::pi * clock_period);
    const double truth =
        period_sigma * period_sigma / std::pow(clock_period, 3) / (offset * offset);
    EXPECT_NEAR(std::pow(10, noise[1].values[k] / 10) / truth, 1, 4 * std::sqrt(2.0 / paths));
  }
}

TEST(Jitter, OfADrivenClockDoesNotAccumulate) {
  constexpr int paths = 500;
  NormalDraws normal(2);
  const AnalysisReport report = jitter_report(
      paths, [&] { return clock_wave([&](int) { return period_sigma * normal(); }); });
  for (const double jitter : report.tables.at(0).columns[1].values) {
    EXPECT_NEAR(jitter / period_sigma / std::numbers::sqrt2, 1,
                4 * std::sqrt(1.5 / (2 * paths * 32)));
  }
}

TEST(Jitter, AShiftOfFrequencyThatAllPathsShareIsNone) {
  constexpr int paths = 1000;
  NormalDraws normal(3);
  AnalysisReport report =
      jitter_report(paths, [&] { return free_running_clock(normal, 3 * period_sigma); });
  auto& json = report.json["jitter"]["x"];
  EXPECT_NEAR(json["period"], clock_period + 3 * period_sigma,
              4 * period_sigma / std::sqrt(paths * 64.0));
  EXPECT_NEAR(json["period_jitter"], period_sigma, 4 * period_sigma / std::sqrt(2 * paths * 64.0));
}

TEST(Jitter, IntervalsCoverTheTruthIn95PercentOfRuns) {
  constexpr int runs = 400;
  NormalDraws normal(4);
  int periods = 0, jitters = 0, longer = 0;
  for (int run = 0; run < runs; ++run) {
    AnalysisReport report = jitter_report(32, [&] { return free_running_clock(normal); });
    auto& json = report.json["jitter"]["x"];
    periods += covers(json["period_interval"], clock_period);
    jitters += covers(json["period_jitter_interval"], period_sigma);
    auto& table = json["accumulated"];
    longer += covers({table["low"][7], table["high"][7]},
                     period_sigma * std::sqrt(table["cycles"][7].get<double>()));
  }
  for (const int covered : {periods, jitters, longer}) expect_95_percent(covered, runs);
}

TEST(Jitter, AnEdgeThatChattersCountsOnce) {
  Series smooth, chattering;
  for (int cycle = 0; cycle < 10; ++cycle) {
    smooth.insert(smooth.end(), {-1, -0.3, -0.1, 0.1, 0.3, 1});
    chattering.insert(chattering.end(), {-1, -0.3, 0.1, -0.1, 0.3, 1});
  }
  AnalysisReport report =
      analyse(make_jitter({.name = "x"}), even_times(59, 1), smooth, 2, [&] { return chattering; });
  EXPECT_EQ(report.json["jitter"]["x"]["irregular_paths"], 0);
  EXPECT_NEAR(report.json["jitter"]["x"]["period"], 6, 1e-12);
}

TEST(Jitter, ALostCycleAndAMissingOscillationAreSaid) {
  int path = 0;
  const auto second_loses_a_cycle = [&] {
    Series values = steady_clock();
    if (path++ == 1) std::fill_n(values.begin() + 40, 4, -1);
    return values;
  };
  EXPECT_THAT(jitter_report(3, second_loses_a_cycle).warnings,
              testing::ElementsAre(testing::HasSubstr("1 of 3 paths")));
  AnalysisReport report = jitter_report(3, steady_clock, {.name = "x", .threshold = 2});
  EXPECT_THAT(report.json["jitter"]["x"]["reason"].get<std::string>(),
              testing::HasSubstr("only 0 times"));
  EXPECT_TRUE(report.tables.empty());
}

TEST(Jitter, ACheckpointLosesNothing) {
  NormalDraws normal(5);
  expect_checkpoint_is_exact([] { return make_jitter({.name = "x"}); }, clock_times(),
                             steady_clock(), [&] { return free_running_clock(normal); });
}

}  // namespace
}  // namespace hiss::results
