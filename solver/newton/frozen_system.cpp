#include "solver/newton/frozen_system.hpp"

#include <algorithm>

namespace hiss::solver {
namespace {

constexpr double instant_per_step = 1e-9;

}  // namespace

FrozenSystem::FrozenSystem(Engine& engine, double step)
    : engine_(engine),
      rate_(1 / (instant_per_step * step)),
      is_varied_(engine.circuit.varied || !engine.circuit.structure.jacobian_is_constant),
      side_(engine.size) {
  const mna::LaneCircuit& circuit = engine.circuit;
  const std::vector<int>& group = circuit.structure.constraint_of;
  const auto is_summed_elsewhere = [&](int row) { return group[row] != 0 && group[row] != row; };

  std::vector<numeric::SparsePattern::Entry> entries;
  circuit.structure.jacobian.for_each([&](int row, int column, int) {
    entries.emplace_back(row, column);
    if (is_summed_elsewhere(row)) entries.emplace_back(group[row], column);
  });
  pattern_ = numeric::SparsePattern(engine.size, entries);

  circuit.structure.jacobian.for_each([&](int row, int column, int slot) {
    from_jacobian_.push_back({slot, pattern_.slot(row, column)});
    if (is_summed_elsewhere(row))
      from_jacobian_.push_back({slot, pattern_.slot(group[row], column)});
  });
  const auto charge_moves = [&](const numeric::SparsePattern& capacitance) {
    std::vector<Move> moves;
    capacitance.for_each([&](int row, int column, int slot) {
      if (group[row] != row) moves.push_back({slot, pattern_.slot(row, column)});
    });
    return moves;
  };
  from_linear_ = charge_moves(circuit.capacitance.shape.pattern);
  from_nonlinear_ = charge_moves(circuit.structure.nonlinear_capacitance);
  for (int row = 1; row < engine.size; ++row) {
    if (is_summed_elsewhere(row)) summed_rows_.push_back({row, group[row]});
    if (group[row] != row) charged_rows_.push_back({row, row});
  }
  values_ = numeric::Coefficients(pattern_.entry_count(), is_varied_);
  solver_ = engine.make_solver(pattern_, SystemKind::frozen);
}

void FrozenSystem::gather(const std::vector<Move>& moves, numeric::Values from, double factor) {
  if (is_varied_) return engine_.vectors.add_moved(moves, from, factor, values_.lanes());
  for (const Move move : moves) values_.at(move.to, 0) += factor * from.shared[move.from];
}

LaneMask FrozenSystem::factor() {
  const mna::Assembly& assembly = engine_.assembly;
  if (std::exchange(version_, assembly.jacobian_version()) == assembly.jacobian_version())
    return singular_;
  std::ranges::fill(values_.flat(), 0.0);
  gather(from_jacobian_, assembly.jacobian(), 1);
  gather(from_linear_, engine_.circuit.capacitance.values.values(), rate_);
  gather(from_nonlinear_, {.varied = assembly.nonlinear_capacitance().data()}, rate_);
  return singular_ = solver_->factor(values_.values());
}

void FrozenSystem::solve(const LaneVector& current, const LaneVector* charge_change,
                         LaneVector& solution) {
  side_ = current;
  engine_.vectors.add_moved(summed_rows_, {.varied = current.data()}, 1, side_.data());
  if (charge_change != nullptr)
    engine_.vectors.add_moved(charged_rows_, {.varied = charge_change->data()}, rate_,
                              side_.data());
  solver_->solve(side_.data(), solution.data());
}

}  // namespace hiss::solver
