// What transmission lines hand back in an adjoint run: the adjoint of a line's row at one time is a
// weight on the other port one delay earlier.
#pragma once

#include <deque>

#include "solver/adjoint/stimulus.hpp"

namespace hiss::solver {

class LineMemory {
 public:
  explicit LineMemory(const mna::Equations& equations);

  [[nodiscard]] bool empty() const { return lines_.empty(); }

  /// Times must fall.
  void record(double time, const LaneVector& plain_adjoint);
  void add_weights(double time, LaneVector& side) const;

  /// The longest step back from `time`, up to `step`, that passes over no detail of what comes
  /// back.
  [[nodiscard]] double longest_step(double time, double step) const;

 private:
  struct Entry {
    double time = 0;
    LaneVector rows;  ///< of each line
  };
  /// The first entry that is not later than `time`.
  [[nodiscard]] std::deque<Entry>::const_iterator entry_at(double time) const;

  std::vector<mna::Coupling> lines_;
  double longest_delay_ = 0;
  std::deque<Entry> entries_;
};

}  // namespace hiss::solver
