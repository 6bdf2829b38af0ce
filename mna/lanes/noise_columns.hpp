// The columns of G. Independent white sources between the same two nodes can be one source with the
// sum of their densities, which needs one random number.
#pragma once

#include "mna/lanes/lane_circuit.hpp"

namespace hiss::mna {

/// Sets the structure's noise, given its `row_of`.
void lay_out_noise(const Equations& equations, ParallelNoise parallel_noise, Structure& structure);

/// For each column, its constant amplitude or the constant part of its density.
numeric::Coefficients constants_of_noise(const LaneCircuit& circuit);

}  // namespace hiss::mna
