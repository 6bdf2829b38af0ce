// The noise density of an output against frequency, in a circuit that has settled to a point or to
// a cycle.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "analysis/resolution/adjoint_runs.hpp"
#include "solver/adjoint/cycle_adjoint.hpp"

namespace hiss::analysis {

using solver::Cycle;

/// There is no density. The text is the reason.
struct NoDensity : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One-sided.
struct Density {
  struct Parts {
    std::vector<double> by_process;
    double total = 0;
  };
  double frequency = 0;
  Parts whole;            ///< with flicker noise that rises down to the lowest frequency
  Parts of_run;           ///< with flicker noise that ends where that of sampled paths does
  double input_gain = 0;  ///< in power
  double held_doubt = 0;  ///< see solver::CycleSums
};

/// The flicker noise of a run ends at about one over its length, and a curve goes far below that.
class FlickerTail {
 public:
  FlickerTail(const Problem& problem, double lowest_frequency);

  /// Of a process as the run has it, but without the grid's limit.
  [[nodiscard]] double of_run(int process, double frequency) const;
  /// What the true law has more. It is 0 if the user has said where flicker noise ends.
  [[nodiscard]] double excess(int process, double frequency) const;

 private:
  const Problem& problem_;
  double lowest_frequency_;
  std::vector<std::vector<solver::ColouredTerm>> terms_;  ///< by process
};

/// Sums up both sets of parts.
void add_up(Density& density);

class Response {
 public:
  virtual ~Response() = default;

  /// The frequencies must ascend. Throws NoDensity.
  [[nodiscard]] virtual std::vector<Density> at(std::span<const double> frequencies) = 0;
  /// Frequencies near which the density may have narrow features.
  [[nodiscard]] virtual std::vector<double> landmarks(results::Interval /*range*/,
                                                      results::Interval /*band*/) const {
    return {};
  }
  /// Spent so far; see work.hpp.
  [[nodiscard]] virtual double work() const = 0;

  /// Hz; the input's frequency, less the output's.
  [[nodiscard]] virtual double input_shift() const { return 0; }
  /// The least share by which some disturbance changes in a period.
  [[nodiscard]] virtual double least_loss() const { return 1; }
  /// Of a free oscillator: what the error of its steps may make of the amplitude of its phase
  /// noise.
  [[nodiscard]] virtual std::optional<double> phase_error() const { return std::nullopt; }
};

/// What all responses of a run have in common.
struct ResponseSetting {
  const Problem& problem;
  const solver::Tangent& tangent;
  const Guide& guide;
  solver::Interrupt interrupt;

  [[nodiscard]] const solver::Trajectory& path() const { return *guide.trajectory; }
};

/// A signal, or a sequence of its samples.
struct Output {
  mna::Pair signal;
  /// Evenly spaced, within the cycle; none for the waveform itself.
  std::vector<solver::Functional::Sample> samples;
  double lowest_frequency = 0;
  bool is_free = false;               ///< no source sets the phase of the cycle
  const mna::Drive* input = nullptr;  ///< if its gain is wanted
};

/// With the slopes and the noise that the path has at that time.
std::unique_ptr<Response> resting_response(const ResponseSetting& setting, const Output& output,
                                           double time);

/// Throws NoDensity.
std::unique_ptr<Response> cyclic_response(const ResponseSetting& setting, const Output& output,
                                          Cycle cycle);

}  // namespace hiss::analysis
