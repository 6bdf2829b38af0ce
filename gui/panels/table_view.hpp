// A table of a result as curves over its first column.
#pragma once

#include <string_view>
#include <vector>

#include "gui/chart/figure.hpp"
#include "results/result.hpp"

namespace hiss::gui {

/// Rows are sorted by their abscissa, and left out if they have none.
class TableView {
 public:
  explicit TableView(const results::Table& table);

  [[nodiscard]] const results::Table& table() const { return table_; }
  [[nodiscard]] const results::Series& x() const { return *x_; }
  [[nodiscard]] Axis x_axis(bool logarithmic = false) const;

  /// An empty curve, and no unit, for a column that the table lacks.
  [[nodiscard]] Curve curve(std::string_view column, double (*transform)(double) = nullptr) const;
  [[nodiscard]] std::string unit(std::string_view column) const;

 private:
  [[nodiscard]] const results::Column* find(std::string_view column) const;

  const results::Table& table_;
  std::vector<std::size_t> rows_;
  Data x_;
};

}  // namespace hiss::gui
