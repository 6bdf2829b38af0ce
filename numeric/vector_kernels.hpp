// Arithmetic on vectors of lanes. An output may be one of the inputs, except in a product with a
// matrix.
#pragma once

#include <span>

#include "numeric/instruction_set.hpp"
#include "numeric/lanes.hpp"
#include "numeric/sparse_pattern.hpp"

namespace hiss::numeric {

struct SparseView {
  const SparsePattern* pattern = nullptr;
  Values values;
};

/// Entry `from` of one array goes to entry `to` of another.
/// A matrix whose rows are sums of values times differences of two unknowns. Rounding is then
/// relative to a resistor's current, and not to its conductance times the voltage of its nodes.
struct DifferencePattern {
  struct Term {
    int plus = 0, minus = 0;
  };
  std::vector<int> starts;  ///< of each row, and the end of the last
  std::vector<Term> terms;
};

struct Move {
  int from = 0, to = 0;
};

struct VectorKernels {
  /// out = from, in every lane if they are shared.
  void (*assign)(int size, Values from, Lanes* out);
  /// out = 0.
  void (*clear)(int size, Lanes* out);
  /// out = a x + b y.
  void (*combine2)(int size, double a, const Lanes* x, double b, const Lanes* y, Lanes* out);
  /// out = a x + b y + c z.
  void (*combine3)(int size, double a, const Lanes* x, double b, const Lanes* y, double c,
                   const Lanes* z, Lanes* out);
  /// out = x - y. Returns the lanes in which some entry is not finite.
  LaneMask (*subtract)(int size, const Lanes* x, const Lanes* y, Lanes* out);
  /// out += factor (x - y).
  void (*add_difference)(int size, double factor, const Lanes* x, const Lanes* y, Lanes* out);
  /// out += factor A x.
  void (*multiply_add)(const SparsePattern& pattern, Values matrix, double factor, const Lanes* x,
                       Lanes* out);
  /// out = A x.
  void (*multiply)(SparseView a, const Lanes* x, Lanes* out);
  /// out = known + A x + factor B (x - origin), in one pass. Both matrices are shared or both vary.
  void (*affine)(const Lanes* known, const DifferencePattern& a, Values a_values, const Lanes* x,
                 double factor, SparseView b, const Lanes* origin, Lanes* out);
  /// Adds `factor` times each moved entry.
  void (*add_moved)(std::span<const Move> moves, Values from, double factor, Lanes* to);
  /// The root mean square of each entry over its lanes.
  void (*magnitudes)(int size, const Lanes* x, double* out);

  template <InstructionSet Set>
  static VectorKernels compiled_for();
};

}  // namespace hiss::numeric
