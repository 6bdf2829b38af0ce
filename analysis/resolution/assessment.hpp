// The systematic error of each number of a run: the variance that its grid and steps give, against
// the one with unlimited bandwidth and no damping.
#pragma once

#include <optional>
#include <vector>

#include "analysis/resolution/adjoint_runs.hpp"
#include "analysis/resolution/oscillation.hpp"
#include "analysis/resolution/targets.hpp"

namespace hiss::analysis {

/// What hiss brings an error below if it can, and warns of if it cannot.
inline constexpr double tolerated_error = 0.01;

enum class Cause {
  bandwidth,  ///< noise that is faster than the grid matters
  damping,    ///< the method damps a resonance
  steps,      ///< their truncation error acts on the paths
};

struct Judgement {
  Target target;
  double error = 0;  ///< of sigma, as a share of the true one
  Cause cause = Cause::bandwidth;
  double sampled = 0,
         truth = 0;           ///< variances, without white noise that stands in the signal itself
  double cold_shortfall = 0;  ///< what the noise before time 0 would add, as a share of the truth
  double direct = 0;          ///< the variance of that white noise
  std::vector<solver::Stretch> stretches;

  [[nodiscard]] double direct_share() const { return direct > 0 ? direct / (direct + sampled) : 0; }

  /// The share of the variance that is lost where the noise is averaged over `length_at(time)`.
  template <class Function>
  [[nodiscard]] double loss(Function length_at) const {
    double lost = 0;
    for (const auto& [start, end, variance, roughness] : stretches) {
      const double length = length_at((start + end) / 2);
      lost += std::min(roughness * length * length / 12, variance);
    }
    return lost / truth;
  }
  [[nodiscard]] double loss_on(const Timing& timing) const;
};

/// The judgement with the largest error, among those of a kind and index; null if there is none.
const Judgement* worst_of(std::span<const Judgement> judgements, Target::Kind kind,
                          std::size_t index);

struct Assessment {
  std::vector<Judgement> judgements;
  std::vector<Target> unjudged;  ///< for lack of time or memory
  std::optional<FreeOscillation> oscillation;
  SwingError swing;
  /// The guide sits on an unstable point that the noise would leave.
  bool is_unstable = false;
  bool hides_instability = false;  ///< it is unstable too, but the steps are too long to show it
};

/// The adjoint runs alone. `scatters` may be empty.
Assessment assess(const Problem& problem, LinearCircuit& circuit, const Guide& guide,
                  std::span<const Scatter> scatters, solver::Interrupt interrupt);

/// Adds it to the errors of all that it touches.
void add_numerical_jitter(const NumericalJitter& jitter, const Guide& guide,
                          Assessment& assessment);

}  // namespace hiss::analysis
