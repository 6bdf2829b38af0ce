// Several circuits as one, with nothing in common but ground, so that a lane can hold many nodes.
#pragma once

#include <span>

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::analysis::chaos {

/// How the unknowns of equal circuits are numbered: one circuit after another, behind ground.
struct Copies {
  int count = 1;
  int unknowns = 0;  ///< of each, without ground

  [[nodiscard]] int in_copy(int unknown, int copy) const {
    return unknown == 0 ? 0 : unknown + copy * unknowns;
  }
  [[nodiscard]] mna::Pair in_copy(mna::Pair pair, int copy) const {
    return {in_copy(pair.plus, copy), in_copy(pair.minus, copy)};
  }
  /// Places for nodes. Place k is copy k / 16 of lane k % 16.
  [[nodiscard]] int places() const { return count * numeric::lane_count; }
};

/// Adds `other`, which has the structure of the first copy, as copy number `copy`.
void append_copy(mna::Equations& whole, mna::Equations other, const Copies& copies, int copy);

}  // namespace hiss::analysis::chaos
