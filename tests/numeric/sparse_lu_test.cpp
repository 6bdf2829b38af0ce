#include "numeric/sparse_lu.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "numeric/sparse_matrix.hpp"

namespace hiss::numeric {
namespace {

SparseMatrix matrix_of(const std::vector<std::vector<double>>& rows) {
  Triplets triplets;
  for (int i = 0; i < std::ssize(rows); ++i) {
    for (int j = 0; j < std::ssize(rows); ++j) {
      if (rows[i][j] != 0) triplets.add(i, j, rows[i][j]);
    }
  }
  return triplets.matrix(static_cast<int>(rows.size()));
}

TEST(SparseLu, SolvesWithTheMatrixAndItsTranspose) {
  const SparseMatrix matrix = matrix_of({{0, 2, 0}, {1, 0, 3}, {0, 1, 4}});
  SparseLu lu(matrix.pattern);
  ASSERT_TRUE(lu.factor({matrix.values.data()}));
  std::vector<double> plain{4, 10, 14};
  std::vector<double> transposed{2, 5, 18};
  lu.solve(plain);
  lu.solve_transposed(transposed);
  for (int k = 0; k < 3; ++k) {
    EXPECT_NEAR(plain[k], k + 1, 1e-14);
    EXPECT_NEAR(transposed[k], k + 1, 1e-14);
  }
}

TEST(SparseLu, SolvesComplexSystemsAndTheirTransposes) {
  using Complex = std::complex<double>;
  const Complex i(0, 1);
  SparseLu lu(matrix_of({{1, 1}, {1, 1}}).pattern);
  ASSERT_TRUE(lu.factor(std::vector<Complex>{1, 2.0 * i, 3, 1.0 + i}));
  // Both have the solution (1, i).
  std::vector<Complex> plain{-1, 2.0 + i}, transposed{1.0 + 3.0 * i, 3.0 * i - 1.0};
  lu.solve(plain);
  lu.solve_transposed(transposed);
  for (const std::vector<Complex>& x : {plain, transposed})
    EXPECT_LT(std::abs(x[0] - 1.0) + std::abs(x[1] - i), 1e-14);
}

TEST(SparseLu, DeterminantChangesSignWithARowSwap) {
  const auto sign = [](const SparseMatrix& matrix) {
    SparseLu lu(matrix.pattern);
    return lu.factor({matrix.values.data()}) ? lu.determinant_sign() : 0;
  };
  EXPECT_EQ(sign(matrix_of({{0, 2, 0}, {1, 0, 3}, {0, 1, 4}})), -1);
  EXPECT_EQ(sign(matrix_of({{1, 0, 3}, {0, 2, 0}, {0, 1, 4}})), 1);
  EXPECT_EQ(sign(matrix_of({{1, 2}, {2, 4}})), 0);
  EXPECT_EQ(sign(matrix_of({{1, 0}, {0, NAN}})), 0);
}

}  // namespace
}  // namespace hiss::numeric
