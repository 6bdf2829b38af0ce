// Gives each path's jump its own moment. A step in which a lane's law jumps is dropped; the block
// then closes in on that moment from before it, and crosses it in a step far shorter than the
// lanes' moments lie apart. So a switch passes on a jitter that is a millionth of a step.
#pragma once

#include <array>
#include <optional>

#include "solver/stepping/jumps.hpp"
#include "solver/stepping/schedule.hpp"

namespace hiss::solver {

class CrossingLocator {
 public:
  CrossingLocator(const mna::LaneCircuit& circuit, const Timing& timing,
                  const Jumps::Instant& start);

  [[nodiscard]] bool is_needed() const { return jumps_.size() > 0; }

  struct Verdict {
    enum { smooth, crossing, too_long } kind = smooth;
    double end = 0;  ///< of the step to try in its place
  };
  /// Of an attempt from the last accepted solution. The lanes `ignored` do not count.
  Verdict judge(const Jumps::Instant& from, const Jumps::Instant& to, numeric::LaneMask ignored);

  /// The end of the next step, if a ramp would arrive before `end`. Such a moment is known ahead,
  /// so an edge runs down a chain of gates without a step that fails.
  std::optional<double> foresee(double end, numeric::LaneMask ignored);

  /// Takes the attempt that was last judged.
  void accept();

  /// Newton's method fails in such short steps, so jumps before `time` go unlocated. False if
  /// that has been tried already.
  bool give_up_until(double time) {
    if (last_.time < blind_until_) return false;
    blind_until_ = time;
    return true;
  }

 private:
  [[nodiscard]] bool is_quick_return(std::size_t jump, int lane) const;
  /// When the argument reaches the level if it goes on as in the last step; infinite if never.
  [[nodiscard]] double extrapolated(std::size_t jump, int lane, double level) const;
  [[nodiscard]] double estimate(std::size_t jump, int lane) const;
  void fit_crossing_step(std::size_t jump, int lane, double to_side, double time);

  Jumps jumps_;
  Timing timing_;
  Jumps::Reading before_, last_, trial_;
  std::vector<std::size_t> ramps_;  ///< the jumps that end one
  double common_step_;              ///< the crossing step where the lanes agree
  LaneVector last_crossings_;       ///< their times
  std::vector<std::array<int, numeric::lane_count>>
      unrest_;                          ///< steps for which each still chatters
  std::vector<bool> is_restless_;       ///< whether any lane of a jump does
  std::vector<double> crossing_steps_;  ///< of each jump
  int retries_ = 0;                     ///< from the last accepted solution
  double blind_until_ = 0;
};

}  // namespace hiss::solver
