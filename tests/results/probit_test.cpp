// The probit fit, on the decisions of an ideal comparator with an offset and normal input noise.
#include "tests/results/analysis_run.hpp"

namespace hiss::results {
namespace {

std::string reason_for(const std::vector<std::int64_t>& successes) {
  const Series values = even_times(successes.size() - 1, 1);
  const ProbitOutcome outcome =
      fit_probit(values, successes, std::vector<std::int64_t>(values.size(), 100));
  return std::holds_alternative<std::string>(outcome) ? std::get<std::string>(outcome) : "";
}

TEST(Probit, ExactCountsOfAFallingCurveGiveItsOffsetAndSigma) {
  const Series values{0.9 - 2e-4, 0.9, 0.9 + 1e-4};
  const std::vector<std::int64_t> successes{977'250, 500'000, 158'655};
  const auto fit =
      std::get<ProbitFit>(fit_probit(values, successes, std::vector<std::int64_t>(3, 1'000'000)));
  EXPECT_NEAR(fit.offset, 0.9, 1e-9);
  EXPECT_NEAR(fit.sigma, 1e-4, 1e-9);
  EXPECT_FALSE(fit.rises);
}

TEST(Probit, IntervalsCoverTheTruthIn95PercentOfRuns) {
  constexpr int runs = 1000;
  constexpr double offset = 0.43e-3, sigma = 0.15e-3;
  NormalDraws normal(1);
  int offsets = 0, sigmas = 0;
  for (int run = 0; run < runs; ++run) {
    Decisions decisions{"high", "vin", even_times(10, 1e-4), {}, std::vector<std::int64_t>(11, 64)};
    for (const double input : decisions.values) {
      std::int64_t& successes = decisions.successes.emplace_back();
      for (int trial = 0; trial < 64; ++trial) successes += input + sigma * normal() > offset;
    }
    AnalysisReport report = reported_by([&](const Report& to) { report_probit(decisions, to); });
    offsets += covers(report.json["probit"]["high"]["offset_interval"], offset);
    sigmas += covers(report.json["probit"]["high"]["sigma_interval"], sigma);
  }
  expect_95_percent(offsets, runs);
  expect_95_percent(sigmas, runs);
}

TEST(Probit, DataWithoutAFitGivesTheReason) {
  EXPECT_THAT(reason_for({0, 0, 100, 100}), testing::HasSubstr("separated"));
  EXPECT_THAT(reason_for({100, 40, 0}), testing::HasSubstr("separated"));
  EXPECT_THAT(reason_for({0, 0, 0}), testing::HasSubstr("never"));
  EXPECT_THAT(reason_for({100, 100}), testing::HasSubstr("always"));
  EXPECT_THAT(reason_for({48, 52, 50}), testing::HasSubstr("does not clearly change"));
  EXPECT_THAT(reason_for({50}), testing::HasSubstr("two different values"));
  EXPECT_EQ(reason_for({0, 0, 0, 0, 0, 0, 1, 99, 100, 100}), "");
}

TEST(Probit, ACurveThatIsNotNormalIsWarnedOf) {
  const Decisions decisions{
      "high", "vin", {0, 1, 2, 3, 4}, {0, 500, 500, 500, 1000}, std::vector<std::int64_t>(5, 1000)};
  const AnalysisReport report =
      reported_by([&](const Report& to) { report_probit(decisions, to); });
  EXPECT_THAT(report.warnings, testing::ElementsAre(testing::HasSubstr("doubtful")));
}

}  // namespace
}  // namespace hiss::results
