// With S the one-sided density of the timing errors, and x = pi f times the period,
//
//   over n cycles    the integral of 4 sin^2(n x) S
//   cycle to cycle   the integral of 16 sin^4(x) S
#include "analysis/periodic/linear_jitter.hpp"

#include <numbers>

#include <fmt/core.h>

#include "analysis/linear_noise/shares.hpp"
#include "analysis/periodic/settled_noise.hpp"
#include "analysis/resolution/assessment.hpp"
#include "results/analyses/periodogram.hpp"
#include "results/analyses/total_jitter.hpp"
#include "results/shares.hpp"

namespace hiss::analysis {
namespace {

/// The share of its power that a tone keeps in `count` samples, once their best line is taken away.
double left_by_line(double x, double count) {
  const double squared = count * count;
  if (count * x < 0.1) return (squared - 1) * (squared - 4) * std::pow(x, 4) / 45;
  const double mean = std::sin(count * x) / (count * std::sin(x));
  const double slope = (std::cos(count * x) - mean * std::cos(x)) / std::sin(x);
  return 1 - mean * mean - 3 * slope * slope / (squared - 1);
}

class LinearJitter {
 public:
  LinearJitter(const ResponseSetting& setting, const Probe& probe, const results::Clock& clock,
               const results::Report& report)
      : problem_(setting.problem),
        name_(probe.name),
        clock_(clock),
        report_(report),
        noise_(setting, probe, clock),
        period_(noise_.spacing()),
        curve_(noise_.trace("the jitter of " + name_, report)),
        error_(noise_.response().phase_error()) {}

  /// The times and values are the clock's.
  void fill(std::span<const double> times, std::span<const double> values,
            results::JitterFinding& finding) const {
    const results::EdgePattern pattern =
        results::pattern_of(times, values, clock_, noise_.is_free());
    const Density::Parts of_period = over_cycles(1);
    const auto count = static_cast<double>(clock_.edges.size());
    const Density::Parts random =
        noise_.is_free() ? weighted([=](double x) { return left_by_line(x, count); }, count)
                         : weighted([](double) { return 1.0; }, 0);
    results::JitterFinding::Figures figures{
        .period = {period_},
        .period_jitter = root_of(of_period),
        .cycle_to_cycle =
            root_of(weighted([](double x) { return std::pow(2 * std::sin(x), 4); }, 2)),
        .accumulated = tabulate_jitter(),
        .phase_noise_error = error_,
        .total = results::total_jitter(pattern, root_of(random), problem_.options.error_rate)};
    tabulate_phase_noise();
    finding.contributions = shares_of(problem_, of_period.by_process);
    results::tabulate_shares("period of " + name_, finding.contributions, report_.tables);
    if (const auto& asked = problem_.options.band) add_band(*asked, figures, finding);
    finding.figures = figures;
    if (error_ && std::abs(*error_) > 2 * tolerated_error) {
      report_.warnings.push_back(fmt::format(
          "the jitter of {} may be off by {:.0f}%: the steps are too long for this oscillator. "
          "Give a "
          "shorter {}, or a lower {}",
          name_, 100 * std::abs(*error_), problem_.spelt("tstep"), problem_.spelt("reltol")));
    }
  }

 private:
  /// The weight is a function of x, and has `ripples` periods up to x = pi.
  [[nodiscard]] Density::Parts weighted(const std::function<double(double)>& weight,
                                        double ripples) const {
    return curve_.integral(
        {0, curve_.range().high},
        {&Density::of_run,
         [&](double frequency) { return weight(std::numbers::pi * frequency * period_); },
         1 / (ripples * period_)});
  }

  [[nodiscard]] Density::Parts over_cycles(double count) const {
    return weighted([=](double x) { return std::pow(2 * std::sin(count * x), 2); }, count);
  }

  [[nodiscard]] results::Estimate root_of(const Density::Parts& variance) const {
    return {.value = std::sqrt(variance.total), .systematic_error = error_};
  }

  /// Returns the last row's.
  [[nodiscard]] results::Estimate tabulate_jitter() const {
    results::Column cycles{"cycles"}, jitter{"jitter", "s"};
    results::Estimate last;
    for (const std::size_t count : results::cycle_counts(clock_)) {
      cycles.values.push_back(static_cast<double>(count));
      last = root_of(over_cycles(cycles.values.back()));
      jitter.values.push_back(last.value);
    }
    report_.tables.push_back({"jitter", name_, {cycles, jitter}});
    return last;
  }

  void tabulate_phase_noise() const {
    results::Column level{"phase_noise", "dBc/Hz"};
    for (const Density& point : curve_.points())
      level.values.push_back(10 * std::log10(results::phase_noise_of(point.whole.total, period_)));
    if (!std::ranges::all_of(level.values, [](double value) { return std::isfinite(value); }))
      return;
    report_.tables.push_back(
        {"phase_noise", name_, {{"offset", "Hz", curve_.frequencies()}, level}});
    report_.tables.push_back(parts_table(problem_, curve_, "phase of " + name_));
    report_.tables.back().columns.front().name = "offset";
  }

  void add_band(results::Interval asked, results::JitterFinding::Figures& figures,
                results::JitterFinding& finding) const {
    const auto band =
        results::covered_part(asked, curve_.range(), "the phase noise of " + name_, report_);
    if (!band) return;
    const Density::Parts variance = curve_.integral(*band, {});
    figures.band = *band;
    figures.phase_jitter = root_of(variance);
    finding.band_contributions = shares_of(problem_, variance.by_process);
    results::tabulate_shares("phase of " + name_, finding.band_contributions, report_.tables);
  }

  const Problem& problem_;
  std::string name_;
  const results::Clock& clock_;
  const results::Report& report_;
  SettledNoise noise_;
  double period_;
  DensityCurve curve_;
  std::optional<double> error_;
};

}  // namespace

void add_linear_jitter(const ResponseSetting& setting, const Probe& probe,
                       const results::Report& report) {
  const Problem& problem = setting.problem;
  const std::span<const double> times = setting.path().times();
  const std::span<const double> values = setting.path().signal(&probe - problem.analysed.data());
  const results::Clock clock = results::clock_of(times, values, clock_start(problem, setting.guide),
                                                 problem.options.threshold);
  results::JitterFinding finding{probe.name};
  try {
    if (!clock.obstacle.empty()) throw NoDensity(clock.obstacle);
    finding.cycles = {std::ssize(clock.edges) - 1, clock.levels.threshold, clock.period()};
    LinearJitter(setting, probe, clock, report).fill(times, values, finding);
  } catch (const NoDensity& reason) {
    finding.reason = report.excuse("jitter of " + probe.name, reason.what());
  }
  report.findings.jitter.push_back(std::move(finding));
}

}  // namespace hiss::analysis
