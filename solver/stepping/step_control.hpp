// How large a step's error is, against a tolerance that grows with each signal's swing.
//
// Errors are root mean squares over the paths of a block, as Winkler proposes. What the step's own
// noise explains is not counted, since no shorter step would remove it.
#pragma once

#include <span>
#include <vector>

#include "solver/stepping/stepper.hpp"

namespace hiss::solver {

struct Tolerances {
  double relative = 2e-4;  ///< of a signal's swing, for each step
  double voltage = 1e-7;   ///< V
  double current = 1e-12;  ///< A
};

/// After an error below this share of its tolerance, a step may grow as fast as it can.
inline constexpr double negligible_error = 0.05;

/// Each is 1 at its tolerance.
struct StepError {
  double truncation = 0;  ///< of the states
  /// The same of voltages that follow from the states. Such a one may jump, and then no shorter
  /// step helps.
  double following = 0;
  /// How far a voltage lands from its prediction. It finds edges where no charge moves, so that
  /// the results show them where they are.
  double misprediction = 0;
  int worst_unknown = 0;
};

class StepControl {
 public:
  StepControl() = default;
  /// `analysed` are the signals whose edges must be found, beside the deck's own nodes.
  StepControl(const mna::LaneCircuit& circuit, const Tolerances& tolerances,
              const LaneVector& start, std::span<const mna::Pair> analysed);

  /// Widens the swings by an accepted solution.
  void observe(const LaneVector& x);

  /// Of the attempt that has just converged.
  StepError judge(Stepper& stepper);

  /// Below this, Newton's first update shows that the error cannot be far past its tolerance.
  [[nodiscard]] double harmless_update() const;

 private:
  struct Watched {
    int unknown = 0;
    bool is_voltage = true;
    bool is_state = true;
    /// It is no state, and lies within a model. Noise may throw it from clamp to clamp at every
    /// step, and matters only by what it does to other nodes.
    bool is_hidden = false;
    double lowest = 0, highest = 0;
  };

  [[nodiscard]] StepError compare(bool is_noisy, bool allow_for_noise) const;

  Tolerances tolerances_;
  std::vector<Watched> watched_;
  double widest_voltage_ = 0, widest_current_ = 0;
  std::vector<double> truncation_, misprediction_, noise_;
};

}  // namespace hiss::solver
