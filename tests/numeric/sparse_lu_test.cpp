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
