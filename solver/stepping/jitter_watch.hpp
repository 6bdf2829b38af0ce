// An ideal switch, or a law with a jump, acts at the end of a step. If noise moves the moment of
// its crossing by less than that step, all paths switch together, and the jitter is lost:
//
//   jitter = step * (sigma of the margin across the lanes) / (how far the margin moves in the
//   step).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::solver {

struct LostJitter {
  int element = 0;
  double time = 0, jitter = 0, step = 0;  ///< s
};

class JitterWatch {
 public:
  /// The circuit must outlive it.
  explicit JitterWatch(const mna::LaneCircuit& circuit);

  struct Instant {
    double time;
    const numeric::LaneVector& x;
  };
  /// Looks at the crossings that lane 0 makes in one step.
  void observe(const Instant& from, const Instant& to);

  /// The largest so far.
  [[nodiscard]] const std::optional<LostJitter>& lost() const { return lost_; }

 private:
  void observe_law(std::size_t number, const Instant& from, const Instant& to);
  void judge(int element, double margin_before, const numeric::Lanes& margins, const Instant& from,
             const Instant& to);

  const mna::LaneCircuit& circuit_;
  std::vector<std::size_t> laws_;  ///< the behaviours that may jump
  std::optional<LostJitter> lost_;
};

}  // namespace hiss::solver
