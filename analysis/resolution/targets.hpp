// The numbers that a run reports, each as functionals whose variance is that number squared, or
// errs as it does.
#pragma once

#include <string>
#include <vector>

#include "analysis/resolution/oscillation.hpp"
#include "results/analyses/linear_parts.hpp"
#include "solver/adjoint/functional.hpp"

namespace hiss::analysis {

struct Target {
  enum class Kind {
    measure,
    period_jitter,
    cycle_to_cycle,
    accumulated,  ///< and the phase noise close in
    spectrum_rms,
    band,
    phase,    ///< how far a free oscillator has drifted, which sets the sigma of its signals
    probe,    ///< its sigma at the stop time
    parting,  ///< a signal's sigma just before its paths part
    curve,    ///< a signal's sigma at some other time
  };
  Kind kind = Kind::probe;
  /// Among the measures, or the options' signals for jitter or spectra; else the guide's signals.
  std::size_t index = 0;
  std::vector<solver::Functional> parts;  ///< their variances add
  /// Whether a finer grid just where its functionals ask for one makes it right.
  bool is_local = false;
  double drift = 0;  ///< s; how far its instants move from path to path
};

/// Those that are asked for by name come first. `scatters` may be empty.
std::vector<Target> targets_of(const Problem& problem, const Guide& guide,
                               std::span<const Scatter> scatters,
                               const std::optional<FreeOscillation>& oscillation);

/// The analysed signals of a guide, from the first stored time on.
results::PathView analysed_view(const Problem& problem, const Guide& guide);

/// Of the deck's measures, along the guide.
std::vector<results::LinearPart> measure_parts(const Problem& problem, const Guide& guide);
solver::Functional functional_of(const results::LinearPart& part, const Problem& problem);

inline solver::Functional sample_of(const Probe& probe, double time) {
  return {.samples = {{time, probe.unknowns, 1, probe.is_direct}}};
}

/// Where jitter and spectra start to count.
double record_start(const Problem& problem);
/// The same, past the start-up of an oscillator that only noise has started.
double clock_start(const Problem& problem, const Guide& guide);

}  // namespace hiss::analysis
