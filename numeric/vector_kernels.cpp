#include "numeric/vector_kernels.hpp"

#include "numeric/pack.hpp"

namespace hiss::numeric {
namespace {

[[gnu::flatten]] void assign(int size, Values from, Lanes* out) {
  from.visit([&](const auto* values) {
    for (int i = 0; i < size; ++i) Block(values[i]).store(out[i]);
  });
}

[[gnu::flatten]] void clear(int size, Lanes* out) {
  for (int i = 0; i < size; ++i) Block(0.0).store(out[i]);
}

[[gnu::flatten]] void combine2(int size, double a, const Lanes* x, double b, const Lanes* y,
                               Lanes* out) {
  for (int i = 0; i < size; ++i) (Block(x[i]) * a + Block(y[i]) * b).store(out[i]);
}

[[gnu::flatten]] void combine3(int size, double a, const Lanes* x, double b, const Lanes* y,
                               double c, const Lanes* z, Lanes* out) {
  for (int i = 0; i < size; ++i) {
    (Block(x[i]) * a + (Block(y[i]) * b + Block(z[i]) * c)).store(out[i]);
  }
}

[[gnu::flatten]] LaneMask subtract(int size, const Lanes* x, const Lanes* y, Lanes* out) {
  Block sum = 0.0;
  for (int i = 0; i < size; ++i) {
    const Block difference = Block(x[i]) - y[i];
    difference.store(out[i]);
    sum = sum + abs(difference);
  }
  return bits(!(sum < 1e300));
}

[[gnu::flatten]] void add_difference(int size, double factor, const Lanes* x, const Lanes* y,
                                     Lanes* out) {
  for (int i = 0; i < size; ++i) ((Block(x[i]) - y[i]) * factor).add_to(out[i]);
}

[[gnu::flatten]] void multiply_add(const SparsePattern& pattern, Values matrix, double factor,
                                   const Lanes* x, Lanes* out) {
  const int size = pattern.size();
  const int* starts = pattern.starts();
  const int* columns = pattern.columns();
  matrix.visit([&](const auto* values) {
    for (int row = 0; row < size; ++row) {
      if (starts[row] == starts[row + 1]) continue;
      Block sum = 0.0;
      for (int at = starts[row]; at < starts[row + 1]; ++at) {
        sum = sum + Block(values[at]) * x[columns[at]];
      }
      (sum * factor).add_to(out[row]);
    }
  });
}

[[gnu::flatten]] void magnitudes(int size, const Lanes* x, double* out) {
  for (int i = 0; i < size; ++i) out[i] = std::sqrt(sum(Block(x[i]) * x[i]) * (1.0 / lane_count));
}

}  // namespace

template <InstructionSet Set>
VectorKernels VectorKernels::compiled_for() {
  return {numeric::assign,   numeric::clear,          numeric::combine2,     numeric::combine3,
          numeric::subtract, numeric::add_difference, numeric::multiply_add, numeric::magnitudes};
}
template VectorKernels VectorKernels::compiled_for<compiled_set>();

}  // namespace hiss::numeric
