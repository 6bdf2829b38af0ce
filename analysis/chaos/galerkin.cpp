#include "analysis/chaos/galerkin.hpp"

#include <fmt/core.h>

#include "analysis/chaos/index_watch.hpp"
#include "netlist/number.hpp"

namespace hiss::analysis::chaos {
namespace {

using mna::Equations;
using numeric::lane_count;

/// Newton's updates are polynomials, so the values that it starts from must be polynomials too.
void project_presets(const NodalBasis& basis, std::vector<Equations>& places) {
  std::vector<double> values(places.size());
  for (const auto list : {&Equations::pinned, &Equations::guesses, &Equations::uic_values}) {
    for (std::size_t k = 0; k < (places.front().*list).size(); ++k) {
      for (std::size_t at = 0; at < places.size(); ++at) values[at] = (places[at].*list)[k].value;
      basis.project(values);
      for (std::size_t at = 0; at < places.size(); ++at) (places[at].*list)[k].value = values[at];
    }
  }
}

mna::LaneEquations lanes_for(const Problem& problem, const Grid& grid, const NodalBasis& basis) {
  std::vector<Equations> places;
  places.reserve(basis.copies.places());
  for (int place = 0; place < basis.copies.places(); ++place)
    places.push_back(*equations_at(problem, grid.nodes[place % grid.size()]));
  project_presets(basis, places);

  mna::LaneEquations lanes;
  for (int lane = 0; lane < lane_count; ++lane) {
    for (int copy = 1; copy < basis.copies.count; ++copy)
      append_copy(places[lane], std::move(places[copy * lane_count + lane]), basis.copies, copy);
    lanes.push_back(std::make_shared<const Equations>(std::move(places[lane])));
  }
  return lanes;
}

/// The problem with its probes in every copy.
Problem probing_all(Problem problem, const Copies& copies) {
  for (auto* probes : {&problem.probes, &problem.analysed}) {
    const std::vector<Probe> originals = *probes;
    for (int copy = 1; copy < copies.count; ++copy) {
      for (Probe probe : originals) {
        probe.unknowns = copies.in_copy(probe.unknowns, copy);
        probes->push_back(std::move(probe));
      }
    }
  }
  return problem;
}

LaneVector in_all_copies(const LaneVector& x, const Copies& copies) {
  LaneVector all = x;
  for (int copy = 1; copy < copies.count; ++copy) all.insert(all.end(), x.begin() + 1, x.end());
  return all;
}

/// The engine lets a failed lane follow the others, but coupled lanes cannot do without one. So
/// once a lane is lost, this solver calls the rest singular, and the block ends with its reason.
class AllOrNone final : public LinearSolver {
 public:
  AllOrNone(std::unique_ptr<LinearSolver> solver, const bool& has_lost_lane)
      : solver_(std::move(solver)), has_lost_lane_(has_lost_lane) {}

  LaneMask factor(numeric::Values matrix) override {
    return has_lost_lane_ ? numeric::all_lanes : solver_->factor(matrix);
  }
  void solve(const Lanes* side, Lanes* solution) override { solver_->solve(side, solution); }
  [[nodiscard]] int singular_unknown() const override {
    return has_lost_lane_ ? 0 : solver_->singular_unknown();
  }

 private:
  std::unique_ptr<LinearSolver> solver_;
  const bool& has_lost_lane_;
};

}  // namespace

Solution solve_coupled(const Problem& problem, const Basis& basis, const Grid& grid,
                       const Host& host, netlist::Diagnostics& diagnostics) {
  const NodalBasis nodal(basis, grid, problem.equations->size() - 1);
  const Problem whole = probing_all(problem, nodal.copies);
  BlockSetup setup{.circuit = std::make_shared<const mna::LaneCircuit>(
                       lanes_for(problem, grid, nodal), whole.observed()),
                   .start = solver::OwnStart{}};
  IndexWatch watch(*setup.circuit, nodal, problem.timing.longest_step);
  const std::string remedy = fmt::format("Use {}, which solves the circuit itself at each node",
                                         problem.spelt("vary", "collocation"));
  const auto lose_index = [&](const std::string& how) {
    give_up(diagnostics,
            fmt::format("the coupled system of degree {} loses index 1: its algebraic Jacobian {}. "
                        "{}",
                        basis.degree, how, remedy));
  };

  bool has_started = false;
  bool has_lost_lane = false;
  setup.make_solver = [&](const numeric::SparsePattern& pattern, SystemKind kind) {
    return std::make_unique<AllOrNone>(coupled_solvers(nodal)(pattern, kind), has_lost_lane);
  };
  setup.observer = [&](const Stepper& stepper, const Engine& engine) {
    has_lost_lane = engine.newton.abandoned() != 0;
    if (has_lost_lane) return;
    const LaneVector& x = stepper.history().point.x;
    if (!std::exchange(has_started, true) && watch.starts_singular(x))
      lose_index("is singular at the start");
    if (watch.has_crossed(stepper.time(), x))
      lose_index("passes through a singularity at " + netlist::engineering(stepper.time(), "s"));
  };
  PilotRun pilot =
      run_pilot(whole, setup, host.interrupt, [&](double share) { host.report(share); });

  if (!pilot.record.failures.empty()) {
    if (!has_started && watch.starts_singular(in_all_copies(problem.start.x, nodal.copies)))
      lose_index("is singular at the start");
    give_up(diagnostics, fmt::format("the coupled system fails, and may have lost index 1: {}. {}",
                                     pilot.record.failures.front().reason, remedy));
  }
  Solution solution{pilot.course, pilot.record.ending, pilot.record.times, pilot.record.counters};
  if (solution.ending != Ending::finished) return solution;
  Projection projection(problem, pilot.course, basis);
  for (int k = 0; k < grid.size(); ++k)
    projection.add(grid.nodes[k], pilot.record,
                   {k % lane_count, k / lane_count, nodal.copies.count});
  solution.expansions = std::move(projection).finish();
  return solution;
}

}  // namespace hiss::analysis::chaos
