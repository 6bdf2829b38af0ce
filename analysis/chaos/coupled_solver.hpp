// The linear algebra of Galerkin's method. The lanes hold the solution at the nodes, x = Phi v.
// Given their Jacobians J and residuals r, it solves
//   (Phi' W J Phi) dv = Phi' W r,   and gives back dx = Phi dv,
// so Newton's method stays among the polynomials and ends where Phi' W r = 0. As a step is linear
// in q and f, that is a step of the coupled system (Pulch, definition 1).
#pragma once

#include <optional>
#include <vector>

#include "analysis/chaos/copies.hpp"
#include "analysis/chaos/grid.hpp"
#include "analysis/setup/solver_names.hpp"
#include "numeric/sparse_lu.hpp"
#include "solver/linear/linear_solver.hpp"

namespace hiss::analysis::chaos {

/// The basis at the places of the lanes. Spare places repeat the first nodes, without weight.
struct NodalBasis {
  NodalBasis(const Basis& basis, const Grid& grid, int unknowns);

  /// Replaces values at the places by those of the nearest polynomial.
  void project(std::span<double> at_places) const;

  Copies copies;
  int terms;
  std::vector<double> values, weighted;  ///< Phi' and Phi' W: all terms of a place, place by place
};

class CoupledSolver final : public LinearSolver {
 public:
  /// The pattern is that of all copies. The basis must outlive the solver.
  CoupledSolver(const NodalBasis& basis, const numeric::SparsePattern& pattern);

  /// All lanes are singular, or none.
  LaneMask factor(numeric::Values matrix) override;
  void solve(const Lanes* side, Lanes* solution) override;
  [[nodiscard]] int singular_unknown() const override;

  /// Of the matrix that was last factored, which must be regular.
  [[nodiscard]] int determinant_sign() const { return lu_->determinant_sign(); }

 private:
  /// An entry of the circuit's matrix, which is a square block of the coupled one.
  struct Block {
    int row = 0, column = 0;
    std::vector<int> sources;  ///< its slot in each copy
    bool is_full = false;      ///< else it has always been the same at all nodes, and so diagonal
    std::vector<int> slots;    ///< in the coupled matrix, of the first entry of each of its rows
  };

  void lay_out();
  void fill(const Block& block, std::span<const double> at_places);

  const NodalBasis& basis_;
  std::vector<Block> blocks_;
  std::optional<numeric::SparseLu> lu_;
  std::vector<double> matrix_, entries_, coefficients_;
};

}  // namespace hiss::analysis::chaos
