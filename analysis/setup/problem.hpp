// A deck and its options, checked and made ready to integrate.
#pragma once

#include <cmath>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/running/host.hpp"
#include "analysis/setup/options.hpp"
#include "analysis/setup/solver_names.hpp"
#include "analysis/setup/stopped.hpp"
#include "mna/diagnosis.hpp"
#include "mna/lanes/lane_circuit.hpp"
#include "results/findings.hpp"

namespace hiss::analysis {

using DeckPointer = std::shared_ptr<const netlist::Deck>;

using results::RunKind;

/// The transient that the solver takes, with what the analyses need beside it.
struct Problem : solver::Transient {
  DeckPointer deck;
  Options options;
  RunKind kind = RunKind::paths;
  mna::BuildOptions build;
  std::shared_ptr<const mna::Equations> equations;  ///< at nominal parameters
  bool has_default_probes = false;
  bool has_dense_covariance = false;  ///< it is carried through every step

  std::int64_t paths = 0;
  std::uint64_t seed = 1;
  double fmax = 0, lowest_frequency = 0;

  std::optional<Failure> start_failure;
  bool starts_cold = false;  ///< as under uic, because its logic has no state of rest
  std::shared_ptr<const mna::Diagnosis> diagnosis;

  [[nodiscard]] const netlist::Netlist& netlist() const { return *equations->netlist; }
  [[nodiscard]] std::string spelt(std::string_view option, std::string_view value = {}) const {
    return options.spelt(option, value);
  }
  /// Unless the user or the deck has given the bandwidth or the step.
  [[nodiscard]] bool may_refine_grid() const {
    return !options.step && (options.raise_fmax || (!options.fmax && !netlist().noise.fmax));
  }
  [[nodiscard]] bool has_lines() const { return std::isfinite(mna::shortest_delay(*equations)); }
  /// The options, with the values in effect where the deck or hiss has chosen them.
  [[nodiscard]] Options options_in_effect() const;
  [[nodiscard]] noise::Band band() const { return {timing.spacing, lowest_frequency}; }
  /// `factor` multiplies the noise scale.
  [[nodiscard]] noise::NoisePlan noise_plan(double factor = 1) const {
    return {circuit->structure.processes, band(), seed, factor * noise_scale, timing.extra_points};
  }
  [[nodiscard]] bool has_noise() const {
    return noise_scale != 0 && !circuit->structure.noise.empty();
  }
  /// Of the source that answers are referred to; null if there is none.
  [[nodiscard]] const mna::Drive* input_drive() const;
  /// For a signal as the options for jitter and spectra name it.
  [[nodiscard]] const Probe& analysed_probe(const std::string& text) const;
  [[nodiscard]] std::vector<netlist::Signal> analysed_signals() const;
  /// The unknowns of the probes, then of the analysed signals.
  [[nodiscard]] std::vector<mna::Pair> observed() const;
};

/// Reads the deck into equations, finds the start and makes the diagnosis. Throws Stopped for bad
/// input. Without `needs_transient`, a deck may lack .tran.
Problem prepare(const DeckPointer& deck, const Options& options, netlist::Diagnostics& diagnostics,
                bool needs_transient = true);

/// A copy whose blocks store their first and last row only.
Problem with_end_rows_only(Problem problem);

/// Sets `start`, or `start_failure`, for the problem's circuit.
void find_start(Problem& problem);

/// Moves the noise grid, and the longest step with it.
void set_bandwidth(Problem& problem, double fmax, netlist::Diagnostics& diagnostics);

/// The equations with the deck's random variables at `draws`. Throws std::invalid_argument, with
/// the reason, if those make a value illegal or change the circuit's structure.
std::shared_ptr<const mna::Equations> equations_at(const Problem& problem,
                                                   std::span<const double> draws);

}  // namespace hiss::analysis
