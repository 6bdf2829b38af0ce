// KLU's pivot sequence and fill pattern, as lists that the lanes replay.
#pragma once

#include <vector>

#include "numeric/sparse_lu.hpp"

namespace hiss::solver {

/// Rows that each give an unknown on which no other row depends, such as a supply's current. They
/// are solved last, and KLU sees only their pivots. So whether such a row is filled in, because it
/// is probed, has no effect on the order, and so the rounding, of the rest.
struct TrailingRows {
  explicit TrailingRows(const numeric::SparsePattern& pattern);

  std::vector<int> rows;       ///< in the order in which they can be solved
  std::vector<bool> left_out;  ///< by slot
};

struct LuPlan {
  LuPlan(const numeric::SparsePattern& pattern, const TrailingRows& trailing,
         const numeric::LuStructure& structure);

  /// The factors are stored column by column: U from the top, the inverse of the pivot, then L.
  struct Column {
    int first = 0, pivot = 0, end = 0;
  };
  struct Entry {
    int row = 0;     ///< in pivot order
    int source = 0;  ///< the matrix's slot, or -1 for fill
  };
  std::vector<Column> columns;
  std::vector<Entry> entries;

  /// An entry of the factors is the matrix's less these products of an entry of L and one of U.
  /// They are listed only if they are few, as in most circuits; then each entry is written just
  /// once.
  struct Product {
    int lower = 0, upper = 0;
  };
  std::vector<Product> products;
  std::vector<int> product_ends;  ///< for each entry; empty if they are not listed
  double product_count = 0;

  std::vector<double> scales;  ///< of the rows, when the pivots were chosen
  std::vector<double> inverse_scales;

  /// x[unknown] = (side[row], or x[unknown] if row is -1, less the terms) times the pivot's
  /// inverse. The terms up to `coupling_end` take values of the matrix; those up to `end`, of the
  /// factors.
  struct Substitution {
    int unknown = 0, row = 0, coupling_end = 0, end = 0;
    int pivot = -1;  ///< among the factors; -1 for none
  };
  struct Term {
    int value = 0, unknown = 0;
  };
  std::vector<Substitution> substitutions;
  std::vector<Term> terms;
};

}  // namespace hiss::solver
