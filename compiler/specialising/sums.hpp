// Adds up a program's terms for each row, and their slopes for each row and column.
//
// A transistor has four times as many signed slopes as its matrix has entries. Summed in registers,
// they reach the circuit's matrix with one addition each.
#pragma once

#include "compiler/program.hpp"

namespace hiss::compiler {

/// Fills in `rows` and `entries`, and appends their results to the code.
void add_sums(Program& program);

}  // namespace hiss::compiler
