// With the charges held, only the algebraic Jacobian is left to decide the determinant. If it is
// singular, the system is either singular too or of index 2, and then its answer to a current grows
// as the instant for which the charges are held gets shorter.
#include "analysis/chaos/index_watch.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "solver/linear/lane_lu.hpp"

namespace hiss::analysis::chaos {
namespace {

using numeric::lane_count;

/// Each index above 1 multiplies the answer by this when the instant is divided by it.
constexpr double shortening = 1e4;

void linearise_at(Engine& engine, double time, const LaneVector& x) {
  Point point(engine.circuit);
  point.x = x;
  engine.assembly.set_time(time);

  engine.load(point, x, Iteration::first);
}

}  // namespace

SolverFactory coupled_solvers(const NodalBasis& basis) {
  return [&basis](const numeric::SparsePattern& pattern, SystemKind) {
    return std::make_unique<CoupledSolver>(basis, pattern);
  };
}

IndexWatch::IndexWatch(const mna::LaneCircuit& circuit, const NodalBasis& basis, double step)
    : basis_(basis),
      step_(step),
      engine_(circuit,
              [this](const numeric::SparsePattern& pattern, SystemKind kind) {
                auto solver = std::make_unique<CoupledSolver>(basis_, pattern);
                if (kind == SystemKind::frozen) solver_ = solver.get();
                return solver;
              }),
      frozen_(engine_, step) {}

/// For each lane; infinite where it is singular.
std::vector<double> IndexWatch::growth_with(const SolverFactory& factory,
                                            const LaneVector& x) const {
  Engine engine(engine_.circuit, factory);
  linearise_at(engine, 0, x);
  LaneVector currents(engine.size);
  std::minstd_rand random;
  for (int row = 1; row < engine.size; ++row) {
    for (double& current : currents[row].lane)
      current = std::uniform_real_distribution(1.0, 2.0)(random);
  }

  LaneMask singular = 0;
  const auto largest_answer = [&](double step) {
    FrozenSystem frozen(engine, step);
    LaneVector answer(engine.size);
    singular |= frozen.factor();
    if (singular != numeric::all_lanes) frozen.solve(currents, nullptr, answer);
    Lanes largest{};
    for (const Lanes& value : answer) {
      for (int lane = 0; lane < lane_count; ++lane)
        largest[lane] = std::max(largest[lane], std::abs(value[lane]));
    }
    return largest;
  };
  const Lanes slow = largest_answer(step_);
  const Lanes fast = largest_answer(step_ / shortening);
  std::vector<double> growth(lane_count, INFINITY);
  for (int lane = 0; lane < lane_count; ++lane) {
    if (!numeric::has_lane(singular, lane)) growth[lane] = fast[lane] / slow[lane];
  }
  return growth;
}

bool IndexWatch::starts_singular(const LaneVector& x) const {
  return std::ranges::max(growth_with(coupled_solvers(basis_), x)) >
         std::sqrt(shortening) * std::max(std::ranges::min(growth_with(make_lane_lu, x)), 1.0);
}

bool IndexWatch::has_crossed(double time, const LaneVector& x) {
  if (sign_ != 0 && engine_.circuit.structure.jacobian_is_constant) return false;
  linearise_at(engine_, time, x);
  const int sign = frozen_.factor() == 0 ? solver_->determinant_sign() : 0;
  const int earlier = std::exchange(sign_, sign);
  return earlier != 0 && sign != earlier;
}

}  // namespace hiss::analysis::chaos
