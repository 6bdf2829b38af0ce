// An analysis that turns each path into the same list of numbers, and averages each over the paths.
// Paths are independent, so the scatter between them gives honest intervals however correlated the
// samples within one path are.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "results/analyses/path_analysis.hpp"
#include "results/intervals.hpp"

namespace hiss::results {

/// The root of a mean square, with its interval.
inline Estimate root_mean(const SampleMoments& squares) {
  const Interval interval = squares.positive_mean_interval();
  return {std::sqrt(squares.mean()), Interval{std::sqrt(interval.low), std::sqrt(interval.high)}};
}

class AveragingAnalysis : public PathAnalysis {
 public:
  /// An empty observation is a path that is left out.
  void add(std::int64_t /*path*/, const Observation& observation) final {
    if (observation.empty()) ++left_out_;
    if (averages_.empty()) averages_.resize(observation.size());
    for (std::size_t k = 0; k < observation.size(); ++k) averages_[k].add(observation[k]);
  }

  [[nodiscard]] std::vector<double> state() const final {
    std::vector<double> state{static_cast<double>(left_out_)};
    for (const SampleMoments& average : averages_) average.save(state);
    return state;
  }

  void restore(std::span<const double> state) final {
    left_out_ = static_cast<std::int64_t>(take_number(state));
    averages_.clear();
    while (!state.empty()) averages_.emplace_back().restore(state);
  }

 protected:
  void forget_paths() {
    averages_.clear();
    left_out_ = 0;
  }

  [[nodiscard]] std::span<const SampleMoments> averages() const { return averages_; }
  [[nodiscard]] std::int64_t averaged_paths() const {
    return averages_.empty() ? 0 : averages_[0].count();
  }
  [[nodiscard]] std::int64_t left_out_paths() const { return left_out_; }

 private:
  std::vector<SampleMoments> averages_;
  std::int64_t left_out_ = 0;
};

}  // namespace hiss::results
