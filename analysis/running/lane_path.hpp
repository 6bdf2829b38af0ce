// The analysed signals of one lane of a block, as a path.
#pragma once

#include "analysis/setup/problem.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

class LanePath {
 public:
  enum class Times {
    shared,   ///< those of the schedule, which all paths have
    and_own,  ///< and those of the block's own steps, as around a jump
  };

  /// `times` are the analysed times of the course.
  LanePath(const Problem& problem, std::span<const double> times, const BlockRecord& record,
           int lane, Times which = Times::and_own);

  /// With all analysed signals. It is valid while this lives.
  [[nodiscard]] results::PathView view() const;

 private:
  std::span<const double> shared_times_;
  std::vector<double> merged_times_;
  std::vector<std::vector<double>> columns_;
};

/// Of a path with all analysed signals.
std::vector<double> measures_on(const Problem& problem, const results::PathView& path);

/// Of a lane that has reached the stop time: each probe there, and then each measure.
std::vector<double> final_numbers(const Problem& problem, std::span<const double> times,
                                  const BlockRecord& record, int lane);

}  // namespace hiss::analysis
