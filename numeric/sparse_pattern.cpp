#include "numeric/sparse_pattern.hpp"

#include <algorithm>
#include <numeric>

namespace hiss::numeric {

SparsePattern::SparsePattern(int size, const std::vector<Entry>& entries) {
  std::vector<int> ends(size + 1, 0);
  for (const auto& [row, column] : entries) ++ends[row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<int> by_row(entries.size());
  for (const auto& [row, column] : entries) by_row[ends[row]++] = column;

  auto first = by_row.begin();
  for (int row = 0; row < size; ++row) {
    const auto last = by_row.begin() + ends[row];
    std::sort(first, last);
    columns_.insert(columns_.end(), first, std::unique(first, last));
    starts_.push_back(entry_count());
    first = last;
  }
}

int SparsePattern::slot(int row, int column) const {
  const int* found =
      std::lower_bound(columns() + starts_[row], columns() + starts_[row + 1], column);
  return static_cast<int>(found - columns());
}

}  // namespace hiss::numeric
