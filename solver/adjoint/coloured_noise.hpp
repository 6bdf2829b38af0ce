// Flicker, telegraph and held noise as sums of terms whose correlation falls by one factor in each
// period, and the variance that they give to an adjoint run.
#pragma once

#include <span>
#include <vector>

#include "noise/process.hpp"
#include "solver/adjoint/adjoint_kernels.hpp"

namespace hiss::solver {

struct ColouredTerm {
  int process = 0;  ///< among the circuit's
  double variance = 0;
  double pole = 0;       ///< the factor for each period
  double period = 0;     ///< s
  double delay = 0;      ///< s; it is 0 until then
  bool is_held = false;  ///< its periods are the source's own, and not those of the noise grid

  /// Of its values at two times.
  [[nodiscard]] double correlation(double earlier, double later) const;
  /// Of the smooth process that has the same density at low frequencies.
  [[nodiscard]] double time_constant() const { return period * (1 + pole) / (2 * (1 - pole)); }

  bool operator==(const ColouredTerm&) const = default;
};

/// A step in which the gain is even, for a smooth first-order process. The step's length, and the
/// gap between it and the later one, are in time constants.
RelaxationStep smooth_relaxation(double variance, double length, double gap = 0);

/// In the order of the processes.
std::vector<ColouredTerm> coloured_terms(std::span<const noise::Process> processes,
                                         const noise::Band& band);

int white_process_count(std::span<const noise::Process> processes);

/// Gathers variances, step by step back in time. A gain is dJ by the value of a process.
class ColouredSums {
 public:
  ColouredSums(std::span<const noise::Process> processes, const noise::Band& band);

  [[nodiscard]] bool empty() const { return kinds_.empty(); }

  /// `step_of` says how a term goes through the step. Gains and variances are by process.
  template <class Function>
  void add(const numeric::LaneVector& gains, numeric::LaneVector& variances, Function step_of) {
    for (Kind& kind : kinds_) {
      const int count = static_cast<int>(kind.terms.size());
      for (int k = 0; k < count; ++k) kind.steps[k] = step_of(kind.terms[k]);
      for (std::size_t j = 0; j < kind.processes.size(); ++j) {
        const int process = kind.processes[j];
        kernels_.relax(count, kind.steps.data(), gains[process], &kind.later[j * count],
                       variances[process]);
      }
    }
  }

  /// A step in which a term has its value at `middle`, after one with that at `later_middle`.
  static RelaxationStep stepwise(const ColouredTerm& term, double middle, double later_middle);

  /// The latest time before `time` at which a held process changes; minus infinity if none does.
  [[nodiscard]] double change_before(double time) const;

 private:
  /// Processes with the same law.
  struct Kind {
    std::vector<ColouredTerm> terms;
    std::vector<int> processes;
    std::vector<RelaxationStep> steps;
    numeric::LaneVector later;  ///< by process and term
  };

  AdjointKernels kernels_ = numeric::kernels<AdjointKernels>();
  std::vector<Kind> kinds_;
};

}  // namespace hiss::solver
