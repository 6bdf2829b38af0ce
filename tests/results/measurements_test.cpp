// Measures against closed forms, on a triangle wave and on noisy ramps.
#include <numbers>
#include <numeric>

#include "results/analyses/measure_evaluation.hpp"
#include "tests/results/analysis_run.hpp"

namespace hiss::results {
namespace {

using netlist::constant;
using netlist::Measure;
using netlist::Moment;
using netlist::Operation;
using Kind = Measure::Kind;

const netlist::Signal measured_node{.positive = 1};

netlist::Expression node_voltage() { return netlist::signal_leaf(measured_node); }

Moment passage(double level, Moment::Edge edge = Moment::Edge::rise, int count = 1,
               double delay = 0) {
  return {std::nullopt, make(Operation::subtract, {node_voltage(), constant(level)}), edge, count,
          delay};
}

Measure final_value() { return {"x", Kind::find, node_voltage(), false, {.at = 1}}; }

/// On a wave that goes 0, 2, 0, 2, 0 at the times 0, 1, 2, 3, 4, with an extra step at 0.1.
std::vector<double> on_triangle(const std::vector<Measure>& measures) {
  const Series time{0, 0.1, 1, 2, 3, 4};
  const Series values{0, 0.2, 2, 0, 2, 0};
  return evaluate_measures(measures, measured_signals(measures), {time, {values}});
}

TEST(Measures, MomentsAreInterpolatedAndCountedByEdge) {
  const auto when = [](const Moment& moment) {
    return on_triangle({{.kind = Kind::when, .moment = moment}})[0];
  };
  EXPECT_DOUBLE_EQ(when(passage(0.5)), 0.25);
  EXPECT_DOUBLE_EQ(when(passage(0.5, Moment::Edge::fall)), 1.75);
  EXPECT_DOUBLE_EQ(when(passage(0.5, Moment::Edge::cross, 3)), 2.25);
  EXPECT_DOUBLE_EQ(when(passage(0.5, Moment::Edge::rise, Moment::last)), 2.25);
  EXPECT_DOUBLE_EQ(when(passage(0.5, Moment::Edge::rise, 1, 0.3)), 2.25);
  EXPECT_DOUBLE_EQ(when(passage(0.2, Moment::Edge::cross, 2)), 1.9)
      << "a step on the level counts once";
  EXPECT_TRUE(std::isnan(when(passage(0.5, Moment::Edge::rise, 3))));
}

TEST(Measures, ReductionsWeighStepsByTheirLengthAndCutTheWindowBetweenSteps) {
  const auto over = [](Kind kind, double from, double to) {
    return on_triangle({{.kind = kind, .value = node_voltage(), .from = from, .to = to}})[0];
  };
  EXPECT_DOUBLE_EQ(over(Kind::average, 0, 4), 1);
  EXPECT_DOUBLE_EQ(over(Kind::integral, 0.5, 1.5), 1.5);
  EXPECT_DOUBLE_EQ(over(Kind::min, 0.5, 1.25), 1);
  EXPECT_DOUBLE_EQ(over(Kind::max, 1.25, 2.5), 1.5);
  EXPECT_DOUBLE_EQ(over(Kind::peak_to_peak, 0.5, 2.5), 2);
}

TEST(Measures, TheRmsOfASineIsItsAmplitudeOverRootTwo) {
  const Series time = even_times(16, 1.0 / 16);
  Series sine;
  for (const double t : time) sine.push_back(3 * std::sin(2 * std::numbers::pi * t));
  const std::vector<Measure> rms{{.kind = Kind::rms, .value = node_voltage()}};
  EXPECT_DOUBLE_EQ(evaluate_measures(rms, {&measured_node, 1}, {time, {sine}})[0],
                   3 / std::numbers::sqrt2);
}

TEST(Measures, ParamsBuildOnEarlierResultsAndInheritTheirFailure) {
  const auto exceeds_one = [](int index) {
    return make(Operation::less, {constant(1), netlist::variable(index)});
  };
  const std::vector<Measure> measures{{"width", Kind::trigger_target, nullptr, false, passage(0.5),
                                       passage(0.5, Moment::Edge::fall)},
                                      {"late", Kind::find, node_voltage(), false, {.at = 5}},
                                      {"wide", Kind::param, exceeds_one(0), true},
                                      {"unknown", Kind::param, exceeds_one(1), true},
                                      {"high",
                                       Kind::find,
                                       make(Operation::less, {constant(1), node_voltage()}),
                                       true,
                                       {.at = 0.6}}};
  EXPECT_THAT(on_triangle(measures),
              testing::ElementsAre(1.5, testing::IsNan(), 1, testing::IsNan(), 1));
  EXPECT_THAT(measure_units(measures), testing::ElementsAre("s", "V", "", "", ""));
}

TEST(Measures, TheCrossingTimeOfANoisyRampHasSigmaNoiseOverSlope) {
  constexpr int paths = 4000;
  constexpr double slope = 1e6, noise = 1e-9,
                   sigma = noise / slope;  // femtoseconds on a microsecond
  NormalDraws normal(1);
  AnalysisReport report =
      analyse(make_measurements({{"t", Kind::when, nullptr, false, passage(1)}}), {0, 2e-6}, {0, 2},
              paths, [&] {
                const double offset = noise * normal();
                return Series{offset, 2 + offset};
              });
  auto& json = report.json["measures"]["t"];
  EXPECT_DOUBLE_EQ(json["nominal"], 1e-6);
  EXPECT_NEAR(json["mean"], 1e-6, 4 * sigma / std::sqrt(paths));
  EXPECT_NEAR(json["std"], sigma, 4 * sigma / std::sqrt(2 * paths));
  const double density_at_quantile = 0.05845;  // of the standard normal law, at 1.96
  EXPECT_NEAR(json["quantiles"]["0.975"], 1e-6 + normal_975 * sigma,
              4 * sigma * std::sqrt(0.975 * 0.025 / paths) / density_at_quantile);
  const std::vector<int> counts = json["histogram"]["counts"];
  EXPECT_EQ(std::accumulate(counts.begin(), counts.end(), 0), paths);
  const Series& values = report.tables.back().columns.at(1).values;
  EXPECT_EQ(values.at(json["max_path"]), std::ranges::max(values));
  EXPECT_EQ(values.at(json["min_path"]), std::ranges::min(values));
}

TEST(Measures, PathsThatNeverTriggerAreCountedAndNamed) {
  int path = 0;
  AnalysisReport report = analyse(
      make_measurements({{"t", Kind::when, nullptr, false, passage(1)}}), {0, 1}, {0, 2}, 10, [&] {
        return Series{0, path++ < 7 ? 2 : 0.5};
      });
  EXPECT_EQ(report.json["measures"]["t"]["untriggered"], 3);
  EXPECT_EQ(report.json["measures"]["t"]["mean"], 0.5);
  EXPECT_THAT(report.warnings,
              testing::ElementsAre(testing::HasSubstr("3 of 10 paths, first on path 7")));
}

TEST(Measures, AWindowBeyondTheRunIsCutWithAWarning) {
  AnalysisReport report = analyse(
      make_measurements({{.name = "a", .kind = Kind::average, .value = node_voltage(), .to = 2}}),
      {0, 1}, {0, 2}, 0, nullptr);
  EXPECT_EQ(report.json["measures"]["a"]["nominal"], 1);
  EXPECT_THAT(report.warnings, testing::ElementsAre(testing::HasSubstr("outside the run")));
}

TEST(Measures, AConditionGivesItsProbability) {
  constexpr int paths = 4000;
  constexpr double truth = 0.158655;  // of exceeding one sigma
  NormalDraws normal(2);
  const Measure above{
      "p", Kind::find, make(Operation::less, {constant(1), node_voltage()}), true, {.at = 1}};
  AnalysisReport report = analyse(make_measurements({above}), {0, 1}, {0, 0}, paths, [&] {
    return Series{0, normal()};
  });
  auto& json = report.json["measures"]["p"];
  EXPECT_NEAR(json["probability"], truth, 4 * std::sqrt(truth * (1 - truth) / paths));
  EXPECT_EQ(json["probability"], json["successes"].get<double>() / json["trials"].get<double>());
}

TEST(Measures, IntervalsCoverTheTruthIn95PercentOfRuns) {
  constexpr int runs = 2000;
  NormalDraws normal(3);
  int means = 0, sigmas = 0;
  for (int run = 0; run < runs; ++run) {
    AnalysisReport report = analyse(make_measurements({final_value()}), {0, 1}, {0, 5}, 32, [&] {
      return Series{0, 5 + 2 * normal()};
    });
    means += covers(report.json["measures"]["x"]["mean_interval"], 5);
    sigmas += covers(report.json["measures"]["x"]["std_interval"], 2);
  }
  expect_95_percent(means, runs);
  expect_95_percent(sigmas, runs);
}

TEST(Measures, ACheckpointLosesNothing) {
  NormalDraws normal(4);
  expect_checkpoint_is_exact([] { return make_measurements({final_value()}); }, {0, 1}, {0, 0},
                             [&] {
                               return Series{0, normal()};
                             });
}

TEST(Intervals, TheIntervalOfSigmaHoldsUnderHeavyTails) {
  constexpr int runs = 1000;
  NormalDraws normal(5);
  int covered = 0;
  for (int run = 0; run < runs; ++run) {
    SampleMoments moments;  // of Laplace's law with variance 2; plain chi-squared covers 78%
    for (int k = 0; k < 500; ++k) moments.add(normal() * normal() + normal() * normal());
    const Interval interval = moments.sigma_interval();
    covered += interval.low <= std::numbers::sqrt2 && std::numbers::sqrt2 <= interval.high;
  }
  expect_95_percent(covered, runs);
}

TEST(Intervals, TheBinomialIntervalCoversAtLeast95PercentHoweverRareTheEvent) {
  constexpr int trials = 100;
  for (const double truth : {0.001, 0.02, 0.3, 0.5}) {
    double coverage = 0;
    double chance = std::pow(1 - truth, trials);
    for (int successes = 0; successes <= trials; ++successes) {
      const Interval interval = binomial_interval(successes, trials);
      if (interval.low <= truth && truth <= interval.high) coverage += chance;
      chance *= truth / (1 - truth) * (trials - successes) / (successes + 1);
    }
    EXPECT_GE(coverage, 0.95) << truth;
  }
  EXPECT_NEAR(binomial_interval(0, trials).high, 1 - std::pow(0.025, 1.0 / trials), 1e-12);
}

}  // namespace
}  // namespace hiss::results
