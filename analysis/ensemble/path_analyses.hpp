// The measurements, jitter and spectra that a run was asked for, fed from the records of its
// blocks.
#pragma once

#include <memory>
#include <vector>

#include "analysis/setup/problem.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

class PathAnalyses {
 public:
  /// For each lane, what each analysis keeps of it; nothing for a lane that does not count.
  using Observations = std::vector<std::vector<results::Observation>>;

  explicit PathAnalyses(const Problem& problem);

  [[nodiscard]] bool empty() const { return analyses_.empty(); }

  void begin(const Course& course, const BlockRecord& nominal);
  /// Runs on any thread.
  [[nodiscard]] Observations observe(const BlockRecord& record, LaneMask lanes) const;
  void add(std::int64_t block, const Observations& observations);
  void report(const results::Report& report) const;

  [[nodiscard]] std::vector<std::vector<double>> state() const;
  void restore(const std::vector<std::vector<double>>& state);

 private:
  using Columns = std::vector<std::vector<double>>;

  [[nodiscard]] Columns columns_of(const BlockRecord& record, int lane) const;
  [[nodiscard]] results::PathView view_for(std::size_t analysis, const Columns& columns) const;

  const Problem& problem_;
  std::vector<std::unique_ptr<results::PathAnalysis>> analyses_;
  std::vector<std::vector<std::size_t>> columns_;  ///< of each analysis, among the analysed signals
  std::vector<double> times_;
};

}  // namespace hiss::analysis
