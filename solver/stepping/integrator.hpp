// Takes one block through time: as the pilot, which chooses the steps, or along the pilot's steps.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "noise/noise_path.hpp"
#include "solver/stepping/breakdown.hpp"
#include "solver/stepping/crossing_locator.hpp"
#include "solver/stepping/schedule.hpp"
#include "solver/stepping/stall_watch.hpp"
#include "solver/stepping/step_control.hpp"

namespace hiss::solver {

enum class Ending { finished, failed, interrupted, too_many_steps };

struct Jump {
  double time = 0;
  std::vector<std::string> elements;
};

/// How a block comes by its steps.
enum class Role {
  pilot,   ///< it chooses them, within the tolerance
  replay,  ///< it takes the pilot's, and splits one whose error is far past the tolerance
  fixed,   ///< it takes them as they are given, unless Newton's method fails
};

/// Once it is set, the run ends at its next step. It may be null.
using Interrupt = const std::atomic<bool>*;

struct IntegratorSettings {
  Role role = Role::replay;
  Timing timing;
  StepperSettings stepper;
  Interrupt interrupt = nullptr;
  bool looks_for_jumps = false;
  /// If so, the pilot's steps say less of this block's: it has corners and errors of its own.
  bool parameters_vary = false;
  double noise_stop = INFINITY;
};

class Integrator {
 public:
  /// Called after each step. One that is not `on_schedule` is a block's own.
  using Observer = std::function<void(const Stepper&, bool on_schedule)>;

  /// `noise` may be null.
  Integrator(Engine& engine, const IntegratorSettings& settings, History start,
             StepControl step_control, noise::NoisePath* noise);

  /// Goes on to `until`, and appends the steps that it takes.
  Ending choose_steps(double until, Schedule& schedule, const Observer& observe);

  /// Splits a step only where Newton's method fails or the error is far past its tolerance.
  Ending replay(std::span<const Step> schedule, const Observer& observe);

  [[nodiscard]] const Stepper& stepper() const { return stepper_; }
  [[nodiscard]] const StepControl& step_control() const { return step_control_; }
  /// A failed lane's values mean nothing from then on.
  [[nodiscard]] const std::vector<Failure>& failures() const { return failures_; }
  [[nodiscard]] const std::optional<Jump>& first_jump() const { return first_jump_; }

 private:
  /// How an attempt went, and the length to try next.
  struct Outcome {
    enum { accepted, retry, lost } verdict = accepted;
    double next_step = 0;
    bool is_edge = false;
    bool is_at_jump = false;  ///< a jump has set its length
    bool is_crossing = false;
    int hardest_unknown = 0;
  };

  /// Without its end.
  StepRequest request_until(double end);
  double next_end(double target, double step);
  std::optional<Outcome> locate_jumps(double end);
  void accept(const Outcome& outcome, double step);
  Outcome try_step(StepRequest request, bool is_known_edge);
  Outcome recover(const NewtonReport& report, double step);
  [[nodiscard]] Outcome judge(double step, double tolerance_factor);
  [[nodiscard]] bool is_cut_in_vain(double step, double error);
  Outcome lose(LaneMask lanes, double step, const std::function<Failure(int lane)>& explain);
  void look_for_jump(double step);
  [[nodiscard]] bool is_interrupted() const;

  Engine& engine_;
  IntegratorSettings settings_;
  Stepper stepper_;
  StepControl step_control_;
  noise::NoisePath* noise_;
  LaneMask failed_ = 0;
  std::vector<Failure> failures_;
  std::optional<Jump> first_jump_;
  int jump_searches_left_ = 0;
  CrossingLocator locator_;
  StallWatch stall_watch_;
  /// The last step that was too long for a voltage that follows from the states.
  struct Miss {
    double step = 0, error = 0;
    bool was_sound = true;  ///< the attempt before
    int steps_left = 0;     ///< that are taken for a jump
  } miss_;
  /// The end of the next attempt, while the block closes in on a jump.
  std::optional<double> approach_;
  /// A jump is followed by a step as short as its own, for a charge that has leapt; and then by one
  /// of Euler's, from which the steps grow again.
  enum class Phase { smooth, crossed, settled } phase_ = Phase::smooth;
};

}  // namespace hiss::solver
