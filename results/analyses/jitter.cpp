// Jitter from the timing errors e[k] of a path's rising edges against the noise-free run's:
//
//   over n cycles    the standard deviation of e[k + n] - e[k]; n = 1 is the period jitter
//   cycle to cycle   the rms of e[k + 2] - 2 e[k + 1] + e[k]
//   phase noise      L(f) = S(f) / 2, with S the one-sided density of the phase 2 pi e / period
#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "results/analyses/analyses.hpp"
#include "results/analyses/averaging_analysis.hpp"
#include "results/analyses/edges.hpp"
#include "results/analyses/periodogram.hpp"
#include "results/analyses/total_jitter.hpp"

namespace hiss::results {
namespace {

/// The places of an observation's numbers. A mean and a mean square follow for each cycle count,
/// and then the points of the phase noise.
enum JitterSlot { cycle_to_cycle, mean_error, squared_error, phase_in_band, first_count };

/// From each path's mean and mean square. The shift that all paths share is no jitter.
Estimate deviation_from(const SampleMoments& means, const SampleMoments& squares) {
  const double shared = means.mean() * means.mean() - means.variance() / means.count();
  const auto root = [&](double square) { return std::sqrt(std::max(square - shared, 0.0)); };
  const Interval interval = squares.positive_mean_interval();
  return {root(squares.mean()), Interval{root(interval.low), root(interval.high)}};
}

class Jitter final : public AveragingAnalysis {
 public:
  explicit Jitter(JitterRequest request) : request_(std::move(request)) {}

  [[nodiscard]] std::vector<netlist::Signal> signals() const override { return {request_.signal}; }

  void begin(const PathView& nominal) override {
    forget_paths();
    periodogram_.reset();
    const Clock clock =
        clock_of(nominal.time, nominal.signals[0], request_.from, request_.threshold);
    levels_ = clock.levels;
    edges_ = clock.edges;
    obstacle_ = clock.obstacle;
    if (!obstacle_.empty()) return;
    period_ = clock.period();
    for (std::size_t k = 1; k < edges_.size() && request_.has_free_phase; ++k)
      edges_[k] = edges_[0] + k * period_;
    counts_ = cycle_counts(clock);
    pattern_ = pattern_of(nominal.time, nominal.signals[0], clock, request_.is_free);
    if (edges_.size() >= Periodogram::least_samples) periodogram_.emplace(edges_.size(), period_);
  }

  [[nodiscard]] Observation observe(const PathView& path) const override {
    if (!obstacle_.empty()) return {};
    Series errors = timing_errors(path);
    if (errors.empty()) return {};

    Observation observation(first_count);
    for (const double error : request_.is_free ? less_best_line(errors) : errors) {
      observation[mean_error] += error / errors.size();
      observation[squared_error] += error * error / errors.size();
    }
    for (std::size_t k = 2; k < errors.size(); ++k) {
      const double change = errors[k] - 2 * errors[k - 1] + errors[k - 2];
      observation[cycle_to_cycle] += change * change / (errors.size() - 2);
    }
    for (const std::size_t count : counts_) {
      double sum = 0, squares = 0;
      for (std::size_t k = count; k < errors.size(); ++k) {
        const double gained = errors[k] - errors[k - count];
        sum += gained;
        squares += gained * gained;
      }
      const auto spans = static_cast<double>(errors.size() - count);
      observation.insert(observation.end(), {sum / spans, squares / spans});
    }
    if (!periodogram_) return observation;
    const Series densities = periodogram_->density(errors);
    if (request_.band) observation[phase_in_band] = periodogram_->power(densities, *request_.band);
    for (const double density : periodogram_->points(densities))
      observation.push_back(phase_noise_of(density, period_));
    return observation;
  }

  void report(const Report& report) const override {
    JitterFinding finding{request_.name, averaged_paths()};
    if (obstacle_.empty()) finding.cycles = cycles(report);
    if (averaged_paths() >= 2) {
      Figures found = figures(report);
      report_phase_noise(finding, report);
      if (periodogram_ && request_.band) {
        const auto band = covered_part(*request_.band, periodogram_->coverage(),
                                       "the phase noise of " + request_.name, report);
        found.band = band.value_or(Interval{});
        if (band) found.phase_jitter = root_mean(averages()[phase_in_band]);
      }
      finding.figures = found;
    } else {
      finding.reason = report.excuse("jitter of " + request_.name,
                                     obstacle_.empty() ? "it takes two paths or more" : obstacle_);
    }
    report.findings.jitter.push_back(std::move(finding));
  }

 private:
  using Figures = JitterFinding::Figures;

  /// Empty if the path gains or loses a cycle.
  [[nodiscard]] Series timing_errors(const PathView& path) const {
    const Series edges = rising_edges(path.time, path.signals[0], levels_);
    const auto first = std::ranges::min_element(
        edges, {}, [&](double edge) { return std::abs(edge - edges_[0]); });
    if (static_cast<std::size_t>(edges.end() - first) < edges_.size()) return {};
    Series errors(edges_.size());
    for (std::size_t k = 0; k < errors.size(); ++k) {
      errors[k] = first[k] - edges_[k];
      if (k > 0 && std::abs(errors[k] - errors[k - 1]) > period_ / 2) return {};
    }
    return errors;
  }

  [[nodiscard]] JitterFinding::Cycles cycles(const Report& report) const {
    if (left_out_paths() > 0) {
      report.warnings.push_back(fmt::format(
          "{} of {} paths gain or lose a cycle of {}; its jitter leaves them out, and is too low",
          left_out_paths(), left_out_paths() + averaged_paths(), request_.name));
    }
    return {std::ssize(edges_) - 1, levels_.threshold, period_, left_out_paths()};
  }

  [[nodiscard]] Estimate accumulated(std::size_t index) const {
    return deviation_from(averages()[first_count + 2 * index],
                          averages()[first_count + 2 * index + 1]);
  }

  [[nodiscard]] Figures figures(const Report& report) const {
    Column cycles{"cycles"}, jitter{"jitter", "s"}, low{"low", "s"}, high{"high", "s"};
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      const Estimate estimate = accumulated(k);
      const Interval interval = estimate.interval.value_or(Interval{});
      cycles.values.push_back(static_cast<double>(counts_[k]));
      jitter.values.push_back(estimate.value);
      low.values.push_back(interval.low);
      high.values.push_back(interval.high);
    }
    report.tables.push_back({"jitter", request_.name, {cycles, jitter, low, high}});

    const Interval shift = averages()[first_count].mean_interval();
    return {.period = {period_ + averages()[first_count].mean(),
                       Interval{period_ + shift.low, period_ + shift.high}},
            .period_jitter = accumulated(0),
            .cycle_to_cycle = root_mean(averages()[cycle_to_cycle]),
            .accumulated = accumulated(counts_.size() - 1),
            .total = total_jitter(pattern_,
                                  deviation_from(averages()[mean_error], averages()[squared_error]),
                                  request_.error_rate)};
  }

  void report_phase_noise(JitterFinding& finding, const Report& report) const {
    if (!periodogram_) {
      finding.phase_noise_reason = report.excuse(
          "phase noise of " + request_.name,
          fmt::format("it takes {} edges; simulate for longer", Periodogram::least_samples + 1));
      return;
    }
    std::vector<Column> columns =
        density_columns(*periodogram_, averages().subspan(first_count + 2 * counts_.size()),
                        "phase_noise", "dBc/Hz");
    columns[0].name = "offset";
    for (Column& column : std::span(columns).subspan(1)) {
      for (double& value : column.values) value = 10 * std::log10(value);
    }
    report.tables.push_back({"phase_noise", request_.name, std::move(columns)});
  }

  JitterRequest request_;
  EdgeLevels levels_{};
  Series edges_;  ///< of the noise-free run
  double period_ = 0;
  EdgePattern pattern_;
  std::vector<std::size_t> counts_;
  std::optional<Periodogram> periodogram_;
  std::string obstacle_;  ///< why there are no edges
};

}  // namespace

std::unique_ptr<PathAnalysis> make_jitter(JitterRequest request) {
  return std::make_unique<Jitter>(std::move(request));
}

}  // namespace hiss::results
