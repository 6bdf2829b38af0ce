// The one path about which the noise is linearised, and what the pilot has seen of the others.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "analysis/setup/problem.hpp"
#include "solver/adjoint/trajectory.hpp"

namespace hiss::analysis {

struct Guide {
  /// Its first signals are the problem's analysed ones; the probes follow, as far as they are kept.
  std::unique_ptr<solver::Trajectory> trajectory;
  std::vector<const Probe*> signals;
  BlockRecord record;
  /// Where only noise can start the circuit, lane 0 has it until this time. Else it is the
  /// noise-free run, and this is 0.
  double kicked_until = 0;

  /// A signal that is not kept has none.
  [[nodiscard]] std::optional<std::size_t> place_of(const Probe& probe) const;
};

/// Runs the setup along the course. It must be of the nominal circuit.
Guide follow_guide(const Problem& problem, const Course& course, BlockSetup setup,
                   solver::Interrupt interrupt);

/// How far the pilot's paths lie apart in one signal.
struct Scatter {
  std::vector<double> times, sigmas;
  double range = 0;  ///< of all its paths over the whole run
  /// Where paths that end far apart are last close together, as in a latch before it decides.
  std::optional<double> parting;

  [[nodiscard]] double at(double time) const;
  [[nodiscard]] double peak_time() const;
};

/// For each of the guide's signals.
std::vector<Scatter> scatters_of(const Problem& problem, const PilotRun& pilot, const Guide& guide);

}  // namespace hiss::analysis
