// The slopes along a trajectory, worked out from its solutions sixteen nodes at a time.
#pragma once

#include <array>

#include "solver/adjoint/tangent.hpp"
#include "solver/adjoint/trajectory.hpp"

namespace hiss::solver {

/// Whether some expression of the circuit reads the time.
bool reads_time(const mna::Equations& equations);

class SlopeTrack {
 public:
  SlopeTrack(const Tangent& tangent, const Trajectory& trajectory);

  /// It stays valid until a node more than sixteen away is asked for.
  const Slopes& at(std::size_t node);
  /// Linearly within that step. It stays valid until the next such call.
  const Slopes& within(std::size_t step, double time);

 private:
  struct Batch {
    std::size_t number = SIZE_MAX;
    std::array<Slopes, numeric::lane_count> slopes;
  };

  void fill(Batch& batch, std::size_t number);

  const Tangent& tangent_;
  const Trajectory& trajectory_;
  mna::Assembly assembly_;
  mna::Point point_;
  bool reads_time_;
  std::array<Batch, 2> batches_;
  Slopes between_;
};

}  // namespace hiss::solver
