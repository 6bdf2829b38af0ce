#include "solver/linear/lane_lu.hpp"

#include <bit>

namespace hiss::solver {

using numeric::all_lanes;
using numeric::has_lane;
using numeric::lane_count;

LaneMask LaneLu::replay() {
  if (!plan_) return all_lanes;
  if (matrix_.varied != nullptr) {
    varied_factors_.resize(plan_->entries.size());
    varied_work_.resize(pattern_.size());
    return kernels_.factor_varied(*plan_, matrix_.varied, varied_work_.data(),
                                  varied_factors_.data());
  }
  shared_factors_.resize(plan_->entries.size());
  shared_work_.resize(pattern_.size());
  return kernels_.factor_shared(*plan_, matrix_.shared, shared_work_.data(),
                                shared_factors_.data());
}

LaneMask LaneLu::factor(numeric::Values matrix) {
  matrix_ = matrix;
  stragglers_ = replay();
  if (stragglers_ == 0) return 0;

  if (klu_.factor(matrix, std::countr_zero(stragglers_))) {
    plan_ = std::make_shared<const LuPlan>(pattern_, trailing_, klu_.structure());
    ++pivoting_count_;
    stragglers_ = replay();
  } else if (matrix.varied == nullptr) {
    singular_unknown_ = klu_.singular_column();
    return std::exchange(stragglers_, 0);
  }

  LaneMask singular = 0;
  for (int lane = 0; lane < lane_count; ++lane) {
    if (!has_lane(stragglers_, lane)) continue;
    if (!own_lu_[lane]) own_lu_[lane] = std::make_unique<numeric::SparseLu>(pattern_);
    if (own_lu_[lane]->factor(matrix, lane)) continue;
    singular |= 1U << lane;
    singular_unknown_ = own_lu_[lane]->singular_column();
  }
  stragglers_ &= ~singular;
  return singular;
}

void LaneLu::solve(const Lanes* side, Lanes* solution) {
  if (plan_)
    kernels_.solve(*plan_, matrix_, {shared_factors_.data(), varied_factors_.data()}, side,
                   solution, bound_);
  if (stragglers_ != 0) solve_stragglers(&numeric::SparseLu::solve, side, solution);
}

void LaneLu::solve_transposed(const Lanes* side, Lanes* solution) {
  transposed_side_.assign(side, side + pattern_.size());
  if (plan_)
    kernels_.solve_transposed(*plan_, matrix_, {shared_factors_.data(), varied_factors_.data()},
                              transposed_side_.data(), solution);
  if (stragglers_ != 0) solve_stragglers(&numeric::SparseLu::solve_transposed, side, solution);
}

void LaneLu::solve_stragglers(void (numeric::SparseLu::*klu_solve)(std::span<double>),
                              const Lanes* side, Lanes* solution) {
  std::vector<double> column(pattern_.size());
  for (int lane = 0; lane < lane_count; ++lane) {
    if (!has_lane(stragglers_, lane)) continue;
    for (std::size_t row = 0; row < column.size(); ++row) column[row] = side[row][lane];
    (*own_lu_[lane].*klu_solve)(column);
    for (std::size_t row = 0; row < column.size(); ++row) solution[row][lane] = column[row];
  }
}

double LaneLu::multiplications() const {
  return plan_ ? plan_->product_count + static_cast<double>(plan_->entries.size()) / 2 : 0;
}

void LaneLu::commit() {
  if (committed_ != plan_) committed_ = plan_;
}

bool LaneLu::roll_back() {
  if (plan_ == committed_) return false;
  plan_ = committed_;
  return true;
}

std::unique_ptr<LinearSolver> make_lane_lu(const numeric::SparsePattern& pattern,
                                           SystemKind /*kind*/) {
  return std::make_unique<LaneLu>(pattern);
}

}  // namespace hiss::solver
