// While no source moves, a path shifted in time is a path too, so a true adjoint keeps its product
// with dq/dt. Slopes that are interpolated along a stepped path break that by a little in each
// cycle of an oscillator or stage of a chain, and thousands of them would spoil the variance. This
// puts it right.
//
// A functional of several samples has a twin lane with its latest sample alone. The twin is scaled
// to keep its product, and the functional is given its due multiple of the twin.
#pragma once

#include <vector>

#include "solver/adjoint/stimulus.hpp"

namespace hiss::solver {

class PhaseKeeper {
 public:
  /// How many lanes the functional takes on this trajectory.
  static int lanes_for(const Functional& functional, const AdjointTask& task);

  PhaseKeeper(const AdjointTask& task, std::span<const Functional> functionals);

  /// Those given, and then the twins.
  [[nodiscard]] std::span<const Functional> functionals() const { return functionals_; }

  void take(const Stimulus::Sample& sample);
  /// Corrects the adjoint at a node, and with it the vectors that are linear in it.
  void keep(std::size_t node, const Slopes& slopes, std::initializer_list<LaneVector*> adjoints);

 private:
  struct Kept {
    int lane = 0, twin = 0;  ///< the same for a single sample
    bool has_begun = false;
  };

  [[nodiscard]] double rate_at(const Stimulus::Sample& sample, std::size_t step) const;
  [[nodiscard]] bool sources_move(double from, double to) const;
  [[nodiscard]] bool is_smooth_at(std::size_t node) const;

  const AdjointTask& task_;
  const Trajectory& path_;
  std::vector<Functional> functionals_;
  std::vector<Kept> kept_;
  Lanes products_{};  ///< what each lane should have
  double last_time_ = 0;
  std::size_t last_node_ = 0;
  LaneVector weights_;
};

}  // namespace hiss::solver
