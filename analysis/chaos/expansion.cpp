#include "analysis/chaos/expansion.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

#include <fmt/core.h>

#include "results/analyses/measure_evaluation.hpp"

namespace hiss::analysis::chaos {
namespace {

/// Signal `index` of the `count` that each copy has in each row of `values`.
results::Series series_at(const LaneVector& values, std::size_t count, std::size_t index,
                          Seat seat) {
  const std::size_t width = count * seat.copies;
  results::Series series(values.size() / width);
  for (std::size_t row = 0; row < series.size(); ++row)
    series[row] = values[row * width + seat.copy * count + index][seat.lane];
  return series;
}

}  // namespace

std::vector<double> measures_at(const Problem& problem, std::span<const double> analysed_times,
                                const BlockRecord& record, Seat seat) {
  const std::vector<netlist::Measure>& measures = problem.netlist().measures;
  const std::vector<netlist::Signal> signals = results::measured_signals(measures);
  std::vector<results::Series> columns;
  for (const netlist::Signal& signal : signals) {
    const auto probe = std::ranges::find(problem.analysed, signal, &Probe::signal);
    columns.push_back(series_at(record.analysed, problem.analysed.size(),
                                probe - problem.analysed.begin(), seat));
  }
  return results::evaluate_measures(measures, signals,
                                    {analysed_times, {columns.begin(), columns.end()}});
}

Projection::Projection(const Problem& problem, const Course& course, const Basis& basis)
    : problem_(problem),
      analysed_times_(analysed_times(problem, course)),
      terms_(basis.size()),
      signals_(problem.probes.size()),
      measures_(problem.netlist().measures.size()) {}

void Projection::Sum::add(const Node& node, results::Series values, int terms) {
  if (differences.empty()) {
    origin = values;
    differences.assign(terms, results::Series(values.size(), 0.0));
  }
  std::ranges::transform(values, origin, values.begin(), std::minus{});
  for (const auto& [term, share] : node.shares) {
    results::Series& sum = differences[term];
    for (std::size_t row = 0; row < sum.size(); ++row) sum[row] += share * values[row];
  }
}

void Projection::add(const Node& node, const BlockRecord& record, Seat seat) {
  for (std::size_t k = 0; k < signals_.size(); ++k)
    signals_[k].add(node, series_at(record.stored, signals_.size(), k, seat), terms_);
  const std::vector<double> values = measures_at(problem_, analysed_times_, record, seat);
  for (std::size_t k = 0; k < measures_.size(); ++k) measures_[k].add(node, {values[k]}, terms_);
}

Expansions Projection::finish() && {
  const auto expansions_of = [](std::vector<Sum>& sums) {
    std::vector<Expansion> expansions;
    for (Sum& sum : sums) {
      results::Series& mean = sum.differences.front();
      std::ranges::transform(mean, sum.origin, mean.begin(), std::plus{});
      expansions.push_back(std::move(sum.differences));
    }
    return expansions;
  };
  return {expansions_of(signals_), expansions_of(measures_)};
}

std::shared_ptr<const mna::Equations> equations_at(const Problem& problem, const Node& node) {
  const Variables variables = problem.netlist().random_variables;
  try {
    return analysis::equations_at(problem, node.draws(variables));
  } catch (const std::invalid_argument& fault) {
    throw std::invalid_argument(fmt::format("the circuit is not valid with {}: {}",
                                            node.description(variables), fault.what()));
  }
}

}  // namespace hiss::analysis::chaos
