// Two unknowns, or two equations, taken with opposite signs.
#pragma once

#include <compare>

namespace hiss::mna {

/// As a column, x[plus] - x[minus]. As a row, a flow that leaves `plus` and enters `minus`.
/// Number 0 is ground, so a single unknown is the pair (unknown, 0).
struct Pair {
  int plus = 0;
  int minus = 0;

  bool operator==(const Pair&) const = default;
};

}  // namespace hiss::mna
