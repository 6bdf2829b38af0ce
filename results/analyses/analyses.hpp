// The designer's questions: measurements, jitter, spectra and decisions. docs/measurements.md has
// the methods. Every interval is at 95% confidence.
//
// An analysis that cannot answer (too few edges, too short a record) does not throw: it reports a
// warning, and a `reason` in its finding in the place of its numbers.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "netlist/measure.hpp"
#include "results/analyses/path_analysis.hpp"
#include "results/intervals.hpp"

namespace hiss::results {

/// With a table `histogram` for each measure, and one table `values`.
std::unique_ptr<PathAnalysis> make_measurements(std::vector<netlist::Measure> measures);

struct JitterRequest {
  netlist::Signal signal;
  std::string name;                 ///< v(out)
  std::optional<double> threshold;  ///< by default the middle of the noise-free swing
  double from = 0;                  ///< s; earlier edges do not count
  /// The paths share no phase with the noise-free run, so they are held against its period alone.
  bool has_free_phase = false;
  bool is_free = false;          ///< no source sets its phase
  std::optional<Interval> band;  ///< Hz; of the phase jitter
  double error_rate = 1e-12;     ///< of the total jitter
};

/// With the tables `jitter` and `phase_noise`.
std::unique_ptr<PathAnalysis> make_jitter(JitterRequest request);

struct SpectrumRequest {
  netlist::Signal signal;
  std::string name;
  std::string unit;              ///< V or A
  double from = 0;               ///< s; the record starts here
  double fmax = 0;               ///< Hz; the noise grid has the spacing 1/(2 fmax)
  std::optional<Interval> band;  ///< Hz; by default the whole spectrum
  std::optional<double> strobe;  ///< s; take instants `from` + k `strobe` instead of the waveform
  bool is_a_weighted = false;    ///< whether to give that figure too
  std::optional<double> full_scale;  ///< peak to peak, of strobed samples
  double step_error = 0;             ///< what the steps may get wrong, as a share of the swing
};

/// With the table `spectrum`, in Hz and unit^2/Hz.
std::unique_ptr<PathAnalysis> make_spectrum(SpectrumRequest request);

/// A fit, or the reason that there is none.
using ProbitOutcome = std::variant<ProbitFit, std::string>;

ProbitOutcome fit_probit(std::span<const double> values, std::span<const std::int64_t> successes,
                         std::span<const std::int64_t> trials);

/// Fits, and gives the tables `probit` and `probit_fit`.
void report_probit(const Decisions& decisions, const Report& report);

}  // namespace hiss::results
