// Which signals are states, and which equations give their rates. With constant capacitances and
// inductances, C x' + f = 0, so a signal e'x has the rate -r'f, where C'r = e. Rows without
// charge add up to 0 and may be added freely; that removes the nodes between resistors from r'f.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "mna/equations.hpp"

namespace hiss::analysis::constraint {

/// A number for each of some rows of the equations.
struct RowWeights {
  [[nodiscard]] bool reaches(mna::Pair row) const {
    return by_row.contains(row.plus) || by_row.contains(row.minus);
  }
  [[nodiscard]] double of(mna::Pair row) const { return at(row.plus) - at(row.minus); }
  [[nodiscard]] double at(int row) const { return by_row.contains(row) ? by_row.at(row) : 0; }

  std::map<int, double> by_row;
  /// Groups of unknowns whose common level drops out of the weighted rows: each member with the
  /// group's first, which may be taken as 0.
  std::map<int, int> eliminated;
};

class States {
 public:
  explicit States(const mna::Equations& equations);

  /// The grounded source that holds a node, or null.
  [[nodiscard]] const mna::Drive* holder_of(int unknown) const { return holders_[unknown]; }

  /// -r, for the signal without its held nodes. Throws NotExplicit if it is no state.
  [[nodiscard]] RowWeights rate_weights(const netlist::Signal& signal) const;

 private:
  [[nodiscard]] std::set<int> removable_groups(const RowWeights& weights) const;
  void eliminate(RowWeights& weights) const;

  const mna::Equations& equations_;
  std::vector<const mna::Drive*> holders_;
  /// Of each unknown: the first of those that charges link it with; 0 for ground and held nodes.
  std::vector<int> group_;
  std::vector<bool> is_anchored_;  ///< of a group: some charge leads to ground or a held node
};

}  // namespace hiss::analysis::constraint
