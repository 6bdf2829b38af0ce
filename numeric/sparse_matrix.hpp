// A square sparse matrix of plain numbers, gathered entry by entry.
#pragma once

#include <vector>

#include "numeric/sparse_pattern.hpp"

namespace hiss::numeric {

struct SparseMatrix {
  SparsePattern pattern;
  std::vector<double> values;  ///< by slot
};

class Triplets {
 public:
  /// Values at one place add up.
  void add(int row, int column, double value) {
    entries_.emplace_back(row, column);
    values_.push_back(value);
  }

  [[nodiscard]] SparseMatrix matrix(int size) const {
    SparseMatrix result{SparsePattern(size, entries_), {}};
    result.values.resize(result.pattern.entry_count());
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      result.values[result.pattern.slot(entries_[k].first, entries_[k].second)] += values_[k];
    }
    return result;
  }

 private:
  std::vector<SparsePattern::Entry> entries_;
  std::vector<double> values_;
};

}  // namespace hiss::numeric
