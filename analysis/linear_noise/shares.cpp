#include "analysis/linear_noise/shares.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace hiss::analysis {
namespace {

void add_part(std::vector<results::Share::Source>& parts, std::string_view name, double share) {
  if (name.empty()) return;
  auto known = std::ranges::find(parts, name, &results::Share::Source::name);
  if (known == parts.end()) known = parts.insert(known, {std::string(name)});
  known->share += share;
}

}  // namespace

std::vector<results::Share> shares_of(const Problem& problem, std::span<const double> variances) {
  const double total = std::reduce(variances.begin(), variances.end());
  if (!(total > 0)) return {};
  std::map<int, results::Share> by_element;
  int last_process = -1;
  for (const mna::NoiseColumn& column : problem.circuit->structure.noise) {
    if (std::exchange(last_process, column.process) == column.process) continue;
    const double part = variances[column.process] / total;
    const mna::NoiseSource& source = problem.equations->noise[column.source];
    results::Share& share = by_element[column.element];
    share.share += part;
    add_part(share.sources, source.name, part);
    add_part(share.mechanisms, noise::name_of(source.kind), part);
  }
  std::vector<results::Share> shares;
  shares.reserve(by_element.size());
  for (auto& [element, share] : by_element) {
    share.name = problem.equations->element(element).name;
    std::ranges::stable_sort(share.sources, std::greater{}, &results::Share::Source::share);
    shares.push_back(std::move(share));
  }
  std::ranges::stable_sort(shares, std::greater{}, &results::Share::share);
  return shares;
}

void keep_sources_apart(Problem& problem) {
  problem.circuit = std::make_shared<const mna::LaneCircuit>(
      mna::LaneEquations{problem.equations}, problem.observed(), mna::ParallelNoise::apart);
  find_start(problem);
}

}  // namespace hiss::analysis
