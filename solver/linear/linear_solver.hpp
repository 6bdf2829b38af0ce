// What Newton's method needs of linear algebra.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "numeric/lanes.hpp"
#include "numeric/sparse_pattern.hpp"

namespace hiss::solver {

using numeric::LaneMask;
using numeric::Lanes;
using numeric::LaneVector;

class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// The values must outlive the solves that follow. Returns the lanes that are singular.
  virtual LaneMask factor(numeric::Values matrix) = 0;
  virtual void solve(const Lanes* side, Lanes* solution) = 0;

  /// Asks that each unknown be cut off at this size as soon as it is found; 0 ends that.
  virtual void bound_solutions(double /*bound*/) {}

  /// After a singular matrix: an unknown that it does not determine, or 0.
  [[nodiscard]] virtual int singular_unknown() const = 0;

  /// A step that is tried and dropped must leave no trace, even in the rounding of later ones, for
  /// other blocks take the same steps without the trial. These keep or undo a change of pivots.
  virtual void commit() {}
  /// True if there was a change, so that the factors are gone.
  virtual bool roll_back() { return false; }
};

enum class SystemKind {
  step,    ///< G + a C
  frozen,  ///< the constraints, with the charges held
};

using SolverFactory =
    std::function<std::unique_ptr<LinearSolver>(const numeric::SparsePattern&, SystemKind)>;

}  // namespace hiss::solver
