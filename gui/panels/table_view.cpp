// Columns are found by name, so that a table may gain columns without breaking its panel.
#include "gui/panels/table_view.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::gui {

TableView::TableView(const results::Table& table) : table_(table) {
  const std::vector<double>& abscissa = table.columns.front().values;
  for (std::size_t row = 0; row < abscissa.size(); ++row) {
    if (std::isfinite(abscissa[row])) rows_.push_back(row);
  }
  std::ranges::stable_sort(rows_, {}, [&](std::size_t row) { return abscissa[row]; });
  x_ = curve(table.columns.front().name).base;
}

Axis TableView::x_axis(bool logarithmic) const {
  const results::Column& first = table_.columns.front();
  return {QString::fromStdString(first.name), first.unit, logarithmic};
}

const results::Column* TableView::find(std::string_view column) const {
  const auto found = std::ranges::find(table_.columns, column, &results::Column::name);
  return found == table_.columns.end() ? nullptr : &*found;
}

Curve TableView::curve(std::string_view column, double (*transform)(double)) const {
  const results::Column* found = find(column);
  if (found == nullptr) return {};
  results::Series values;
  values.reserve(rows_.size());
  for (const std::size_t row : rows_) values.push_back(found->values[row]);
  if (transform != nullptr) std::ranges::transform(values, values.begin(), transform);
  return {x_, data_of(std::move(values))};
}

std::string TableView::unit(std::string_view column) const {
  const results::Column* found = find(column);
  return found == nullptr ? "" : found->unit;
}

}  // namespace hiss::gui
