#include "analysis/constraint/states.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "analysis/constraint/explicit_form.hpp"
#include "mna/linearisation.hpp"
#include "numeric/disjoint_sets.hpp"
#include "numeric/sparse_lu.hpp"

namespace hiss::analysis::constraint {
namespace {

bool is_instant(const mna::Coupling& term) {
  return term.kind == mna::Coupling::Kind::conductance ||
         term.kind == mna::Coupling::Kind::incidence;
}

/// False if the matrix is singular.
bool solve_transposed(const numeric::Triplets& triplets, std::vector<double>& side) {
  const numeric::SparseMatrix matrix = triplets.matrix(static_cast<int>(side.size()));
  numeric::SparseLu lu(matrix.pattern);
  if (!lu.factor({matrix.values.data()})) return false;
  lu.solve_transposed(side);
  return true;
}

}  // namespace

States::States(const mna::Equations& equations)
    : equations_(equations), holders_(equations.size()), is_anchored_(equations.size()) {
  for (const mna::Drive& drive : equations.drives) {
    if ((drive.held.plus == 0) != (drive.held.minus == 0))
      holders_[drive.held.plus + drive.held.minus] = &drive;
  }
  numeric::DisjointSets groups(equations.size());
  std::vector<int> anchors;
  for (const mna::Coupling& term : equations.couplings) {
    if (term.kind != mna::Coupling::Kind::charge) continue;
    std::vector<int> ends{term.row.plus, term.row.minus, term.column.plus, term.column.minus};
    const bool is_anchor = std::erase_if(ends, [&](int end) { return end == 0 || holders_[end]; });
    for (const int end : ends) groups.join(end, ends.front());
    if (is_anchor && !ends.empty()) anchors.push_back(ends.front());
  }
  for (int unknown = 0; unknown < equations.size(); ++unknown)
    group_.push_back(holders_[unknown] != nullptr ? 0 : groups.find(unknown));
  for (const int anchor : anchors) is_anchored_[group_[anchor]] = true;
}

RowWeights States::rate_weights(const netlist::Signal& signal) const {
  const std::string name = netlist::name_of(signal, *equations_.netlist);
  const auto no_state = [&] {
    return NotExplicit(fmt::format(
        "{} is no state: it must be the voltage across a constant capacitance, or the current in a "
        "constant inductance",
        name));
  };
  if (signal.is_current() && !equations_.currents.contains(signal.element)) throw no_state();
  const int plus = equations_.locate(signal).plus;
  const int minus = equations_.locate(signal).minus;
  for (const int end : {plus, minus}) {
    // Where the charges have no anchor, only differences are states.
    if (group_[end] != 0 && !is_anchored_[group_[end]] && group_[plus] != group_[minus])
      throw no_state();
  }

  // The first node of such a group serves as its ground.
  const auto is_solved = [&](int unknown) {
    const int group = group_[unknown];
    return group != 0 && (group == group_[plus] || group == group_[minus]) &&
           (is_anchored_[group] || unknown != group);
  };
  const auto solved_part = [&](mna::Pair pair) {
    return mna::Pair{is_solved(pair.plus) ? pair.plus : 0, is_solved(pair.minus) ? pair.minus : 0};
  };
  numeric::Triplets triplets;
  for (int unknown = 0; unknown < equations_.size(); ++unknown)
    triplets.add(unknown, unknown, is_solved(unknown) ? 0 : 1);
  for (const mna::Coupling& term : equations_.couplings) {
    if (term.kind == mna::Coupling::Kind::charge)
      mna::stamp(triplets, solved_part(term.row), solved_part(term.column), term.value);
  }

  std::vector<double> side(equations_.size(), 0.0);
  side[plus] -= 1;
  side[minus] += 1;
  if (!solve_transposed(triplets, side)) throw no_state();

  RowWeights weights;
  for (int row = 1; row < equations_.size(); ++row) {
    if (is_solved(row)) weights.by_row[row] = side[row];
  }
  eliminate(weights);
  return weights;
}

/// The groups without an anchor that the rows read, at first hand or through one another, and that
/// only linear terms read.
std::set<int> States::removable_groups(const RowWeights& weights) const {
  std::vector<bool> is_kept = is_anchored_;
  const auto keep = [&](int unknown) { is_kept[group_[unknown]] = true; };
  keep(0);
  for (const mna::DeviceInstance& device : equations_.devices)
    std::ranges::for_each(device.terminals, keep);
  for (const mna::Behaviour& behaviour : equations_.behaviours) {
    for (const auto [plus, minus] : behaviour.controls) keep(plus), keep(minus);
  }

  std::set<int> groups;
  const auto is_included = [&](int row) {
    return weights.by_row.contains(row) || groups.contains(group_[row]);
  };
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (const mna::Coupling& term : equations_.couplings) {
      if (!is_instant(term) || !(is_included(term.row.plus) || is_included(term.row.minus)))
        continue;
      for (const int column : {term.column.plus, term.column.minus})
        has_grown |= !is_kept[group_[column]] && groups.insert(group_[column]).second;
    }
  }
  return groups;
}

/// With Z the indicators of those groups, it adds Z m to the weights w, where (w + Z m)' G Z = 0.
void States::eliminate(RowWeights& weights) const {
  const std::set<int> groups = removable_groups(weights);
  const auto removed = [&](int unknown) {
    return groups.contains(group_[unknown]) ? group_[unknown] : 0;
  };
  numeric::Triplets triplets;
  std::vector<double> side(equations_.size(), 0.0);
  for (int unknown = 0; unknown < equations_.size(); ++unknown)
    triplets.add(unknown, unknown, groups.contains(unknown) ? 0 : 1);
  for (const mna::Coupling& term : equations_.couplings) {
    if (!is_instant(term)) continue;
    const mna::Pair column{removed(term.column.plus), removed(term.column.minus)};
    mna::stamp(triplets, {removed(term.row.plus), removed(term.row.minus)}, column, term.value);
    side[column.plus] -= weights.of(term.row) * term.value;
    side[column.minus] += weights.of(term.row) * term.value;
  }
  if (!solve_transposed(triplets, side)) return;
  for (int unknown = 1; unknown < equations_.size(); ++unknown) {
    if (removed(unknown) == 0) continue;
    weights.by_row[unknown] += side[group_[unknown]];
    weights.eliminated[unknown] = group_[unknown];
  }
}

}  // namespace hiss::analysis::constraint
