// The density of a signal, of its strobed samples or of the timing of its edges, in the state that
// the noise-free run has at its end.
#pragma once

#include "analysis/periodic/density_curve.hpp"
#include "results/analyses/edges.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::analysis {

class SettledNoise {
 public:
  /// Of the signal, or of its samples if the options have a strobe. These throw NoDensity.
  SettledNoise(const ResponseSetting& setting, const Probe& probe);
  /// Of the timing of the clock's edges, in s^2/Hz.
  SettledNoise(const ResponseSetting& setting, const Probe& probe, const results::Clock& clock);

  [[nodiscard]] Response& response() { return *response_; }
  /// The frequencies at which it can be given.
  [[nodiscard]] results::Interval range() const { return range_; }
  [[nodiscard]] bool is_free() const { return output_.is_free; }
  [[nodiscard]] bool repeats_closely() const { return repeats_closely_; }
  /// Of the samples or edges; 0 for a waveform.
  [[nodiscard]] double spacing() const;

  /// Over the range. It warns of all that speaks against the curve, which it calls `subject`.
  DensityCurve trace(const std::string& subject, const results::Report& report);

 private:
  void settle_on(std::span<const double> periods, double end);
  void begin(double highest_frequency);
  [[nodiscard]] std::unique_ptr<Response> response_before(double shift) const;
  /// How much the amplitude at some points differs earlier in the run, as a share.
  [[nodiscard]] double drift_of(const DensityCurve& curve, double shift) const;

  ResponseSetting setting_;
  Output output_;
  /// The samples of a cycle.
  std::function<std::vector<solver::Functional::Sample>(Cycle)> samples_in_;
  std::optional<Cycle> cycle_;  ///< none at rest
  bool repeats_closely_ = true;
  bool runs_past_sources_ = false;  ///< some source moves, and yet the phase is free
  double slip_ = 0;  ///< of the edges against their source in a period, over their spacing
  results::Interval range_;
  std::unique_ptr<Response> response_;
};

/// The table `noise_parts`: the share of the leading elements and of each mechanism, by frequency.
results::Table parts_table(const Problem& problem, const DensityCurve& curve,
                           const std::string& subject);

}  // namespace hiss::analysis
