// Run-time choice of the instruction set.
//
// Hot loops stand in files named *_kernels.cpp, which the build compiles once for each instruction
// set. Such a file fills a table of function pointers in `Table::compiled_for<Set>()` and
// instantiates that for `compiled_set` (numeric/pack.hpp). All other code is compiled once, for the
// baseline, and reaches the loops through `kernels<Table>()`.
#pragma once

#include <string_view>
#include <vector>

namespace hiss::numeric {

enum class InstructionSet { baseline, avx2, avx512 };

std::string_view name_of(InstructionSet set);

/// The sets that this processor runs, the widest last.
std::vector<InstructionSet> supported_sets();

/// The widest supported set, or the one that HISS_SIMD names. Throws std::invalid_argument if that
/// is unknown or not supported.
InstructionSet active_set();

/// Overrides the choice for objects made from now on. For tests.
void use_set(InstructionSet set);

template <class Table>
Table kernels() {
#ifdef __x86_64__
  if (active_set() == InstructionSet::avx512) {
    return Table::template compiled_for<InstructionSet::avx512>();
  }
  if (active_set() == InstructionSet::avx2) {
    return Table::template compiled_for<InstructionSet::avx2>();
  }
#endif
  return Table::template compiled_for<InstructionSet::baseline>();
}

}  // namespace hiss::numeric
