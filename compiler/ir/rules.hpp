// The derivatives of the operations.
#pragma once

#include "compiler/ir/graph.hpp"

namespace hiss::compiler {

/// Of y = op(a, b), by a and by b. Where one is infinite and y is not, it is capped, so that a
/// factor of 0 further on still gives 0.
std::array<Id, 2> partials_of(Op op, Id a, Id b, Id y, Graph& graph);

}  // namespace hiss::compiler
