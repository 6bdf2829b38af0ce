// Sparse LU of sixteen matrices with one pattern. KLU chooses the pivots, and the lanes replay
// them.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solver/linear/linear_solver.hpp"
#include "solver/linear/lu_kernels.hpp"

namespace hiss::solver {

class LaneLu final : public LinearSolver {
 public:
  /// The pattern must outlive the solver.
  explicit LaneLu(const numeric::SparsePattern& pattern)
      : pattern_(pattern), trailing_(pattern), klu_(pattern, trailing_.left_out) {}

  LaneMask factor(numeric::Values matrix) override;
  void solve(const Lanes* side, Lanes* solution) override;
  /// Solves with the transpose of the matrix, on the same factors.
  void solve_transposed(const Lanes* side, Lanes* solution);
  [[nodiscard]] int singular_unknown() const override { return singular_unknown_; }
  void bound_solutions(double bound) override { bound_ = bound; }
  void commit() override;
  bool roll_back() override;

  /// How often KLU has chosen pivots.
  [[nodiscard]] int pivoting_count() const { return pivoting_count_; }
  /// That the last factorisation took.
  [[nodiscard]] double multiplications() const;

 private:
  LaneMask replay();
  void solve_stragglers(void (numeric::SparseLu::*klu_solve)(std::span<double>), const Lanes* side,
                        Lanes* solution);

  const numeric::SparsePattern& pattern_;
  LuKernels kernels_ = numeric::kernels<LuKernels>();
  TrailingRows trailing_;
  numeric::SparseLu klu_;
  std::shared_ptr<const LuPlan> plan_, committed_;
  numeric::Values matrix_;
  LaneVector varied_factors_, varied_work_, transposed_side_;
  std::vector<double> shared_factors_, shared_work_;

  /// Lanes that the plan does not suit, although it was made afresh. KLU solves these one by one.
  LaneMask stragglers_ = 0;
  std::array<std::unique_ptr<numeric::SparseLu>, numeric::lane_count> own_lu_;
  int singular_unknown_ = 0;
  int pivoting_count_ = 0;
  double bound_ = 0;
};

std::unique_ptr<LinearSolver> make_lane_lu(const numeric::SparsePattern& pattern, SystemKind kind);

}  // namespace hiss::solver
