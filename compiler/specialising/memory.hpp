// Finds variables that carry a value from one evaluation to the next.
//
// hiss evaluates a module as a pure function of the bias, so such a variable would silently lose
// its value. The module is traced once more, with each variable that it changes starting as a
// `memory` leaf. Whether such a leaf can reach an equation is tried with random truths for the
// comparisons.
#pragma once

#include "compiler/specialising/network.hpp"

namespace hiss::compiler {

std::vector<Remark> check_memory(const syntax::Module& module, const Inputs& inputs,
                                 Assumptions assumptions, const Trace& trace, Graph& graph);

}  // namespace hiss::compiler
