#include "analysis/ensemble/path_analyses.hpp"

#include <algorithm>

#include "results/analyses/analyses.hpp"

namespace hiss::analysis {

PathAnalyses::PathAnalyses(const Problem& problem) : problem_(problem) {
  const Options& options = problem.options;
  const auto probe_of = [&](const netlist::Signal& signal) {
    return std::ranges::find(problem.analysed, signal, &Probe::signal);
  };
  const double from =
      std::max({options.analyse_from, options.noise_start, problem.timing.first_stored});

  if (!problem.netlist().measures.empty())
    analyses_.push_back(results::make_measurements(problem.netlist().measures));
  for (const std::string& text : options.jitter) {
    const Probe& probe = problem.analysed_probe(text);
    analyses_.push_back(results::make_jitter({probe.signal, probe.name, options.threshold, from}));
  }
  for (const std::string& text : options.spectra) {
    const Probe& probe = problem.analysed_probe(text);
    const double resolved =
        std::min(problem.fmax, 0.5 / options.step.value_or(problem.timing.spacing));
    analyses_.push_back(results::make_spectrum(
        {probe.signal, probe.name, probe.unit(), from, resolved, options.band, options.strobe}));
  }

  for (const auto& analysis : analyses_) {
    std::vector<std::size_t>& columns = columns_.emplace_back();
    for (const netlist::Signal& signal : analysis->signals())
      columns.push_back(probe_of(signal) - problem.analysed.begin());
  }
}

PathAnalyses::Columns PathAnalyses::columns_of(const BlockRecord& record, int lane) const {
  const std::size_t count = problem_.analysed.size();
  Columns columns(count, std::vector<double>(times_.size()));
  for (std::size_t row = 0; row < times_.size(); ++row) {
    for (std::size_t k = 0; k < count; ++k)
      columns[k][row] = record.analysed[row * count + k][lane];
  }
  return columns;
}

results::PathView PathAnalyses::view_for(std::size_t analysis, const Columns& columns) const {
  results::PathView view{times_, {}};
  for (const std::size_t column : columns_[analysis]) view.signals.emplace_back(columns[column]);
  return view;
}

void PathAnalyses::begin(const Course& course, const BlockRecord& nominal) {
  if (empty()) return;
  times_ = analysed_times(problem_, course);
  const Columns columns = columns_of(nominal, 0);
  for (std::size_t k = 0; k < analyses_.size(); ++k) analyses_[k]->begin(view_for(k, columns));
}

PathAnalyses::Observations PathAnalyses::observe(const BlockRecord& record, LaneMask lanes) const {
  Observations observations(empty() ? 0 : numeric::lane_count);
  for (int lane = 0; lane < std::ssize(observations); ++lane) {
    if (!numeric::has_lane(lanes, lane)) continue;
    const Columns columns = columns_of(record, lane);
    for (std::size_t k = 0; k < analyses_.size(); ++k)
      observations[lane].push_back(analyses_[k]->observe(view_for(k, columns)));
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
