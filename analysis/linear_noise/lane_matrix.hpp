// A dense matrix whose columns stand in lanes, so that one sparse solve takes sixteen of them.
#pragma once

#include <algorithm>
#include <span>

#include "mna/pair.hpp"
#include "numeric/lanes.hpp"

namespace hiss::analysis {

class LaneMatrix {
 public:
  LaneMatrix(int rows, int columns)
      : rows_(rows), groups_(numeric::blocks_for(columns)), values_(rows_ * groups_) {}

  [[nodiscard]] int rows() const { return rows_; }
  /// Sixteen columns make a group.
  [[nodiscard]] int groups() const { return groups_; }
  [[nodiscard]] int size() const { return rows_ * groups_; }

  numeric::Lanes* data(int group = 0) { return values_.data() + group * rows_; }
  [[nodiscard]] const numeric::Lanes* data(int group = 0) const {
    return values_.data() + group * rows_;
  }

  double& operator()(int row, int column) {
    return data(column / numeric::lane_count)[row][column % numeric::lane_count];
  }
  double operator()(int row, int column) const {
    return data(column / numeric::lane_count)[row][column % numeric::lane_count];
  }
  double operator()(mna::Pair rows, int column) const {
    return (*this)(rows.plus, column) - (*this)(rows.minus, column);
  }

  /// Row 0 is ground, and stays 0.
  void add(mna::Pair rows, int column, double value) {
    if (rows.plus != 0) (*this)(rows.plus, column) += value;
    if (rows.minus != 0) (*this)(rows.minus, column) -= value;
  }
  void add(mna::Pair rows, mna::Pair columns, double value) {
    if (columns.plus != 0) add(rows, columns.plus, value);
    if (columns.minus != 0) add(rows, columns.minus, -value);
  }

  /// Both must be square.
  void transpose_to(LaneMatrix& other) const {
    for (int group = 0; group < groups_; ++group) {
      const int width = std::min(numeric::lane_count, rows_ - group * numeric::lane_count);
      for (int row = 0; row < rows_; ++row) {
        const numeric::Lanes& from = data(group)[row];
        numeric::Lanes* to = other.data(row / numeric::lane_count) + group * numeric::lane_count;
        for (int lane = 0; lane < width; ++lane) to[lane][row % numeric::lane_count] = from[lane];
      }
    }
  }

 private:
  int rows_, groups_;
  numeric::LaneVector values_;
};

}  // namespace hiss::analysis
