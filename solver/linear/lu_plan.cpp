#include "solver/linear/lu_plan.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

namespace hiss::solver {
namespace {

using Terms = std::vector<std::vector<LuPlan::Term>>;

std::vector<int> inverse_of(const std::vector<int>& order) {
  std::vector<int> inverse(order.size());
  for (int k = 0; k < std::ssize(order); ++k) inverse[order[k]] = k;
  return inverse;
}

void lay_out_factors(const numeric::LuStructure& lu, LuPlan& plan) {
  for (int column = 0; column < std::ssize(lu.row_order); ++column) {
    const int first = static_cast<int>(plan.entries.size());
    for (int at = lu.upper.starts[column]; at < lu.upper.starts[column + 1]; ++at) {
      plan.entries.push_back({lu.upper.rows[at], -1});
    }
    const int pivot = static_cast<int>(plan.entries.size()) - 1;
    for (int at = lu.lower.starts[column]; at < lu.lower.starts[column + 1]; ++at) {
      if (lu.lower.rows[at] != column) plan.entries.push_back({lu.lower.rows[at], -1});
    }
    std::ranges::sort(std::span(plan.entries).subspan(first), {}, &LuPlan::Entry::row);
    plan.columns.push_back({first, pivot, static_cast<int>(plan.entries.size())});
  }
}

/// Points the factors' entries at the matrix. Returns, by row, the entries outside the blocks.
Terms place_matrix(const numeric::SparsePattern& pattern, const numeric::LuStructure& lu,
                   LuPlan& plan) {
  const std::vector<int> row_at = inverse_of(lu.row_order);
  const std::vector<int> column_at = inverse_of(lu.column_order);
  Terms couplings(pattern.size());
  pattern.for_each([&](int row, int unknown, int slot) {
    const LuPlan::Column column = plan.columns[column_at[unknown]];
    const auto entries = std::span(plan.entries).subspan(column.first, column.end - column.first);
    const auto found = std::ranges::lower_bound(entries, row_at[row], {}, &LuPlan::Entry::row);
    if (found != entries.end() && found->row == row_at[row]) {
      found->source = slot;
    } else {
      couplings[row_at[row]].push_back({slot, unknown});
    }
  });
  return couplings;
}

void list_products(LuPlan& plan) {
  constexpr double most_for_each_entry = 8;
  const auto for_each_product = [&](const LuPlan::Column& column, auto function) {
    for (int upper = column.first; upper < column.pivot; ++upper) {
      const LuPlan::Column& earlier = plan.columns[plan.entries[upper].row];
      function(earlier.pivot + 1, earlier.end, upper);
    }
  };
  for (const LuPlan::Column& column : plan.columns)
    for_each_product(column, [&](int first, int end, int) { plan.product_count += end - first; });
  if (plan.product_count > most_for_each_entry * static_cast<double>(plan.entries.size())) return;

  std::vector<std::vector<LuPlan::Product>> by_row(plan.columns.size());
  for (const LuPlan::Column& column : plan.columns) {
    for_each_product(column, [&](int first, int end, int upper) {
      for (int lower = first; lower < end; ++lower)
        by_row[plan.entries[lower].row].push_back({lower, upper});
    });
    for (int at = column.first; at < column.end; ++at) {
      std::vector<LuPlan::Product>& own = by_row[plan.entries[at].row];
      plan.products.insert(plan.products.end(), own.begin(), own.end());
      plan.product_ends.push_back(static_cast<int>(plan.products.size()));
      own.clear();
    }
  }
}

}  // namespace

TrailingRows::TrailingRows(const numeric::SparsePattern& pattern)
    : left_out(pattern.entry_count(), false) {
  // For each column: in how many rows it still stands, and the sum of their numbers.
  std::vector<int> counts(pattern.size(), 0);
  std::vector<std::int64_t> sums(pattern.size(), 0);
  pattern.for_each([&](int row, int column, int) {
    ++counts[column];
    sums[column] += row;
  });
  std::vector<int> lonely;
  for (int column = 0; column < pattern.size(); ++column) {
    if (counts[column] == 1) lonely.push_back(column);
  }
  for (std::size_t next = 0; next < lonely.size(); ++next) {
    if (counts[lonely[next]] != 1) continue;  // singular; KLU will say so
    const int row = static_cast<int>(sums[lonely[next]]);
    rows.push_back(row);
    for (int slot = pattern.starts()[row]; slot < pattern.starts()[row + 1]; ++slot) {
      const int column = pattern.columns()[slot];
      left_out[slot] = column != lonely[next];
      sums[column] -= row;
      if (--counts[column] == 1) lonely.push_back(column);
    }
  }
  std::ranges::reverse(rows);
}

LuPlan::LuPlan(const numeric::SparsePattern& pattern, const TrailingRows& trailing,
               const numeric::LuStructure& structure)
    : scales(structure.scales) {
  for (const double scale : scales) inverse_scales.push_back(1 / scale);
  lay_out_factors(structure, *this);
  list_products(*this);
  const Terms couplings = place_matrix(pattern, structure, *this);

  Terms lower(pattern.size());
  Terms upper(pattern.size());
  for (int column = 0; column < pattern.size(); ++column) {
    for (int at = columns[column].first; at < columns[column].end; ++at) {
      const int row = entries[at].row;
      if (row != column)
        (row > column ? lower : upper)[row].push_back({at, structure.column_order[column]});
    }
  }

  terms.reserve(entries.size() + pattern.entry_count());
  const auto append = [&](const auto& more) {
    terms.insert(terms.end(), more.begin(), more.end());
    return static_cast<int>(terms.size());
  };
  const auto solve_block = [&](int first, int last) {
    for (int row = first; row <= last; ++row) {
      substitutions.push_back({structure.column_order[row], structure.row_order[row],
                               append(couplings[row]), append(lower[row]),
                               row == last ? columns[row].pivot : -1});
    }
    for (int row = last - 1; row >= first; --row) {
      std::ranges::reverse(upper[row]);  // the unknown found last is needed last
      substitutions.push_back({structure.column_order[row], -1, static_cast<int>(terms.size()),
                               append(upper[row]), columns[row].pivot});
    }
  };
  const std::vector<int> row_at = inverse_of(structure.row_order);
  std::vector<bool> is_trailing(pattern.size(), false);
  for (const int row : trailing.rows) is_trailing[row_at[row]] = true;
  for (std::size_t block = structure.block_starts.size() - 1; block > 0; --block) {
    const int first = structure.block_starts[block - 1];
    if (!is_trailing[first]) solve_block(first, structure.block_starts[block] - 1);
  }
  for (const int row : trailing.rows) solve_block(row_at[row], row_at[row]);
}

}  // namespace hiss::solver
