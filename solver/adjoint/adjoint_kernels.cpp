#include "solver/adjoint/adjoint_kernels.hpp"

#include "numeric/pack.hpp"

namespace hiss::solver {
namespace {

using numeric::Block;

[[gnu::flatten]] void add_gains(int count, const mna::NoiseColumn* columns,
                                const double* amplitudes, double factor, const Lanes* adjoint,
                                Lanes* out) {
  for (int k = 0; k < count; ++k) {
    const auto [plus, minus] = columns[k].row;
    ((Block(adjoint[plus]) - adjoint[minus]) * (factor * amplitudes[k]))
        .add_to(out[columns[k].process]);
  }
}

[[gnu::flatten]] void add_products(int size, double factor, const Lanes* x, const Lanes* y,
                                   Lanes* out) {
  for (int k = 0; k < size; ++k) (Block(x[k]) * y[k] * factor).add_to(out[k]);
}

[[gnu::flatten]] Lanes sum_of_squares(int size, const double* weights, const Lanes* x) {
  Block sum = 0.0;
  for (int k = 0; k < size; ++k)
    sum = sum + Block(x[k]) * x[k] * (weights != nullptr ? weights[k] : 1.0);
  Lanes result;
  sum.store(result);
  return result;
}

[[gnu::flatten]] void add_transposed(const numeric::SparsePattern& pattern, const double* values,
                                     double factor, const Lanes* x, Lanes* out) {
  const int* starts = pattern.starts();
  const int* columns = pattern.columns();
  for (int row = 0, size = pattern.size(); row < size; ++row) {
    const Block scaled = Block(x[row]) * factor;
    for (int at = starts[row]; at < starts[row + 1]; ++at)
      (scaled * values[at]).add_to(out[columns[at]]);
  }
}

[[gnu::flatten]] void relax(int count, const RelaxationStep* steps, const Lanes& gain, Lanes* later,
                            Lanes& variance) {
  const Block g = gain;
  Block sum = 0.0;
  for (int k = 0; k < count; ++k) {
    const RelaxationStep step = steps[k];
    sum = sum + (g * step.self + Block(later[k]) * (2 * step.reach_later)) * step.size;
    (Block(later[k]) * step.kept + g * step.reach).store(later[k]);
  }
  (sum * g).add_to(variance);
}

[[gnu::flatten]] void mix(int size, double a, const double* x, double b, const double* y,
                          double* out) {
  namespace simd = numeric::simd;
  constexpr numeric::RegisterTag tag;
  int k = 0;
  for (; k + numeric::register_width <= size; k += numeric::register_width) {
    simd::StoreU(simd::Add(simd::Mul(simd::Set(tag, a), simd::LoadU(tag, x + k)),
                           simd::Mul(simd::Set(tag, b), simd::LoadU(tag, y + k))),
                 tag, out + k);
  }
  for (; k < size; ++k) out[k] = a * x[k] + b * y[k];
}

}  // namespace

template <numeric::InstructionSet Set>
AdjointKernels AdjointKernels::compiled_for() {
  return {solver::add_gains,      solver::add_products, solver::sum_of_squares,
          solver::add_transposed, solver::relax,        solver::mix};
}
template AdjointKernels AdjointKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::solver
