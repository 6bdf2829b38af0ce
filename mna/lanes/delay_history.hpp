// The past values that the delayed terms of a block read.
#pragma once

#include <deque>
#include <vector>

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::mna {

class DelayHistory {
 public:
  DelayHistory() = default;
  explicit DelayHistory(const LaneCircuit& circuit);

  [[nodiscard]] bool is_needed() const { return !terms_.empty(); }

  /// Times must ascend. Before the first one, its values hold.
  void record(double time, const LaneVector& x);

  /// Adds the delayed terms of f, interpolated linearly.
  void add_terms(double time, LaneVector& current) const;

  void copy_lane(int from, LaneMask to);

 private:
  struct Term {
    Pair row, column;
    Lanes value, delay;
  };

  std::vector<Term> terms_;
  double longest_delay_ = 0;
  std::deque<double> times_;
  std::deque<LaneVector> columns_;  ///< of each term, at each time
};

/// No step may be longer than this. It is infinite without delays.
double shortest_delay(const Equations& equations);

}  // namespace hiss::mna
