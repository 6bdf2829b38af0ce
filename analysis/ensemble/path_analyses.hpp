// The measurements, jitter and spectra that a run was asked for, fed from the records of its
// blocks.
#pragma once

#include <memory>
#include <vector>

#include "analysis/resolution/guide.hpp"
#include "results/analyses/analyses.hpp"

namespace hiss::analysis {

results::SpectrumRequest spectrum_request(const Problem& problem, const Probe& probe);

class PathAnalyses {
 public:
  /// For each lane, what each analysis keeps of it; nothing for a lane that does not count.
  using Observations = std::vector<std::vector<results::Observation>>;

  PathAnalyses(const Problem& problem, const Guide& guide);

  [[nodiscard]] bool empty() const { return analyses_.empty(); }

  void begin(const Course& course, const BlockRecord& nominal, const Guide& guide);
  /// Runs on any thread.
  [[nodiscard]] Observations observe(const BlockRecord& record, LaneMask lanes) const;
  void add(std::int64_t block, const Observations& observations);
  void report(const results::Report& report) const;

  [[nodiscard]] std::vector<std::vector<double>> state() const;
  void restore(const std::vector<std::vector<double>>& state);

 private:
  using Visitor = std::function<void(std::size_t analysis, const results::PathView&)>;

  /// Gives each analysis its view of one lane.
  void visit(const BlockRecord& record, int lane, const Visitor& visitor) const;

  const Problem& problem_;
  std::vector<std::unique_ptr<results::PathAnalysis>> analyses_;
  std::vector<std::vector<std::size_t>> columns_;  ///< of each analysis, among the analysed signals
  std::size_t first_clock_ = 0;                    ///< among the analyses
  std::vector<double> times_;
};

}  // namespace hiss::analysis
