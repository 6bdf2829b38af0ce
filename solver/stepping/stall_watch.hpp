// Tells when a block gets nowhere, and which of its lanes are to blame.
//
// Attempts are counted in windows. A window is too slow if, at its pace, the rest of the run would
// cost far more than was planned. Two such windows in a row are a stall if a tenth of their
// attempts are in trouble; without trouble it takes many more, since a fast stretch may be short.
#pragma once

#include <array>
#include <optional>

#include "solver/stepping/schedule.hpp"
#include "solver/stepping/stepper.hpp"

namespace hiss::solver {

/// The most steps of one run.
inline constexpr std::int64_t step_limit = 50'000'000;

struct Stall {
  enum class Cause {
    speed,    ///< the steps are sound, but too short for so long a run
    jumps,    ///< the solution jumps back and forth
    newton,   ///< Newton's method keeps failing
    runaway,  ///< a charge or a flux grows without bound in a finite time
  };
  Cause cause = Cause::speed;
  LaneMask lanes = 0;
  int unknown = 0;
  double mean_step = 0;
};

class StallWatch {
 public:
  StallWatch(const mna::LaneCircuit& circuit, const Timing& timing, double start)
      : circuit_(circuit), timing_(timing), window_{.start = start} {}

  struct Attempt {
    double step = 0;
    NewtonReport report;
    bool jumps = false;       ///< over an edge, or a switch's crossing
    int hardest_unknown = 0;  ///< whose error sets the step, if that was judged
  };

  /// Call it before the step is accepted.
  std::optional<Stall> judge(const Stepper& stepper, const Attempt& attempt);

 private:
  struct Window {
    double start = 0;
    int attempts = 0, failures = 0, jumps = 0;
    double iterations = 0;
    std::array<int, numeric::lane_count> blame{};
    int failing_unknown = 0, jumping_unknown = 0, hardest_unknown = 0;
  };

  void count(const Stepper& stepper, const Attempt& attempt);
  std::optional<Stall> close_window(double time);
  std::optional<Stall> find_runaway(const LaneVector& x, double step);

  const mna::LaneCircuit& circuit_;
  Timing timing_;
  Window window_;
  int slow_windows_ = 0;
  /// Ever shorter steps, in a row.
  struct Descent {
    int steps = 0;
    double first_step = 0, last_step = 0;
    Lanes size_before{};  ///< of the largest state
  } descent_;
};

}  // namespace hiss::solver
