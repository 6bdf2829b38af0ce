#include "analysis/chaos/coupled_solver.hpp"

#include <algorithm>
#include <functional>

#include <Eigen/Core>

namespace hiss::analysis::chaos {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using numeric::lane_count;

/// An integral this small against its integrand is a 0 that rounding has left behind. Kept, it
/// would make a singular matrix pass for a regular one.
constexpr double cancellation = 1e-13;

Eigen::Map<const MatrixXd> by_term(const NodalBasis& basis, const std::vector<double>& numbers) {
  return {numbers.data(), basis.terms, basis.copies.places()};
}

}  // namespace

NodalBasis::NodalBasis(const Basis& basis, const Grid& grid, int unknowns)
    : copies{numeric::blocks_for(grid.size()), unknowns}, terms(basis.size()) {
  for (int place = 0; place < copies.places(); ++place) {
    const Node& node = grid.nodes[place % grid.size()];
    std::ranges::copy(basis.values_at(node.draws(basis.variables)), std::back_inserter(values));
    for (const auto& [term, share] : node.shares)
      weighted.push_back(place < grid.size() ? share : 0);
  }
}

void NodalBasis::project(std::span<double> at_places) const {
  Eigen::Map<VectorXd> x(at_places.data(), copies.places());
  const double origin = x[0];
  x.array() -= origin;
  const VectorXd coefficients = by_term(*this, weighted) * x;
  x.noalias() = by_term(*this, values).transpose() * coefficients;
  x.array() += origin;
}

CoupledSolver::CoupledSolver(const NodalBasis& basis, const numeric::SparsePattern& pattern)
    : basis_(basis), coefficients_(basis.copies.unknowns * basis.terms) {
  const Copies& copies = basis.copies;
  pattern.for_each([&](int row, int column, int) {
    if (row == 0 || row > copies.unknowns) return;
    Block& block = blocks_.emplace_back(Block{row - 1, column - 1});
    for (int copy = 0; copy < copies.count; ++copy)
      block.sources.push_back(
          pattern.slot(copies.in_copy(row, copy), copies.in_copy(column, copy)));
  });
  entries_.resize(blocks_.size() * copies.places());
}

void CoupledSolver::lay_out() {
  const int terms = basis_.terms;
  std::vector<numeric::SparsePattern::Entry> entries;
  for (const Block& block : blocks_) {
    for (int i = 0; i < terms; ++i) {
      for (int j = block.is_full ? 0 : i; j < (block.is_full ? terms : i + 1); ++j)
        entries.emplace_back(block.row * terms + i, block.column * terms + j);
    }
  }
  const numeric::SparsePattern pattern(static_cast<int>(coefficients_.size()), entries);
  for (Block& block : blocks_) {
    block.slots.resize(terms);
    for (int i = 0; i < terms; ++i) {
      block.slots[i] =
          pattern.slot(block.row * terms + i, block.column * terms + (block.is_full ? 0 : i));
    }
  }
  matrix_.resize(pattern.entry_count());
  lu_.emplace(pattern);
}

void CoupledSolver::fill(const Block& block, std::span<const double> at_places) {
  if (!block.is_full) {
    for (const int slot : block.slots) matrix_[slot] = at_places.front();
    return;
  }
  const Eigen::Map<const VectorXd> entry(at_places.data(), basis_.copies.places());
  const MatrixXd scaled = by_term(basis_, basis_.weighted) * entry.asDiagonal();
  const MatrixXd integrals = scaled * by_term(basis_, basis_.values).transpose();
  const double negligible = cancellation * scaled.row(0).lpNorm<1>();
  for (int i = 0; i < basis_.terms; ++i) {
    for (int j = 0; j < basis_.terms; ++j)
      matrix_[block.slots[i] + j] = std::abs(integrals(i, j)) < negligible ? 0 : integrals(i, j);
  }
}

LaneMask CoupledSolver::factor(numeric::Values matrix) {
  const int places = basis_.copies.places();
  const auto entries_of = [&](std::size_t block) {
    return std::span(entries_).subspan(block * places, places);
  };
  bool is_laid_out = lu_.has_value();
  for (std::size_t k = 0; k < blocks_.size(); ++k) {
    Block& block = blocks_[k];
    const std::span<double> entry = entries_of(k);
    for (int place = 0; place < places; ++place)
      entry[place] = matrix.at(block.sources[place / lane_count], place % lane_count);
    if (block.is_full || std::ranges::adjacent_find(entry, std::not_equal_to{}) == entry.end())
      continue;
    block.is_full = true;
    is_laid_out = false;
  }
  if (!is_laid_out) lay_out();
  for (std::size_t k = 0; k < blocks_.size(); ++k) fill(blocks_[k], entries_of(k));
  return lu_->factor({matrix_.data()}) ? 0 : numeric::all_lanes;
}

void CoupledSolver::solve(const Lanes* side, Lanes* solution) {
  const Copies& copies = basis_.copies;
  MatrixXd at_places(copies.places(), copies.unknowns);
  const auto for_each_lanes = [&](auto function) {
    for (int unknown = 0; unknown < copies.unknowns; ++unknown) {
      for (int copy = 0; copy < copies.count; ++copy)
        function(copies.in_copy(unknown + 1, copy), &at_places(copy * lane_count, unknown));
    }
  };
  for_each_lanes([&](int row, double* to) { std::ranges::copy(side[row].lane, to); });

  Eigen::Map<MatrixXd> coefficients(coefficients_.data(), basis_.terms, copies.unknowns);
  coefficients.noalias() = by_term(basis_, basis_.weighted) * at_places;
  lu_->solve(coefficients_);
  at_places.noalias() = by_term(basis_, basis_.values).transpose() * coefficients;

  solution[0] = {};
  for_each_lanes([&](int row, double* from) { std::copy_n(from, lane_count, solution[row].lane); });
}

int CoupledSolver::singular_unknown() const { return 1 + lu_->singular_column() / basis_.terms; }

}  // namespace hiss::analysis::chaos
