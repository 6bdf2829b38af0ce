// The places where a circuit's laws jump: ideal switches, and comparisons, signs and roundings in
// expressions. Each has an argument that moves smoothly, and a side that changes when the argument
// crosses a level.
#pragma once

#include <vector>

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::solver {

using numeric::LaneVector;

class Jumps {
 public:
  /// The circuit must outlive it.
  explicit Jumps(const mna::LaneCircuit& circuit);

  [[nodiscard]] std::size_t size() const { return switches_.size() + stairs_.size(); }

  /// The time of a jump's ramp, if it is the end of one, and else 0.
  [[nodiscard]] double ramp_time(std::size_t jump) const {
    return jump < switches_.size() ? switches_[jump].trigger.ramp_time : 0;
  }

  /// Of each jump, at one solution.
  struct Reading {
    double time = 0;
    LaneVector arguments, sides;
  };
  void read(double time, const LaneVector& x, Reading& reading);

  /// The level that the argument passes on its way from one side to the other.
  [[nodiscard]] double level(std::size_t jump, int lane, double from_side, double to_side) const;

  struct Instant {
    double time;
    const LaneVector& x;
  };
  /// Whether the law's value jumps where the side changes. That of a table only bends there.
  [[nodiscard]] bool is_real(std::size_t jump, int lane, const Instant& from,
                             const Instant& to) const;

  struct Slope {
    mna::Pair unknowns;
    double value = 0;
  };
  /// Of the argument, in lane 0.
  [[nodiscard]] std::vector<Slope> slopes(std::size_t jump, const Instant& at) const;

 private:
  struct Switch {
    mna::Trigger trigger;
    numeric::Lanes closes, opens;
  };
  struct Stair {
    std::size_t behaviour = 0;
    mna::Instruction instruction;
    int result = 0;  ///< its register
  };

  const mna::LaneCircuit& circuit_;
  std::vector<Switch> switches_;
  std::vector<Stair> stairs_;
  LaneVector registers_, intensities_;
};

}  // namespace hiss::solver
