#include "numeric/sparse_lu.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <utility>

#include <klu.h>

namespace hiss::numeric {
namespace {

int sign_of_permutation(const int* order, int size) {
  std::vector<int> items(order, order + size);
  int sign = 1;
  for (int k = 0; k < size; ++k) {
    for (; items[k] != k; sign = -sign) std::swap(items[k], items[items[k]]);
  }
  return sign;
}

}  // namespace

struct SparseLu::Klu {
  int size = 0;
  std::vector<int> starts, rows, slots;  ///< by column, as KLU wants it
  std::vector<double> values;
  klu_common common{};
  klu_symbolic* symbolic = nullptr;
  klu_numeric* numeric = nullptr;
  bool is_complex = false;
  int singular_column = 0;

  void require_memory() const {
    if (common.status == KLU_OUT_OF_MEMORY || common.status == KLU_TOO_LARGE)
      throw std::bad_alloc();
  }

  bool has_factored() {
    require_memory();
    singular_column = common.singular_col < size ? std::max(common.singular_col, 0) : 0;
    return numeric != nullptr && common.status == KLU_OK;
  }

  void free_factors() {
    (std::exchange(is_complex, false) ? klu_z_free_numeric : klu_free_numeric)(&numeric, &common);
  }
};

SparseLu::SparseLu(const SparsePattern& pattern, const std::vector<bool>& left_out)
    : klu_(std::make_unique<Klu>()) {
  Klu& k = *klu_;
  k.size = pattern.size();
  k.starts.assign(k.size + 1, 0);
  const auto counts = [&](int slot) { return left_out.empty() || !left_out[slot]; };
  pattern.for_each(
      [&](int, int column, int slot) { k.starts[column + 1] += counts(slot) ? 1 : 0; });
  std::partial_sum(k.starts.begin(), k.starts.end(), k.starts.begin());
  k.rows.resize(k.starts.back());
  k.slots.resize(k.starts.back());
  k.values.resize(k.starts.back());
  std::vector<int> next = k.starts;
  pattern.for_each([&](int row, int column, int slot) {
    if (!counts(slot)) return;
    k.rows[next[column]] = row;
    k.slots[next[column]++] = slot;
  });
  klu_defaults(&k.common);
  k.symbolic = klu_analyze(k.size, k.starts.data(), k.rows.data(), &k.common);
  k.require_memory();
}

SparseLu::~SparseLu() {
  klu_->free_factors();
  klu_free_symbolic(&klu_->symbolic, &klu_->common);
}

bool SparseLu::factor(Values values, int lane) {
  Klu& k = *klu_;
  k.free_factors();
  for (int column = 0; column < k.size; ++column) {
    k.singular_column = column;
    for (int at = k.starts[column]; at < k.starts[column + 1]; ++at) {
      k.values[at] = values.at(k.slots[at], lane);
      if (!std::isfinite(k.values[at])) return false;
    }
  }
  k.numeric = klu_factor(k.starts.data(), k.rows.data(), k.values.data(), k.symbolic, &k.common);
  return k.has_factored();
}

bool SparseLu::factor(std::span<const std::complex<double>> values) {
  Klu& k = *klu_;
  k.free_factors();
  std::vector<double> parts;
  for (const int slot : k.slots)
    parts.insert(parts.end(), {values[slot].real(), values[slot].imag()});
  if (!std::ranges::all_of(parts, [](double part) { return std::isfinite(part); })) return false;
  k.numeric = klu_z_factor(k.starts.data(), k.rows.data(), parts.data(), k.symbolic, &k.common);
  k.is_complex = true;
  return k.has_factored();
}

int SparseLu::singular_column() const { return klu_->singular_column; }

void SparseLu::solve(std::span<double> sides) {
  Klu& k = *klu_;
  klu_solve(k.symbolic, k.numeric, k.size, static_cast<int>(sides.size()) / k.size, sides.data(),
            &k.common);
}

void SparseLu::solve_transposed(std::span<double> sides) {
  Klu& k = *klu_;
  klu_tsolve(k.symbolic, k.numeric, k.size, static_cast<int>(sides.size()) / k.size, sides.data(),
             &k.common);
}

void SparseLu::solve(std::span<std::complex<double>> sides) {
  Klu& k = *klu_;
  klu_z_solve(k.symbolic, k.numeric, k.size, static_cast<int>(sides.size()) / k.size,
              reinterpret_cast<double*>(sides.data()), &k.common);
}

void SparseLu::solve_transposed(std::span<std::complex<double>> sides) {
  Klu& k = *klu_;
  constexpr int conjugates = 0;
  klu_z_tsolve(k.symbolic, k.numeric, k.size, static_cast<int>(sides.size()) / k.size,
               reinterpret_cast<double*>(sides.data()), conjugates, &k.common);
}

LuStructure SparseLu::structure() const {
  Klu& k = *klu_;
  const auto columns = [&](int entries) {
    return LuStructure::Columns{std::vector<int>(k.size + 1), std::vector<int>(entries)};
  };
  LuStructure s{std::vector<int>(k.size),
                std::vector<int>(k.size),
                std::vector<int>(k.symbolic->nblocks + 1),
                std::vector<double>(k.size),
                columns(k.numeric->lnz),
                columns(k.numeric->unz)};
  // KLU gives a factor's pattern only together with its values.
  std::vector<double> unused(std::max(k.numeric->lnz, k.numeric->unz));
  klu_extract(k.numeric, k.symbolic, s.lower.starts.data(), s.lower.rows.data(), unused.data(),
              s.upper.starts.data(), s.upper.rows.data(), unused.data(), nullptr, nullptr, nullptr,
              s.row_order.data(), s.column_order.data(), s.scales.data(), s.block_starts.data(),
              &k.common);
  return s;
}

int SparseLu::determinant_sign() const {
  const Klu& k = *klu_;
  const auto* pivots = static_cast<const double*>(k.numeric->Udiag);
  const auto negative =
      std::count_if(pivots, pivots + k.size, [](double pivot) { return pivot < 0; });
  return (negative % 2 == 0 ? 1 : -1) * sign_of_permutation(k.numeric->Pnum, k.size) *
         sign_of_permutation(k.symbolic->Q, k.size);
}

}  // namespace hiss::numeric
