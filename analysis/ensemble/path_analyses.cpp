#include "analysis/ensemble/path_analyses.hpp"

#include <algorithm>

#include "analysis/periodic/repetition.hpp"
#include "analysis/resolution/targets.hpp"
#include "analysis/running/lane_path.hpp"

namespace hiss::analysis {

results::SpectrumRequest spectrum_request(const Problem& problem, const Probe& probe) {
  const Options& options = problem.options;
  return {.signal = probe.signal,
          .name = probe.name,
          .unit = probe.unit(),
          .from = record_start(problem),
          .fmax = std::min(problem.fmax, 0.5 / options.step.value_or(problem.timing.spacing)),
          .band = options.band,
          .strobe = options.strobe,
          .is_a_weighted = options.a_weighted,
          .full_scale = options.full_scale,
          .step_error = problem.tolerances.relative};
}

PathAnalyses::PathAnalyses(const Problem& problem, const Guide& guide) : problem_(problem) {
  const Options& options = problem.options;
  const auto probe_of = [&](const netlist::Signal& signal) {
    return std::ranges::find(problem.analysed, signal, &Probe::signal);
  };

  if (!problem.netlist().measures.empty())
    analyses_.push_back(results::make_measurements(problem.netlist().measures));
  first_clock_ = analyses_.size();
  const double stop = problem.timing.stop;
  const bool is_free =
      !options.jitter.empty() &&
      sources_rest(*problem.equations, std::midpoint(record_start(problem), stop), stop);
  for (const std::string& text : options.jitter) {
    const Probe& probe = problem.analysed_probe(text);
    analyses_.push_back(results::make_jitter({probe.signal, probe.name, options.threshold,
                                              clock_start(problem, guide), guide.kicked_until > 0,
                                              is_free, options.band, options.error_rate}));
  }
  for (const std::string& text : options.spectra)
    analyses_.push_back(
        results::make_spectrum(spectrum_request(problem, problem.analysed_probe(text))));

  for (const auto& analysis : analyses_) {
    std::vector<std::size_t>& columns = columns_.emplace_back();
    for (const netlist::Signal& signal : analysis->signals())
      columns.push_back(probe_of(signal) - problem.analysed.begin());
  }
}

void PathAnalyses::visit(const BlockRecord& record, int lane, const Visitor& visitor) const {
  const LanePath own(problem_, times_, record, lane);
  std::optional<LanePath> shared;
  for (std::size_t k = 0; k < analyses_.size(); ++k) {
    const bool is_shared = analyses_[k]->needs_shared_times() && !record.own_times.empty();
    if (is_shared && !shared)
      shared.emplace(problem_, times_, record, lane, LanePath::Times::shared);
    const results::PathView whole = (is_shared && shared ? *shared : own).view();
    results::PathView view{whole.time, {}};
    for (const std::size_t column : columns_[k]) view.signals.push_back(whole.signals[column]);
    visitor(k, view);
  }
}

void PathAnalyses::begin(const Course& course, const BlockRecord& nominal, const Guide& guide) {
  if (empty()) return;
  times_ = analysed_times(problem_, course);
  visit(nominal, 0,
        [&](std::size_t k, const results::PathView& view) { analyses_[k]->begin(view); });
  if (guide.kicked_until == 0) return;
  // An oscillator that only noise starts has no edges without it.
  visit(guide.record, 0, [&](std::size_t k, const results::PathView& view) {
    if (k >= first_clock_ && k < first_clock_ + problem_.options.jitter.size())
      analyses_[k]->begin(view);
  });
}

PathAnalyses::Observations PathAnalyses::observe(const BlockRecord& record, LaneMask lanes) const {
  Observations observations(empty() ? 0 : numeric::lane_count);
  for (int lane = 0; lane < std::ssize(observations); ++lane) {
    if (!numeric::has_lane(lanes, lane)) continue;
    visit(record, lane, [&](std::size_t k, const results::PathView& view) {
      observations[lane].push_back(analyses_[k]->observe(view));
    });
  }
  return observations;
}

void PathAnalyses::add(std::int64_t block, const Observations& observations) {
  for (int lane = 0; lane < std::ssize(observations); ++lane) {
    for (std::size_t k = 0; k < observations[lane].size(); ++k)
      analyses_[k]->add(block * numeric::lane_count + lane, observations[lane][k]);
  }
}

void PathAnalyses::report(const results::Report& report) const {
  for (const auto& analysis : analyses_) analysis->report(report);
}

std::vector<std::vector<double>> PathAnalyses::state() const {
  std::vector<std::vector<double>> state;
  state.reserve(analyses_.size());
  for (const auto& analysis : analyses_) state.push_back(analysis->state());
  return state;
}

void PathAnalyses::restore(const std::vector<std::vector<double>>& state) {
  for (std::size_t k = 0; k < analyses_.size(); ++k) analyses_[k]->restore(state.at(k));
}

}  // namespace hiss::analysis
