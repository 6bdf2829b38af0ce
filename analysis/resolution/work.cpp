#include "analysis/resolution/work.hpp"

#include <algorithm>

#include "mna/compiled/device.hpp"

namespace hiss::analysis {
namespace {

constexpr double budget = 10 * work_per_second;
constexpr double budgeted_blocks = 8;

}  // namespace

double work_per_step(const Problem& problem) {
  const mna::Structure& structure = problem.circuit->structure;
  const double coloured = std::ssize(structure.noise) - structure.white_count;
  double work = 200 + 25.0 * structure.size + 10.0 * structure.white_count + 150 * coloured +
                60.0 * problem.analysed.size();
  if (!structure.jacobian_is_constant) work += 8.0 * structure.jacobian.entry_count();
  for (const mna::DeviceInstance& device : problem.equations->devices)
    work += device.kernel ? mna::work_of_compiled(device) : 30 + 3.0 * device.constants.size();
  for (const mna::Behaviour& behaviour : problem.equations->behaviours)
    work += 20 + 8.0 * behaviour.program.register_count();
  return work;
}

double affordable_steps(const Problem& problem) {
  // The covariance takes about three solves for each sixteen unknowns, and transposes them.
  const double blocks = problem.kind == RunKind::covariance && problem.has_dense_covariance
                            ? budgeted_blocks + 3.0 * numeric::blocks_for(problem.circuit->size())
                            : budgeted_blocks;
  return std::min(budget / (blocks * work_per_step(problem)), possible_steps(problem));
}

double possible_steps(const Problem& problem) {
  constexpr double blocks_under_way = 3;
  const double kept_signals =
      std::min<double>(problem.probes.size(), 256) + problem.analysed.size();
  const double bytes_per_step = 100 + sizeof(double) * kept_signals +
                                blocks_under_way * sizeof(Lanes) * problem.analysed.size();
  return std::min(
      2 * std::max(problem.options.memory_budget, Options{}.memory_budget) / bytes_per_step,
      0.8 * solver::step_limit);
}

}  // namespace hiss::analysis
