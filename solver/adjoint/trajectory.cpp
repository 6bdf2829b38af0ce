#include "solver/adjoint/trajectory.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::solver {
namespace {

constexpr std::size_t numbers_per_chunk = 1 << 15;

/// At the end of the last step. Their mean over it would pass for a jump wherever they change fast.
std::vector<double> charge_rates_of(const History& history, const Formula& formula) {
  if (formula.carries) return lane_of(history.charge_rate, 0);
  std::vector<double> rates = lane_of(history.charge_changes[0], 0);
  for (std::size_t row = 0; row < rates.size(); ++row)
    rates[row] = formula.rate * (rates[row] - formula.memory * history.charge_changes[1][row][0]);
  return rates;
}

}  // namespace

Trajectory::Trajectory(const mna::LaneCircuit& circuit, std::vector<mna::Pair> signals,
                       double bytes)
    : circuit_(circuit),
      signals_(std::move(signals)),
      has_solutions_(!circuit.is_linear() || circuit.structure.intensity_count > 0),
      nodes_per_chunk_(numbers_per_chunk / circuit.size() + 1),
      most_chunks_(2 + static_cast<std::size_t>(bytes / sizeof(double) /
                                                (nodes_per_chunk_ * circuit.size()))),
      values_(signals_.size()),
      jumps_(circuit),
      argument_rates_(jumps_.size()),
      charge_rates_(circuit.size()) {}

void Trajectory::record(const Stepper& stepper) {
  const LaneVector& x = stepper.history().point.x;
  const Formula& formula = stepper.formula();
  nodes_.push_back({stepper.time(), formula.rate, formula.memory, formula.carries});
  times_.push_back(stepper.time());
  for (std::size_t k = 0; k < signals_.size(); ++k)
    values_[k].push_back(x[signals_[k].plus][0] - x[signals_[k].minus][0]);
  if (!has_solutions_) return;
  keep_solution(x);
  if (jumps_.size() > 0) follow_jumps(stepper);
}

void Trajectory::keep_solution(const LaneVector& x) {
  if ((size() - 1) % nodes_per_chunk_ == 0)
    chunks_.emplace_back().reserve(nodes_per_chunk_ * x.size());
  if (chunks_.size() > most_chunks_) {
    chunks_.pop_front();
    first_node_ += nodes_per_chunk_;
  }
  for (const Lanes& value : x) chunks_.back().push_back(value[0]);
}

void Trajectory::follow_jumps(const Stepper& stepper) {
  const History& history = stepper.history();
  Jumps::Reading now;
  jumps_.read(history.time, history.point.x, now);
  if (history.has_crossed) {
    add_crossing(now, history.point.x);
  } else if (size() > 1) {
    const bool follows_crossing = !crossings_.empty() && crossings_.back().node + 2 == size();
    // Rounding would spoil the rates of the last, tiny step before a crossing.
    const bool is_long = history.steps[0] > 1e-2 * history.steps[1];
    if (is_long || follows_crossing) {
      charge_rates_ = charge_rates_of(history, stepper.formula());
      for (std::size_t k = 0; k < jumps_.size(); ++k)
        argument_rates_[k] = (now.arguments[k][0] - last_.arguments[k][0]) / history.steps[0];
    }
    if (follows_crossing) {
      std::vector<double>& drop = crossings_.back().rate_drop;
      for (std::size_t row = 0; row < drop.size(); ++row) drop[row] -= charge_rates_[row];
    }
  }
  last_ = std::move(now);
}

void Trajectory::add_crossing(const Jumps::Reading& after, const LaneVector& x) {
  // One jump may set off others at once. The cause is the one that was about to happen anyway.
  std::size_t cause = SIZE_MAX;
  double least_wait = 100 * length(size() - 1);
  for (std::size_t k = 0; k < jumps_.size(); ++k) {
    if (after.sides[k][0] == last_.sides[k][0]) continue;
    const double level = jumps_.level(k, 0, last_.sides[k][0], after.sides[k][0]);
    const double wait = std::abs((level - last_.arguments[k][0]) / argument_rates_[k]);
    if (wait < least_wait) cause = k, least_wait = wait;
  }
  if (!crossings_.empty() && crossings_.back().node + 2 == size()) crossings_.back().delay.clear();
  Crossing& crossing = crossings_.emplace_back(Crossing{size() - 1});
  if (cause == SIZE_MAX) return;

  LaneVector before(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) before[k][0] = solution(size() - 2)[k];
  const mna::Structure& structure = circuit_.structure;
  for (const auto& [unknowns, slope] : jumps_.slopes(cause, {last_.time, before})) {
    if (structure.is_free(unknowns.plus) || structure.is_free(unknowns.minus))
      crossing.delay.push_back({unknowns, -slope / argument_rates_[cause]});
  }
  if (!crossing.delay.empty()) crossing.rate_drop = charge_rates_;
}

std::size_t Trajectory::step_at(double time) const {
  return std::clamp<std::size_t>(std::ranges::lower_bound(times_, time) - times_.begin(), 1,
                                 size() - 1);
}

std::span<const double> Trajectory::solution(std::size_t k) const {
  const std::size_t place = k - first_node_;
  return std::span(chunks_[place / nodes_per_chunk_])
      .subspan(place % nodes_per_chunk_ * circuit_.size(), circuit_.size());
}

}  // namespace hiss::solver
