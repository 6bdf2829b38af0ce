// KLU for one real or complex matrix: A[P, Q] = diag(scales) (L U + F), block upper triangular.
#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "numeric/lanes.hpp"
#include "numeric/sparse_pattern.hpp"

namespace hiss::numeric {

/// The pivots and the fill that KLU chose. Rows and columns are numbered in pivot order.
struct LuStructure {
  struct Columns {
    std::vector<int> starts, rows;  ///< with the diagonal; rows are in no order
  };
  std::vector<int> row_order, column_order;  ///< P and Q
  std::vector<int> block_starts;
  std::vector<double> scales;
  Columns lower, upper;
};

class SparseLu {
 public:
  /// Orders the pattern. Slots that are marked in `left_out` count as 0.
  explicit SparseLu(const SparsePattern& pattern, const std::vector<bool>& left_out = {});
  ~SparseLu();
  SparseLu(const SparseLu&) = delete;
  SparseLu& operator=(const SparseLu&) = delete;

  /// Pivots and factors one lane of the values, given by slot. False if the matrix is singular or
  /// not finite.
  bool factor(Values values, int lane = 0);

  /// The same for a complex matrix, which only the complex solves may follow.
  bool factor(std::span<const std::complex<double>> values);

  /// After a failed `factor`: an unknown that the equations do not determine, or 0 if none is
  /// known.
  [[nodiscard]] int singular_column() const;

  /// Overwrites each right-hand side, which follow each other, with its solution.
  void solve(std::span<double> sides);
  void solve_transposed(std::span<double> sides);
  void solve(std::span<std::complex<double>> sides);
  /// With the transpose, not its conjugate.
  void solve_transposed(std::span<std::complex<double>> sides);

  [[nodiscard]] LuStructure structure() const;
  [[nodiscard]] int determinant_sign() const;

 private:
  struct Klu;
  std::unique_ptr<Klu> klu_;
};

}  // namespace hiss::numeric
