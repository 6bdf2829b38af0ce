// Noise densities from the gains g(t) of one period T, for functionals that turn as exp(-j w t).
// The gains of all other periods follow from g(t - T) = exp(j w T) g(t), and the one-sided density
// is
//
//   S = (2 / T) times the integral of g(t) g*(s) R(t - s), over t in one period and over all s,
//
// with R a process's correlation. Coloured processes are sums of first-order ones, for which the
// sum over the periods is a geometric series.
#pragma once

#include <complex>

#include "solver/adjoint/coloured_noise.hpp"
#include "solver/adjoint/cycle_adjoint.hpp"

namespace hiss::solver {

class CycleSums {
 public:
  static constexpr std::size_t most_frequencies = numeric::lane_count / 2;

  /// Sideband k of the input lies k / T above the output's frequency.
  struct Sidebands {
    int first = 0, count = 0;
  };

  /// Lanes 2k and 2k + 1 are the real and the imaginary part at frequency k.
  CycleSums(const AdjointTask& task, Cycle cycle, std::span<const double> frequencies,
            Sidebands sidebands);

  void add(const GainStep& step);

  struct Densities {
    std::vector<double> by_process;  ///< of the processes as the run has them
    /// For each process, the gain in power from the lowest frequency that folds to this one.
    std::vector<double> lowest_gains;
    double lowest_frequency = 0;
    std::vector<double> input_gains;  ///< in power, from each sideband
    /// What held processes would add if they were white. Their true part is known only if that is
    /// little.
    double held_doubt = 0;
  };
  [[nodiscard]] Densities at(std::size_t frequency) const;

 private:
  using Complex = std::complex<double>;

  /// Processes with the same law.
  struct Family {
    std::vector<double> variances, rates;  ///< of its terms
    std::vector<double> faded;             ///< of each term, since the cycle's end
    std::vector<int> processes;
    LaneVector to_start,
        to_end;  ///< by process and term: the gains' integrals, faded to either end
  };

  void add_coloured(const GainStep& step);
  void add_input(double time, double weight, const Lanes& gain);

  const AdjointTask& task_;
  std::span<const noise::Process> processes_;
  Cycle cycle_;
  std::vector<double> frequencies_, folded_;  ///< the second less the nearest multiple of 1 / T
  Sidebands sidebands_;
  int white_count_;
  std::vector<Family> families_;
  std::vector<RelaxationStep> steps_;
  LaneVector integrals_, squares_, variances_, lowest_;  ///< by process
  std::vector<Complex> input_;                           ///< by frequency and sideband
};

}  // namespace hiss::solver
