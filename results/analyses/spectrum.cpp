// The power density of a signal's deviation from the noise-free run.
//
// Uneven steps are brought onto the noise grid by averaging over each of its intervals, with a
// step's value holding since the step before, as the noise that drove it did. An interval of one
// step passes unchanged, so nothing droops; a pulse between grid points keeps its area, so it does
// not alias to low frequencies.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "results/analyses/analyses.hpp"
#include "results/analyses/averaging_analysis.hpp"
#include "results/analyses/conversion.hpp"
#include "results/analyses/periodogram.hpp"
#include "results/analyses/weighting.hpp"

namespace hiss::results {
namespace {

constexpr double grid_slack = 1e-6;  // of a spacing; what rounding may have moved a time by

double longest_step_after(std::span<const double> time, double from) {
  double longest = 0;
  for (std::size_t k = 1; k < time.size(); ++k) {
    if (time[k] > from) longest = std::max(longest, time[k] - time[k - 1]);
  }
  return longest;
}

/// The places of an observation's numbers. The points of the density follow.
enum SpectrumSlot { mean_square, band_power, a_weighted_power, tone_residue, first_point };

class Spectrum final : public AveragingAnalysis {
 public:
  explicit Spectrum(SpectrumRequest request) : request_(std::move(request)) {}

  [[nodiscard]] std::vector<netlist::Signal> signals() const override { return {request_.signal}; }

  [[nodiscard]] bool needs_shared_times() const override { return true; }

  void begin(const PathView& nominal) override {
    forget_paths();
    nominal_.assign(nominal.signals[0].begin(), nominal.signals[0].end());
    periodogram_.reset();
    obstacle_ = lay_out_record(nominal.time);
    if (obstacle_.empty()) periodogram_.emplace(samples_, spacing_);
    tone_.reset();
    if (obstacle_.empty() && request_.strobe) tone_.emplace(request_, nominal.time, nominal_);
  }

  [[nodiscard]] Observation observe(const PathView& path) const override {
    if (!periodogram_) return {};
    const Series samples = request_.strobe ? strobed(path) : interval_means(path);
    double squares = 0;
    for (const double sample : samples) squares += sample * sample;
    const Series density = periodogram_->density(samples);
    const Interval band = request_.band.value_or(periodogram_->coverage());
    Observation observation = periodogram_->points(density);
    observation.insert(
        observation.begin(),
        {squares / samples.size(), periodogram_->power(density, band),
         request_.is_a_weighted ? periodogram_->power(density, band, a_weighting) : 0,
         tone_ ? tone_->residue(samples) : 0});
    return observation;
  }

  void report(const Report& report) const override {
    SpectrumFinding finding{request_.name, request_.unit, averaged_paths()};
    if (periodogram_ && averaged_paths() >= 2) {
      finding.coverage = periodogram_->coverage();
      finding.rms = root_mean(averages()[mean_square]);
      report_band(*periodogram_, finding, report);
      report.tables.push_back({"spectrum", request_.name,
                               density_columns(*periodogram_, averages().subspan(first_point),
                                               "density", request_.unit + "^2/Hz")});
    } else {
      finding.reason = report.excuse("spectrum of " + request_.name,
                                     periodogram_ ? "it takes two paths or more" : obstacle_);
    }
    report.findings.spectra.push_back(std::move(finding));
  }

 private:
  /// Returns why there can be no record, if so.
  std::string lay_out_record(std::span<const double> time) {
    if (time.empty() || request_.from >= time.back()) return "the record starts after the run ends";
    const double from = std::max(request_.from, time.front());
    const double longest = longest_step_after(time, from);
    if (request_.strobe) {
      spacing_ = *request_.strobe;
      if (spacing_ < longest * (1 - grid_slack)) return "the strobe period is shorter than a step";
      start_ = request_.from + std::ceil((from - request_.from) / spacing_ - grid_slack) * spacing_;
    } else {
      const double grid = request_.fmax > 0 ? 0.5 / request_.fmax : 0;
      spacing_ = longest > grid * (1 + grid_slack) ? longest : grid;
      start_ = std::ceil(from / spacing_ - grid_slack) * spacing_;
    }
    const double intervals = std::floor((time.back() - start_) / spacing_ + grid_slack);
    samples_ = static_cast<std::size_t>(std::max(0.0, intervals + (request_.strobe ? 1 : 0)));
    if (samples_ >= Periodogram::least_samples) return "";
    return fmt::format("the record has {} samples and needs {}; simulate for longer", samples_,
                       Periodogram::least_samples);
  }

  /// At the nearest steps: interpolating between two would average away a part of their noise.
  [[nodiscard]] Series strobed(const PathView& path) const {
    Series samples(samples_);
    std::size_t step = 0;
    for (std::size_t n = 0; n < samples_; ++n) {
      const double instant = start_ + n * spacing_;
      while (step + 1 < path.time.size() &&
             path.time[step + 1] - instant < instant - path.time[step])
        ++step;
      samples[n] = path.signals[0][step] - nominal_[step];
    }
    return samples;
  }

  [[nodiscard]] Series interval_means(const PathView& path) const {
    Series samples(samples_);
    std::size_t step = std::ranges::upper_bound(path.time, start_) - path.time.begin();
    double reached = start_;
    for (std::size_t n = 0; n < samples_; ++n) {
      const double end = start_ + (n + 1) * spacing_;
      for (; step < path.time.size(); ++step) {
        const double until = std::min(path.time[step], end);
        samples[n] += (path.signals[0][step] - nominal_[step]) * (until - reached) / spacing_;
        reached = until;
        if (path.time[step] > end) break;
      }
    }
    return samples;
  }

  void report_band(const Periodogram& periodogram, SpectrumFinding& finding,
                   const Report& report) const {
    const std::optional<Interval> band =
        covered_part(request_.band.value_or(finding.coverage), periodogram.coverage(),
                     "the spectrum of " + request_.name, report);
    if (!band) return;
    finding.band = *band;
    finding.band_rms = root_mean(averages()[band_power]);
    if (request_.is_a_weighted) finding.a_weighted = root_mean(averages()[a_weighted_power]);
    if (tone_)
      finding.conversion =
          tone_->conversion(root_mean(averages()[request_.band ? band_power : mean_square]),
                            root_mean(averages()[tone_residue]), report);
  }

  SpectrumRequest request_;
  Series nominal_;
  double start_ = 0, spacing_ = 0;  ///< of the record, in s
  std::size_t samples_ = 0;
  std::optional<Periodogram> periodogram_;
  std::optional<Tone> tone_;
  std::string obstacle_;  ///< why there is no periodogram
};

}  // namespace

std::unique_ptr<PathAnalysis> make_spectrum(SpectrumRequest request) {
  return std::make_unique<Spectrum>(std::move(request));
}

}  // namespace hiss::results
