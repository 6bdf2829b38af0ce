#include "analysis/running/lane_path.hpp"

#include "results/analyses/measure_evaluation.hpp"

namespace hiss::analysis {

LanePath::LanePath(const Problem& problem, std::span<const double> times, const BlockRecord& record,
                   int lane, Times which)
    : shared_times_(times), columns_(problem.analysed.size()) {
  const std::size_t count = columns_.size();
  const std::size_t own_rows = which == Times::and_own ? record.own_times.size() : 0;
  for (std::vector<double>& column : columns_) column.reserve(times.size() + own_rows);
  const auto append = [&](double time, const Lanes* row) {
    if (own_rows > 0) merged_times_.push_back(time);
    for (std::size_t k = 0; k < count; ++k) columns_[k].push_back(row[k][lane]);
  };
  for (std::size_t row = 0, own = 0; row < times.size(); ++row) {
    for (; own < own_rows && record.own_times[own] < times[row]; ++own)
      append(record.own_times[own], record.own_analysed.data() + own * count);
    append(times[row], record.analysed.data() + row * count);
  }
}

results::PathView LanePath::view() const {
  return {merged_times_.empty() ? shared_times_ : merged_times_,
          {columns_.begin(), columns_.end()}};
}

std::vector<double> measures_on(const Problem& problem, const results::PathView& path) {
  return results::evaluate_measures(problem.netlist().measures, problem.analysed_signals(), path);
}

std::vector<double> final_numbers(const Problem& problem, std::span<const double> times,
                                  const BlockRecord& record, int lane) {
  std::vector<double> values;
  for (const Lanes& probe : std::span(record.stored).last(problem.probes.size()))
    values.push_back(probe[lane]);
  if (problem.netlist().measures.empty()) return values;
  std::ranges::copy(measures_on(problem, LanePath(problem, times, record, lane).view()),
                    std::back_inserter(values));
  return values;
}

}  // namespace hiss::analysis
