#include "solver/constraint/states.hpp"

#include <fmt/core.h>

#include "mna/linearisation.hpp"
#include "numeric/disjoint_sets.hpp"
#include "numeric/sparse_lu.hpp"
#include "solver/constraint/explicit_form.hpp"

namespace hiss::solver::constraint {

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
  const auto [plus, minus] = equations_.locate(signal);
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
  const numeric::SparseMatrix charges = triplets.matrix(equations_.size());
  numeric::SparseLu lu(charges.pattern);
  if (!lu.factor({charges.values.data()})) throw no_state();
  std::vector<double> side(equations_.size(), 0.0);
  side[plus] -= 1;
  side[minus] += 1;
  lu.solve_transposed(side);

  RowWeights weights;
  for (int row = 1; row < equations_.size(); ++row) {
    if (is_solved(row)) weights.by_row[row] = side[row];
  }
  return weights;
}

}  // namespace hiss::solver::constraint
