// One time step of a block, by the formula in method.hpp: predict, solve, and then accept or drop.
#pragma once

#include <array>
#include <optional>

#include "mna/lanes/delay_history.hpp"
#include "solver/newton/engine.hpp"
#include "solver/newton/frozen_system.hpp"
#include "solver/newton/slope_reuse.hpp"
#include "solver/stepping/method.hpp"
#include "solver/stepping/predictor_kernels.hpp"

namespace hiss::solver {

/// All that the next step depends on. Index 0 is the last step, 1 the one before it.
struct History {
  History() = default;
  /// The circuit is taken to have been at rest at `start`, for steps of `step`.
  History(const mna::LaneCircuit& circuit, Point start, double step);

  void copy_lane(int from, LaneMask to);

  double time = 0;
  Point point;
  std::array<double, 2> steps{};
  std::array<LaneVector, 2> moves;           ///< of x
  std::array<LaneVector, 2> charge_changes;  ///< of q
  LaneVector white;                          ///< G dB / h
  /// The last step solved charge_rate + filtered_white + f = 0: the formula's dq/dt, and the white
  /// noise as the formula weighs it. They are kept only where something needs them.
  LaneVector charge_rate, filtered_white;
  mna::DelayHistory delays;
  std::vector<Prediction> predictions;  ///< for each unknown
  int steps_since_choice = 0;           ///< of those
  /// How far the last step's noise has moved the solution; empty unless it needed the stand-ins.
  LaneVector noise_shift;
  bool has_crossed = false;  ///< the last step went over a located jump
};

struct StepRequest {
  double end = 0;
  bool restart = false;   ///< take an Euler step, because the solution has a corner behind it
  bool is_retry = false;  ///< the pilot has rejected an attempt at this step
  const Lanes* processes = nullptr;  ///< their means over the step; null without noise
  double band_factor = 1;            ///< for direct signals; see noise::NoisePath
};

struct StepperSettings {
  Method method = Method::bdf2;
  double typical_step = 0;
  double newton_floor = 1e-12;
  bool gives_direct_signals = false;
};

class Stepper final : private NonlinearSystem {
 public:
  Stepper(Engine& engine, const StepperSettings& settings, History history);

  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] double time() const { return history_.time; }

  /// Solves for the end of the step, and leaves the history as it is.
  NewtonReport attempt(const StepRequest& request);
  /// After a failed attempt: looks for a solution on another branch.
  bool attempt_jump();
  /// A step across an edge or a jump says nothing of where the next ones go.
  enum class Passage { smooth, edge, jump };
  void accept(Passage passage);

  [[nodiscard]] bool is_noisy() const { return processes_ != nullptr; }

  /// These three describe the attempt that has converged.
  [[nodiscard]] const Point& trial() const { return trial_; }
  [[nodiscard]] const Formula& formula() const { return formula_; }
  enum class Measure {
    truncation,     ///< the local error of x; a mode that the step damps does not count
    misprediction,  ///< x less its prediction
    noise,          ///< how far this step's noise moved x
  };
  /// The root mean square over the lanes, for each unknown. In a group of nodes whose capacitances
  /// do not reach ground, the others are measured from the first.
  void measure(Measure what, std::vector<double>& sizes);

  /// The solution as it would be if the constraints saw the last step's white noise as it is. BDF2
  /// and the trapezoidal rule show them a filtered copy, which is right for the states only.
  [[nodiscard]] const LaneVector& direct_solution() const {
    return frozen_ ? direct_ : history_.point.x;
  }

  /// Lanes that have failed go on as copies of a sound one.
  void abandon(LaneMask lanes, int leader) {
    history_.copy_lane(leader, lanes);
    engine_.newton.abandon(lanes, leader);
  }

 private:
  Trouble find_update(Point& point, const LaneVector& previous, Iteration iteration,
                      LaneVector& update) override;
  [[nodiscard]] Extrapolation extrapolation() const;
  void choose_predictions();
  NewtonReport solve_from_prediction();
  [[nodiscard]] bool shakes_loose_nodes();
  NewtonReport solve_with_stand_ins();
  void gather_known_terms();
  void inject_noise(const Point& predicted);
  [[nodiscard]] bool has_colour() const { return processes_ != nullptr && !coloured_.empty(); }
  void complete();
  void split_rate();
  void correct_direct_signals();

  Engine& engine_;
  const numeric::VectorKernels& vectors_;
  PredictorKernels predictor_ = numeric::kernels<PredictorKernels>();
  int size_;
  StepperSettings settings_;
  History history_;
  SlopeReuse slopes_;

  double end_ = 0, step_ = 0, band_factor_ = 1;
  Formula formula_;
  NewtonLimits limits_;
  const Lanes* processes_ = nullptr;
  bool has_injected_ = false;  ///< once for each attempt, however often Newton starts again
  bool is_quiet_ = false;      ///< the step is being solved without its noise
  std::vector<int> loose_nodes_;
  std::vector<numeric::Move> from_leaders_;  ///< to the other nodes of each floating group
  bool prediction_held_ = true;
  Point trial_;
  LaneVector move_, charge_change_, white_, coloured_, known_, scratch_, direct_, noise_shift_;
  std::vector<int> logic_unknowns_;
  std::optional<FrozenSystem> frozen_;
};

}  // namespace hiss::solver
