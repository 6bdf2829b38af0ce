#include "analysis/resolution/targets.hpp"

#include <algorithm>
#include <numbers>

#include "results/analyses/edges.hpp"
#include "results/analyses/margins.hpp"
#include "results/analyses/measure_evaluation.hpp"

namespace hiss::analysis {
namespace {

using Kind = Target::Kind;
using solver::Functional;

/// Shares of the run at which sigma is judged. No common clock divides it so.
constexpr std::array curve_shares{0.618, 0.854, 0.382, 0.944, 0.236, 0.729, 0.472};
/// Noise from more cycles before a period does not change it.
constexpr double remembered_cycles = 8;

class TargetList {
 public:
  TargetList(const Problem& problem, const Guide& guide, std::span<const Scatter> scatters)
      : problem_(problem),
        guide_(guide),
        path_(*guide.trajectory),
        scatters_(scatters),
        first_(std::max(problem.timing.first_stored, problem.timing.noise_start)),
        stop_(problem.timing.stop) {}

  std::vector<Target> make(const std::optional<FreeOscillation>& oscillation) && {
    add_measures();
    if (problem_.kind == RunKind::paths) {
      for (std::size_t k = 0; k < problem_.options.jitter.size(); ++k) add_jitter(k);
      for (std::size_t k = 0; k < problem_.options.spectra.size(); ++k) add_spectrum(k);
    }
    if (oscillation) add_phase(*oscillation);
    add_probes();
    return std::move(targets_);
  }

 private:
  /// A row has the time of a step.
  [[nodiscard]] double snapped(double time) const { return path_.times()[path_.step_at(time)]; }

  [[nodiscard]] Functional sample_at(std::size_t signal, double time) const {
    Functional functional = sample_of(*guide_.signals[signal], time);
    // After a start by noise, what matters is no longer linear in the noise that started it.
    if (time > guide_.kicked_until && guide_.kicked_until > 0)
      functional.horizon = std::lerp(guide_.kicked_until, time, 0.7);
    return functional;
  }

  [[nodiscard]] Functional::Sample passage(std::size_t signal, double time, double factor) const {
    const std::size_t step = path_.step_at(time);
    const double delay =
        path_.length(step) / (path_.signal(signal)[step - 1] - path_.signal(signal)[step]);
    return {time, guide_.signals[signal]->unknowns, factor * delay,
            guide_.signals[signal]->is_direct, true};
  }

  void add_phase(const FreeOscillation& oscillation) {
    const results::Series& edges = oscillation.clock.edges;
    Functional last_edge{{passage(oscillation.signal, edges.back(), 1)}};
    if (guide_.kicked_until > 0) last_edge.horizon = edges.front();
    targets_.push_back({Kind::phase, oscillation.signal, {last_edge}});
  }

  /// For a number that has no linear part, or reads the whole run.
  void add_stand_ins(Kind kind, std::size_t index, std::size_t signal, double from, double to) {
    for (const double share : std::span(curve_shares).first(3))
      targets_.push_back({kind, index, {sample_at(signal, snapped(std::lerp(from, to, share)))}});
  }

  void add_measures() {
    const std::vector<netlist::Measure>& measures = problem_.netlist().measures;
    const std::vector<results::LinearPart> parts = measure_parts(problem_, guide_);
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (parts[k].obstacle.empty()) {
        add_measure(k, parts[k]);
      } else if (measures[k].name == problem_.options.rare) {
        add_margins(k);
      } else if (problem_.kind == RunKind::paths) {
        for (const netlist::Signal& signal : results::measured_signals({&measures[k], 1})) {
          const auto place = std::ranges::find(problem_.analysed, signal, &Probe::signal);
          add_stand_ins(Kind::measure, k, place - problem_.analysed.begin(),
                        std::max(measures[k].from.value_or(0), first_),
                        std::min(measures[k].to.value_or(stop_), stop_));
        }
      }
    }
  }

  /// A margin that its own noise could never reach has saturated, and says nothing of the event.
  void add_margins(std::size_t index) {
    constexpr std::size_t most_margins = 4;
    constexpr double most_sigmas = 40;
    const results::Margins margins(problem_.netlist().measures, index, problem_.analysed_signals());
    const results::PathView view = analysed_view(problem_, guide_);
    const std::vector<results::LinearPart> parts = margins.parts(view);
    const results::Series values = margins.values(view);
    for (std::size_t k = 0; k < std::min(parts.size(), most_margins) && !scatters_.empty(); ++k) {
      double sigma = parts[k].windows.empty() ? 0 : INFINITY;
      for (const results::LinearPart::Sample& sample : parts[k].samples)
        sigma += std::abs(sample.weight) * scatters_[sample.signal].at(sample.time);
      if (parts[k].obstacle.empty() && std::abs(values[k]) < most_sigmas * sigma)
        add_measure(index, parts[k]);
    }
  }

  void add_measure(std::size_t index, const results::LinearPart& part) {
    Target target{Kind::measure, index, {functional_of(part, problem_)}, true};
    double earliest = stop_;
    for (const results::LinearPart::Sample& sample : part.samples) {
      earliest = std::min(earliest, sample.time);
      if (!scatters_.empty())
        target.drift = std::max(target.drift,
                                std::abs(sample.delay) * scatters_[sample.signal].at(sample.time));
    }
    for (const results::LinearPart::Window& window : part.windows)
      earliest = std::min(earliest, window.time.front());
    if (earliest > guide_.kicked_until && guide_.kicked_until > 0)
      target.parts.front().horizon = std::lerp(guide_.kicked_until, earliest, 0.7);
    if (!part.samples.empty() || !part.windows.empty()) targets_.push_back(std::move(target));
  }

  void add_jitter(std::size_t index) {
    const Probe& probe = problem_.analysed_probe(problem_.options.jitter[index]);
    const std::size_t signal = &probe - problem_.analysed.data();
    const results::Clock clock =
        results::clock_of(path_.times(), path_.signal(signal), clock_start(problem_, guide_),
                          problem_.options.threshold);
    if (!clock.obstacle.empty()) return;

    /// Of the timing errors of some edges, each with a factor.
    const auto of_edges = [&](std::initializer_list<std::pair<std::size_t, double>> terms) {
      Functional functional;
      for (const auto& [edge, factor] : terms)
        functional.samples.push_back(passage(signal, clock.edges[edge], factor));
      functional.horizon =
          std::max(functional.samples.front().time - remembered_cycles * clock.period(), 0.0);
      return functional;
    };
    const std::size_t last = clock.edges.size() - 1;
    Target period{Kind::period_jitter, index};
    Target change{Kind::cycle_to_cycle, index};
    for (const double share : std::span(curve_shares).first(4)) {
      const auto edge = static_cast<std::size_t>(share * last);
      period.parts.push_back(of_edges({{edge, -1}, {edge + 1, 1}}));
      if (change.parts.size() < 2)
        change.parts.push_back(of_edges({{edge - 1, 1}, {edge, -2}, {edge + 1, 1}}));
    }
    targets_.insert(
        targets_.end(),
        {period, change, {Kind::accumulated, index, {of_edges({{last / 2, -1}, {last, 1}})}}});
  }

  void add_spectrum(std::size_t index) {
    const Options& options = problem_.options;
    const Probe& probe = problem_.analysed_probe(options.spectra[index]);
    const std::size_t signal = &probe - problem_.analysed.data();
    const double from = record_start(problem_);
    if (from >= stop_) return;
    Target rms{Kind::spectrum_rms, index};
    for (const double share : curve_shares) {
      double time = std::lerp(from, stop_, share);
      if (const auto& strobe = options.strobe)
        time = options.analyse_from + *strobe * std::floor((time - options.analyse_from) / *strobe);
      rms.parts.push_back(sample_at(signal, snapped(time)));
    }
    if (!probe.is_direct) targets_.push_back(std::move(rms));
    if (options.band && !options.strobe) add_band(index, probe, *options.band, stop_ - from);
  }

  /// The density at the nodes of Gauss's rule in the logarithm of the frequency.
  void add_band(std::size_t index, const Probe& probe, results::Interval band, double record) {
    constexpr std::array<std::array<double, 2>, 3> half_rule{
        {{0.2386191861, 0.4679139346}, {0.6612093865, 0.3607615730}, {0.9324695142, 0.1713244924}}};
    constexpr double least_cycles = 24, least_steps = 2000;
    const double low = std::max(band.low, 3 / record);
    const double high = std::min(band.high, problem_.fmax);
    if (low >= high) return;
    Target target{Kind::band, index};
    for (const auto& [node, weight] : half_rule) {
      for (const double place : {0.5 - node / 2, 0.5 + node / 2}) {
        const double frequency = low * std::pow(high / low, place);
        const double length = std::min(
            record, std::max(least_cycles / frequency, least_steps * problem_.timing.longest_step));
        const auto tone = [frequency, length, start = stop_ - length,
                           size = std::sqrt(weight * frequency / length)](double time) {
          const double hann = std::pow(std::sin(std::numbers::pi * (time - start) / length), 2);
          return size * hann * std::cos(2 * std::numbers::pi * frequency * (time - start));
        };
        target.parts.push_back(
            {.windows = {{probe.unknowns, stop_ - length, stop_, tone, 0.1 / frequency}}});
      }
    }
    targets_.push_back(std::move(target));
  }

  void add_probes() {
    std::vector<std::size_t> probed;
    for (const Probe& probe : problem_.probes) {
      const std::optional<std::size_t> place = guide_.place_of(probe);
      if (place && std::ranges::count(probed, *place) == 0) probed.push_back(*place);
    }
    for (const std::size_t k : probed)
      targets_.push_back({Kind::probe, k, {sample_at(k, stop_)}, true});
    for (std::size_t k = 0; k < scatters_.size() && !problem_.circuit->is_linear(); ++k) {
      if (const std::optional<double>& time = scatters_[k].parting)
        targets_.push_back({Kind::parting, k, {sample_of(*guide_.signals[k], snapped(*time))}});
    }
    for (const std::size_t k : probed) {
      const double peak = scatters_.empty() ? 0 : scatters_[k].peak_time();
      if (peak > std::lerp(first_, stop_, 0.02) && peak < stop_)
        targets_.push_back({Kind::curve, k, {sample_at(k, snapped(peak))}});
    }
    const std::size_t rounds = std::clamp<std::size_t>(14 / probed.size(), 3, curve_shares.size());
    for (const double share : std::span(curve_shares).first(rounds)) {
      for (const std::size_t k : probed)
        targets_.push_back(
            {Kind::curve, k, {sample_at(k, snapped(std::lerp(first_, stop_, share)))}});
    }
  }

  const Problem& problem_;
  const Guide& guide_;
  const solver::Trajectory& path_;
  std::span<const Scatter> scatters_;
  double first_, stop_;
  std::vector<Target> targets_;
};

}  // namespace

double record_start(const Problem& problem) {
  return std::max(
      {problem.options.analyse_from, problem.timing.noise_start, problem.timing.first_stored});
}

double clock_start(const Problem& problem, const Guide& guide) {
  // Paths start at different times, and take some times as long again to settle.
  const double settled =
      std::min(4 * guide.kicked_until, std::midpoint(guide.kicked_until, problem.timing.stop));
  return std::max(record_start(problem), guide.kicked_until > 0 ? settled : 0);
}

results::PathView analysed_view(const Problem& problem, const Guide& guide) {
  const solver::Trajectory& path = *guide.trajectory;
  const std::size_t first =
      std::ranges::find_if(path.times(),
                           [&](double time) { return problem.timing.is_stored(time); }) -
      path.times().begin();
  results::PathView view{path.times().subspan(first)};
  for (std::size_t k = 0; k < problem.analysed.size(); ++k)
    view.signals.push_back(path.signal(k).subspan(first));
  return view;
}

std::vector<results::LinearPart> measure_parts(const Problem& problem, const Guide& guide) {
  return results::linear_parts(problem.netlist().measures, problem.analysed_signals(),
                               analysed_view(problem, guide));
}

Functional functional_of(const results::LinearPart& part, const Problem& problem) {
  Functional functional;
  for (const results::LinearPart::Sample& sample : part.samples) {
    const Probe& probe = problem.analysed[sample.signal];
    functional.samples.push_back(
        {sample.time, probe.unknowns, sample.weight, probe.is_direct, sample.delay != 0});
  }
  for (const results::LinearPart::Window& window : part.windows) {
    const auto table = std::make_shared<const results::LinearPart::Window>(window);
    const auto weight = [table](double time) {
      const auto& [signal, times, weights] = *table;
      const std::size_t k = std::clamp<std::size_t>(
          std::ranges::lower_bound(times, time) - times.begin(), 1, times.size() - 1);
      return std::lerp(weights[k - 1], weights[k],
                       (time - times[k - 1]) / (times[k] - times[k - 1]));
    };
    functional.windows.push_back({problem.analysed[window.signal].unknowns, window.time.front(),
                                  window.time.back(), weight,
                                  window.time.size() > 2 ? 0 : INFINITY});
  }
  return functional;
}

std::vector<Target> targets_of(const Problem& problem, const Guide& guide,
                               std::span<const Scatter> scatters,
                               const std::optional<FreeOscillation>& oscillation) {
  return TargetList(problem, guide, scatters).make(oscillation);
}

}  // namespace hiss::analysis
