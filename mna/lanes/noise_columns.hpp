// The columns of G. Independent white sources between the same two nodes can be one source with the
// sum of their densities, which needs one random number.
#pragma once

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::mna {

/// Sets the circuit's noise, given its `row_of`. Returns each source's intensity slot, or -1.
std::vector<int> lay_out_noise(LaneCircuit& circuit, bool merges);

}  // namespace hiss::mna
