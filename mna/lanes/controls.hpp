// What Newton's test watches: the values that nonlinear terms depend on, and how sharply.
#pragma once

#include <functional>

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::mna {

/// `is_free` is false for an unknown that Newton's method never moves.
std::vector<LaneCircuit::Control> controls_of(const Equations& equations,
                                              const std::function<bool(int)>& is_free);

std::vector<LaneCircuit::Control> differences_of(const Equations& equations);

}  // namespace hiss::mna
