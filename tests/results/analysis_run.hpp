// Runs a path analysis on synthetic paths of one signal, as the solver would on simulated ones.
#pragma once

#include <cmath>
#include <functional>
#include <random>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "api/summary/summary.hpp"
#include "results/analyses/analyses.hpp"

namespace hiss::results {

struct AnalysisReport {
  nlohmann::ordered_json json;
  std::vector<Table> tables;
  std::vector<std::string> warnings;
};

inline AnalysisReport reported_by(const std::function<void(const Report&)>& add) {
  Findings findings;
  Result result;
  std::vector<std::string> warnings;
  add({findings, result.tables, warnings});
  result.findings = findings;
  return {summary::json_of(result), result.tables, warnings};
}

/// A seeded source of standard normal numbers.
class NormalDraws {
 public:
  explicit NormalDraws(unsigned seed) : engine_(seed) {}
  double operator()() { return normal_(engine_); }

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

inline Series even_times(std::size_t steps, double step) {
  Series time(steps + 1);
  for (std::size_t k = 0; k <= steps; ++k) time[k] = k * step;
  return time;
}

inline AnalysisReport report_of(const PathAnalysis& analysis) {
  return reported_by([&](const Report& report) { analysis.report(report); });
}

inline AnalysisReport analyse(const std::unique_ptr<PathAnalysis>& analysis, const Series& time,
                              const Series& nominal, int paths,
                              const std::function<Series()>& draw) {
  analysis->begin({time, {nominal}});
  for (int path = 0; path < paths; ++path) {
    const Series values = draw();
    analysis->add(path, analysis->observe({time, {values}}));
  }
  return report_of(*analysis);
}

inline bool covers(const nlohmann::ordered_json& interval, double truth) {
  return interval.at(0).get<double>() <= truth && truth <= interval.at(1).get<double>();
}

/// Within four standard errors of a binomial count.
inline void expect_95_percent(int covered, int trials) {
  EXPECT_NEAR(1.0 * covered / trials, 0.95, 4 * std::sqrt(0.95 * 0.05 / trials));
}

/// Saves an analysis after three paths, and expects another that takes over to end up the same.
inline void expect_checkpoint_is_exact(const std::function<std::unique_ptr<PathAnalysis>()>& make,
                                       const Series& time, const Series& nominal,
                                       const std::function<Series()>& draw) {
  const std::unique_ptr<PathAnalysis> first = make();
  const std::unique_ptr<PathAnalysis> second = make();
  analyse(first, time, nominal, 3, draw);
  second->begin({time, {nominal}});
  second->restore(first->state());
  const Series values = draw();
  for (PathAnalysis* analysis : {first.get(), second.get()})
    analysis->add(3, analysis->observe({time, {values}}));
  EXPECT_EQ(report_of(*second).json.dump(), report_of(*first).json.dump());
  EXPECT_THAT(report_of(*second).json.dump(), testing::HasSubstr("\"paths\":4"));
}

}  // namespace hiss::results
