// The loops of the adjoint runs. Each lane belongs to one function of the path.
#pragma once

#include "mna/lanes/assembly_kernels.hpp"
#include "numeric/sparse_pattern.hpp"

namespace hiss::solver {

using numeric::Lanes;

/// How a first-order process and its gain g over one step add to a variance, given the weight that
/// the later steps put on the process:
///
///   variance += size g (self g + 2 reach_later later),   later = kept later + reach g.
struct RelaxationStep {
  double size = 0;
  double kept = 1, reach_later = 1, reach = 1, self = 1;
};

struct AdjointKernels {
  /// out[process] += factor amplitude (adjoint at the column's rows), for each column.
  void (*add_gains)(int count, const mna::NoiseColumn* columns, const double* amplitudes,
                    double factor, const Lanes* adjoint, Lanes* out);
  /// out += factor x y, entry by entry.
  void (*add_products)(int size, double factor, const Lanes* x, const Lanes* y, Lanes* out);
  /// The sum of weight x^2; `weights` may be null for 1.
  Lanes (*sum_of_squares)(int size, const double* weights, const Lanes* x);
  /// out += factor A' x.
  void (*add_transposed)(const numeric::SparsePattern& pattern, const double* values, double factor,
                         const Lanes* x, Lanes* out);
  void (*relax)(int count, const RelaxationStep* steps, const Lanes& gain, Lanes* later,
                Lanes& variance);
  /// out = a x + b y, on plain numbers.
  void (*mix)(int size, double a, const double* x, double b, const double* y, double* out);

  template <numeric::InstructionSet Set>
  static AdjointKernels compiled_for();
};

}  // namespace hiss::solver
