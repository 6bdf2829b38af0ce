// The designer's questions: measurements, jitter, spectra and decisions. docs/measurements.md has
// the methods and the JSON fields. Every interval is at 95% confidence.
//
// An analysis that cannot answer (too few edges, too short a record) does not throw: it reports a
// warning, and a `reason` in the JSON in the place of its numbers.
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

/// JSON `measures/NAME`; a table `histogram` for each measure, and one table `values`.
std::unique_ptr<PathAnalysis> make_measurements(std::vector<netlist::Measure> measures);

struct JitterRequest {
  netlist::Signal signal;
  std::string name;                 ///< v(out)
  std::optional<double> threshold;  ///< by default the middle of the noise-free swing
  double from = 0;                  ///< s; earlier edges do not count
};

/// JSON `jitter/NAME`; tables `jitter` and `phase_noise`.
std::unique_ptr<PathAnalysis> make_jitter(JitterRequest request);

struct SpectrumRequest {
  netlist::Signal signal;
  std::string name;
  std::string unit;              ///< V or A
  double from = 0;               ///< s; the record starts here
  double fmax = 0;               ///< Hz; the noise grid has the spacing 1/(2 fmax)
  std::optional<Interval> band;  ///< Hz; by default the whole spectrum
  std::optional<double> strobe;  ///< s; take instants `from` + k `strobe` instead of the waveform
};

/// JSON `spectra/NAME`; table `spectrum`, in Hz and unit^2/Hz.
std::unique_ptr<PathAnalysis> make_spectrum(SpectrumRequest request);

/// P(success) = Phi((value - offset) / sigma), or one minus that if the curve falls.
struct ProbitFit {
  double offset = 0, sigma = 0;
  Interval offset_interval, sigma_interval;
  bool rises = true;
  double goodness = 1;  ///< p-value of the deviance; small if the curve is not a normal one
};

/// A fit, or the reason that there is none.
using ProbitOutcome = std::variant<ProbitFit, std::string>;

ProbitOutcome fit_probit(std::span<const double> values, std::span<const std::int64_t> successes,
                         std::span<const std::int64_t> trials);

/// How often a condition held at each value of a swept parameter. Each value needs paths of its
/// own: with the same random numbers at every value, the fit's intervals would be too narrow.
struct Decisions {
  std::string name;       ///< of the measure
  std::string parameter;  ///< the swept one
  std::vector<double> values;
  std::vector<std::int64_t> successes, trials;
};

/// Fits, and gives JSON `probit/NAME` and the tables `probit` and `probit_fit`.
void report_probit(const Decisions& decisions, const Findings& findings);

}  // namespace hiss::results
