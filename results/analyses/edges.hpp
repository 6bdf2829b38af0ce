// The rising edges of a clock.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "results/result.hpp"

namespace hiss::results {

/// An edge runs from below `low` to above `high`.
struct EdgeLevels {
  double low = 0, threshold = 0, high = 0;
};

/// Follows a signal step by step. If noise makes an edge cross the threshold several times, its
/// time is midway between the first and the last, which is neither early nor late.
class EdgeFinder {
 public:
  explicit EdgeFinder(const EdgeLevels& levels) : levels_(levels) {}

  void add(double time, double value);
  [[nodiscard]] const Series& edges() const { return edges_; }

 private:
  EdgeLevels levels_;
  double time_ = 0, value_ = NAN;
  bool is_armed_ = false;
  double first_ = NAN, last_ = NAN;
  Series edges_;
};

Series rising_edges(std::span<const double> time, std::span<const double> values,
                    const EdgeLevels& levels);

/// The edges of a run that paths are held against.
struct Clock {
  EdgeLevels levels;
  Series edges;
  std::string obstacle;  ///< why they do not serve, if so

  [[nodiscard]] double period() const {
    return (edges.back() - edges.front()) / (edges.size() - 1);
  }
};

/// 1, 2, 3 and on, about ten to a decade, up to half the edges.
std::vector<std::size_t> cycle_counts(const Clock& clock);

/// Edges before `from` do not count. By default the threshold is the middle of the swing.
Clock clock_of(std::span<const double> time, std::span<const double> values, double from,
               std::optional<double> threshold = {});

}  // namespace hiss::results
