#include "analysis/ensemble/sampling.hpp"

#include <stdexcept>

#include "numeric/normal_law.hpp"

namespace hiss::analysis {
namespace {

double draw_from(double normal, netlist::RandomVariable::Law law) {
  switch (law) {
    case netlist::RandomVariable::Law::uniform: return 2 * numeric::normal_below(normal) - 1;
    case netlist::RandomVariable::Law::two_point: return normal < 0 ? -1 : 1;
    case netlist::RandomVariable::Law::normal: break;
  }
  return normal;
}

}  // namespace

BlockSetup sampled_setup(const Problem& problem, std::int64_t block) {
  const std::vector<netlist::RandomVariable>& variables = problem.netlist().random_variables;
  const LaneVector normals =
      noise::parameter_normals(problem.seed, block, static_cast<int>(variables.size()));
  BlockSetup setup{.block = block, .start = solver::OwnStart{}};
  mna::LaneEquations lanes;
  std::vector<double> draws(variables.size());
  for (int lane = 0; lane < numeric::lane_count; ++lane) {
    for (std::size_t k = 0; k < draws.size(); ++k)
      draws[k] = draw_from(normals[k][lane], variables[k].law);
    try {
      lanes.push_back(equations_at(problem, draws));
    } catch (const std::invalid_argument& fault) {
      lanes.push_back(problem.equations);
      setup.lost.push_back({lane, 0, "", fault.what()});
    }
  }
  setup.circuit =
      std::make_shared<const mna::LaneCircuit>(problem.circuit->shared_structure, std::move(lanes));
  return setup;
}

}  // namespace hiss::analysis
