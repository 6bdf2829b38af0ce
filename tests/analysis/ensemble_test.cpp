// What makes a run repeatable, and what becomes of paths that fail.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "numeric/instruction_set.hpp"
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

Simulated latch(Options options) {
  options.kept_paths = 40;
  options.paths = options.paths.value_or(40);
  return simulate_example("comparator.cir", options);
}

TEST(Ensemble, ThreadsChangeNoBit) {
  const results::SignalResult one = latch({.threads = 1}).result.signals.at(0);
  const results::SignalResult three = latch({.threads = 3}).result.signals.at(0);
  EXPECT_TRUE(one.mean == three.mean && one.sigma == three.sigma &&
              one.quantiles == three.quantiles && one.paths == three.paths);
}

TEST(Ensemble, APathDependsOnNeitherTheCountNorTheProbesNorTheFirstPath) {
  const std::vector<results::Series> paths = latch({}).result.signals.at(0).paths;
  EXPECT_TRUE(latch({.paths = 19}).result.signals.at(0).paths.at(18) == paths[18]);
  EXPECT_TRUE(latch({.paths = 2, .first_path = 31}).result.signals.at(0).paths ==
              std::vector({paths[31], paths[32]}));
  const Simulated more = latch({.probes = {"i(vdd)", "i(vclk)", "v(outp,outn)"}});
  EXPECT_TRUE(more.signal("v(outp,outn)").paths == paths);
}

TEST(Ensemble, AThinnedResultHoldsRowsOfTheWholeOne) {
  const Simulated whole = latch({});
  const Simulated thin = latch({.memory_budget = 300'000});
  ASSERT_GT(thin.facts().stride, 1U);
  EXPECT_THAT(thin.messages, testing::HasSubstr("memory"));
  for (std::size_t row = 0; row + 1 < thin.result.time.size(); ++row) {
    ASSERT_EQ(thin.result.signals[0].paths[3][row],
              whole.result.signals[0].paths[3][row * thin.facts().stride]);
  }
  EXPECT_EQ(thin.result.signals[0].sigma.back(), whole.result.signals[0].sigma.back());
  EXPECT_EQ(thin.json()["measures"], whole.json()["measures"]);
}

TEST(Ensemble, InstructionSetsAgreeToRounding) {
  for (const char* example : {"amplifier.cir", "sampler.cir", "transimpedance.cir"}) {
    std::vector<results::SignalResult> signals;
    for (const numeric::InstructionSet set : numeric::supported_sets()) {
      numeric::use_set(set);
      signals.push_back(simulate_example(example, {.paths = 16}).result.signals.at(0));
    }
    for (const results::SignalResult& signal : signals) {
      ASSERT_EQ(signal.nominal.size(), signals[0].nominal.size());
      EXPECT_THAT(signal.paths[7],
                  testing::Pointwise(testing::DoubleNear(1e-8), signals[0].paths[7]))
          << example;
    }
  }
}

TEST(Ensemble, StatisticsAreThoseOfThePaths) {
  const Simulated run =
      simulate_example("ktc.cir", {.paths = 37, .kept_paths = 37, .quantile_levels = {0.5}});
  const results::SignalResult& signal = run.signal("v(out)");
  std::vector<double> values;
  double mean = 0;
  for (const results::Series& path : signal.paths) mean += values.emplace_back(path[500] - 1) / 37;
  double variance = 0;
  for (const double value : values) variance += (value - mean) * (value - mean) / 36;
  std::ranges::sort(values);
  EXPECT_NEAR(signal.mean[500] - 1, mean, 1e-15);
  EXPECT_NEAR(signal.sigma[500], std::sqrt(variance), 1e-15);
  EXPECT_NEAR(signal.quantiles[0][500] - 1, values[18], 1e-10);
}

TEST(Ensemble, SigmasIntervalCoversTheTruthInNineteenOfTwentySeeds) {
  constexpr int seeds = 400;
  const double truth = std::sqrt(room_kt / 1e-12);
  int covered = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Simulated run =
        simulate_text("r1 a 0 1k\nc1 a 0 1p\n.tran 0.1n 8n\n",
                      {.paths = 64, .seed = seed, .step = 1e-10, .fmax = 5e9, .threads = 1});
    const results::Interval interval =
        run.findings().signals.at(0).sigma->interval.value_or(results::Interval{});
    covered += interval.low < truth && truth < interval.high ? 1 : 0;
  }
  EXPECT_NEAR(covered, 0.95 * seeds, 3 * std::sqrt(0.95 * 0.05 * seeds));
}

TEST(Ensemble, PrecisionStopsAtThePathCountThatItNeeds) {
  // The product of two sines of noise has no linear part to help, and a kurtosis of 9/4.
  const Simulated run = simulate_text(
      "ba 0 a i=white_noise(200)\nca a 0 1 ic=0\nbb 0 b i=white_noise(200)\ncb b 0 1 ic=0\n"
      "b1 out 0 v=sin(v(a))*sin(v(b))\n.save v(out)\n.tran 10m 1 uic\n",
      {.precision = 0.03, .step = 0.01, .fmax = 50});
  const results::SignalFinding& signal = run.findings().signals.at(0);
  EXPECT_LE(signal.sigma->interval.value_or(results::Interval{0, 1}).high,
            1.03 * signal.sigma->value);
  EXPECT_NEAR(run.facts().paths, std::pow(1.96 / 0.03, 2) / 2, 400);
}

TEST(Ensemble, EachBlockLandsOnTheCornersOfItsOwnSources) {
  // The charge of a pulse does not depend on when it comes.
  const Simulated run = simulate_text(
      "i1 0 a pulse(0 1m {unif(100u,0.5)} 1n 1n 0.3u)\nc1 a 0 1n ic=0\n.tran 1u 1m uic\n",
      {.paths = 64, .variation = Variation::sampling});
  EXPECT_NEAR(run.signal("v(a)").mean.back(), 0.301, 1e-3);
  EXPECT_LT(run.signal("v(a)").sigma.back(), 1e-3);
  EXPECT_THAT(run.messages, testing::HasSubstr("corners of this source move"));
}

TEST(Ensemble, PathsThatFailAreCountedAndNamedAndTheOthersGoOn) {
  // y^2 + y = x has no solution once the Brownian motion x has fallen below -1/4.
  const std::string deck =
      "cx x 0 1 ic=0\nbx 0 x i=0.2*white_noise(2)\nby y 0 i=v(y)*v(y)+v(y)-v(x)\n.tran 1m 1 uic\n";
  const Simulated run = attempt_text(deck, {.paths = 96, .probes = {"v(x)"}});
  const Simulated free =
      attempt_text("cx x 0 1 ic=0\nbx 0 x i=0.2*white_noise(2)\n.tran 1m 1 uic\n",
                   {.paths = 96, .kept_paths = 96});
  std::vector<std::int64_t> expected;
  for (std::int64_t path = 0; path < 96; ++path) {
    if (std::ranges::min(free.signal("v(x)").paths[path]) < -0.25) expected.push_back(path);
  }
  std::vector<std::int64_t> failed;
  for (const auto& failure : run.facts().failures) {
    failed.push_back(failure.path);
    EXPECT_EQ(failure.node, "v(y)");
    EXPECT_NEAR(free.at(free.signal("v(x)").paths[failure.path], failure.time), -0.25, 2e-3);
  }
  ASSERT_GT(expected.size(), 5U);
  EXPECT_THAT(failed, testing::UnorderedElementsAreArray(expected));
  EXPECT_EQ(run.status, Status::failed);
  EXPECT_THAT(run.messages,
              testing::HasSubstr(std::to_string(expected.size()) + " of 96 paths failed"));
  EXPECT_GT(run.signal("v(x)").mean.back(), 0);
}

}  // namespace
}  // namespace hiss::analysis
