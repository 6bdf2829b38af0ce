// A deck and its options, checked and made ready to integrate.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mna/diagnosis.hpp"
#include "mna/lanes/lane_circuit.hpp"
#include "solver/options.hpp"
#include "solver/stepping/integrator.hpp"
#include "solver/stopped.hpp"

namespace hiss::solver {

using DeckPointer = std::shared_ptr<const netlist::Deck>;

struct Probe {
  std::string name;
  netlist::Signal signal;
  mna::Pair unknowns;
  bool is_direct = false;  ///< it carries white noise

  [[nodiscard]] std::string unit() const { return signal.is_current() ? "A" : "V"; }
};

struct Problem {
  DeckPointer deck;
  Options options;
  mna::BuildOptions build;
  std::shared_ptr<const mna::Equations> equations;  ///< at nominal parameters
  std::shared_ptr<const mna::LaneCircuit> circuit;

  std::vector<Probe> probes;    ///< stored in the result
  std::vector<Probe> analysed;  ///< read by measurements, jitter and spectra
  bool has_default_probes = false;

  std::int64_t paths = 0;
  std::uint64_t seed = 1;
  double noise_scale = 1;
  Timing timing;
  Tolerances tolerances;
  double fmax = 0, lowest_frequency = 0;

  Point start;  ///< of the nominal circuit
  std::optional<Failure> start_failure;
  std::shared_ptr<const mna::Diagnosis> diagnosis;

  [[nodiscard]] const netlist::Netlist& netlist() const { return *equations->netlist; }
  [[nodiscard]] bool uses_initial_conditions() const {
    return netlist().transient->use_initial_conditions;
  }
  [[nodiscard]] noise::Band band() const { return {timing.spacing, lowest_frequency}; }
  /// `factor` multiplies the noise scale.
  [[nodiscard]] noise::NoisePlan noise_plan(double factor = 1) const {
    return {circuit->processes, band(), seed, factor * noise_scale};
  }
  [[nodiscard]] bool has_noise() const { return noise_scale != 0 && !circuit->noise.empty(); }
  /// For a signal as --jitter or --spectrum names it.
  [[nodiscard]] const Probe& analysed_probe(const std::string& text) const;
  /// The unknowns of the probes, then of the analysed signals.
  [[nodiscard]] std::vector<mna::Pair> observed() const;
};

/// Reads the deck into equations, finds the start and makes the diagnosis. Throws Stopped for bad
/// input. Without `needs_transient`, a deck may lack .tran.
Problem prepare(const DeckPointer& deck, const Options& options, netlist::Diagnostics& diagnostics,
                bool needs_transient = true);

/// Sets `start`, or `start_failure`, for the problem's circuit.
void find_start(Problem& problem);

/// Moves the noise grid, and the longest step with it.
void set_bandwidth(Problem& problem, double fmax, netlist::Diagnostics& diagnostics);

/// The equations with the deck's random variables at `draws`. Throws std::invalid_argument, with
/// the reason, if those make a value illegal or change the circuit's structure.
std::shared_ptr<const mna::Equations> equations_at(const Problem& problem,
                                                   std::span<const double> draws);

}  // namespace hiss::solver
