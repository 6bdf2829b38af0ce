// Where a square sparse matrix has entries, row by row.
#pragma once

#include <utility>
#include <vector>

namespace hiss::numeric {

class SparsePattern {
 public:
  using Entry = std::pair<int, int>;  ///< row, column

  SparsePattern() = default;
  /// Entries may repeat and come in any order.
  SparsePattern(int size, const std::vector<Entry>& entries);

  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()) - 1; }
  [[nodiscard]] int entry_count() const { return static_cast<int>(columns_.size()); }

  /// A row's entries are the slots from `starts()[row]` up to `starts()[row + 1]`.
  [[nodiscard]] const int* starts() const { return starts_.data(); }
  [[nodiscard]] const int* columns() const { return columns_.data(); }

  /// The entry must exist.
  [[nodiscard]] int slot(int row, int column) const;

  /// Calls `function(row, column, slot)` for each entry.
  template <class Function>
  void for_each(Function function) const {
    for (int row = 0; row < size(); ++row) {
      for (int at = starts_[row]; at < starts_[row + 1]; ++at) function(row, columns_[at], at);
    }
  }

  bool operator==(const SparsePattern&) const = default;

 private:
  std::vector<int> starts_{0};
  std::vector<int> columns_;
};

}  // namespace hiss::numeric
