// The continuous adjoint over one period of a path whose slopes repeat. Its steps stay the same
// from pass to pass, so a pass is one linear map of the adjoint at the period's end.
#pragma once

#include <optional>

#include "solver/adjoint/slope_track.hpp"
#include "solver/adjoint/stimulus.hpp"

namespace hiss::solver {

struct Cycle {
  double start = 0, end = 0;

  [[nodiscard]] double period() const { return end - start; }
};

/// The gains in one step: of each process, and then of the input.
struct GainStep {
  enum class Kind {
    smooth,
    settling,  ///< an instant, in which white noise adds nothing
    impulse,   ///< the gains are integrals, and both stages have the same
  };
  Kind kind = Kind::smooth;
  double end = 0, length = 0;
  const LaneVector &first, &second;  ///< at the stages
};

class CycleAdjoint {
 public:
  /// Functionals may have samples at the `instants` only, and windows over the whole cycle only.
  /// The input is a drive that is not tied, or null.
  CycleAdjoint(const AdjointTask& task, Cycle cycle, std::span<const double> instants,
               const mna::Drive* input);

  struct Pass {
    /// Lanes 2k and 2k + 1 are the real and the imaginary part of one.
    std::span<const Functional> functionals;
    double longest_step = INFINITY;
    std::function<void(const GainStep&)> listener;
  };

  /// Takes the adjoint from the cycle's end to its start. False if the equations are singular.
  bool go_back(LaneVector& adjoint, const Pass& pass);
  /// Splits the steps that are too long for such a pass. False if too many are.
  bool refine(const LaneVector& at_end, std::span<const Functional> functionals);

  [[nodiscard]] std::size_t step_count() const { return legs_.size(); }
  /// Steps taken in all passes.
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] const Slopes& slopes_at_end();

 private:
  /// A step back from `end`, or an event: the samples down to its start, and perhaps a jump.
  struct Leg {
    double end = 0, length = 0;
    std::size_t step = 0;  ///< of the trajectory
    bool is_event = false;
    const Trajectory::Crossing* crossing = nullptr;
  };
  /// The sizes that a pass has met, for each pair of lanes.
  struct Sizes {
    Lanes peak_energy{}, variance{};
  };

  bool run(const Pass& pass, bool refines);
  bool take_event(const Leg& leg, Stimulus& stimulus, const Pass& pass);
  bool settle(const Leg& leg, const Stimulus& stimulus, const Pass& pass);
  bool try_step(const Leg& leg, const Stimulus& stimulus);
  void accept(const Leg& leg, GainStep::Kind kind, const Pass& pass);
  bool take_refined(const Leg& whole, const Stimulus& stimulus, std::vector<Leg>& taken);
  bool solve_stage(const Leg& leg, double share, const Stimulus& stimulus, const LaneVector& known,
                   LaneVector& adjoint, LaneVector& gains);
  void gains_of(const LaneVector& adjoint, LaneVector& gains);
  [[nodiscard]] Lanes energy_of(const LaneVector& adjoint);
  [[nodiscard]] Lanes power_of(const LaneVector& gains) const;
  [[nodiscard]] bool is_too_long(const Leg& leg);

  const AdjointTask& task_;
  const Tangent& tangent_;
  const Trajectory& path_;
  Cycle cycle_;
  const mna::Drive* input_;
  int white_count_;
  SlopeTrack track_;
  Tangent::Solver solver_;
  std::vector<Leg> legs_;  ///< the latest first
  std::size_t most_legs_ = 0;
  double work_ = 0;

  Sizes sizes_;
  const Slopes* slopes_ = nullptr;  ///< of the last stage
  std::vector<double> amplitudes_;
  LaneVector adjoint_, first_, second_, known_, side_, plain_;
  LaneVector gains_, first_gains_, second_gains_, gain_miss_;
};

}  // namespace hiss::solver
