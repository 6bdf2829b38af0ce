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

/// The rows of a sparse matrix, taken one after the other.
template <class Value>
class Rows {
 public:
  Rows(const SparsePattern& pattern, const Value* values)
      : end_(pattern.starts()), columns_(pattern.columns()), values_(values) {}

  [[nodiscard]] bool next_is_empty() const { return end_[1] == at_; }

  /// `sum` plus the next row times the vector whose entries `entry` gives.
  template <class Entry>
  Block add_next(Block sum, Entry entry) {
    for (const int end = *++end_; at_ < end; ++at_)
      sum = sum + Block(values_[at_]) * entry(columns_[at_]);
    return sum;
  }

 private:
  const int* end_;
  const int* columns_;
  const Value* values_;
  int at_ = 0;
};

[[gnu::flatten]] void multiply_add(const SparsePattern& pattern, Values matrix, double factor,
                                   const Lanes* x, Lanes* out) {
  matrix.visit([&](const auto* values) {
    Rows rows(pattern, values);
    for (int row = 0, size = pattern.size(); row < size; ++row) {
      const bool is_empty = rows.next_is_empty();
      const Block sum = rows.add_next(0.0, [x](int k) { return Block(x[k]); });
      if (!is_empty) (sum * factor).add_to(out[row]);
    }
  });
}

[[gnu::flatten]] void multiply(SparseView a, const Lanes* x, Lanes* out) {
  a.values.visit([&](const auto* values) {
    Rows rows(*a.pattern, values);
    for (int row = 0, size = a.pattern->size(); row < size; ++row) {
      rows.add_next(0.0, [x](int k) { return Block(x[k]); }).store(out[row]);
    }
  });
}

[[gnu::flatten]] void affine(const Lanes* known, const DifferencePattern& a, Values a_values,
                             const Lanes* x, double factor, SparseView b, const Lanes* origin,
                             Lanes* out) {
  const int* starts = a.starts.data();
  const DifferencePattern::Term* terms = a.terms.data();
  const auto run = [=](const auto* values, auto b_rows) {
    for (int row = 0, at = 0, size = b.pattern->size(); row < size; ++row) {
      Block sum = 0.0;
      for (const int end = starts[row + 1]; at < end; ++at)
        sum = sum + (Block(x[terms[at].plus]) - x[terms[at].minus]) * values[at];
      const Block change = b_rows.add_next(0.0, [=](int k) { return Block(x[k]) - origin[k]; });
      (sum + (change * factor + known[row])).store(out[row]);
    }
  };
  if (a_values.varied != nullptr || b.values.varied != nullptr)
    return run(a_values.varied, Rows(*b.pattern, b.values.varied));
  run(a_values.shared, Rows(*b.pattern, b.values.shared));
}

[[gnu::flatten]] void add_moved(std::span<const Move> moves, Values from, double factor,
                                Lanes* to) {
  from.visit([&](const auto* values) {
    for (const Move move : moves) (Block(values[move.from]) * factor).add_to(to[move.to]);
  });
}

[[gnu::flatten]] void magnitudes(int size, const Lanes* x, double* out) {
  for (int i = 0; i < size; ++i) out[i] = std::sqrt(sum(Block(x[i]) * x[i]) * (1.0 / lane_count));
}

}  // namespace

template <InstructionSet Set>
VectorKernels VectorKernels::compiled_for() {
  return {numeric::assign,   numeric::clear,          numeric::combine2,     numeric::combine3,
          numeric::subtract, numeric::add_difference, numeric::multiply_add, numeric::multiply,
          numeric::affine,   numeric::add_moved,      numeric::magnitudes};
}
template VectorKernels VectorKernels::compiled_for<compiled_set>();

}  // namespace hiss::numeric
