// Spreads the gains of a discrete adjoint run, which are by step, over the cells of the noise.
#pragma once

#include "noise/loading.hpp"
#include "solver/adjoint/stimulus.hpp"

namespace hiss::solver {

class LoadingWriter {
 public:
  /// For the first `count` lanes.
  LoadingWriter(const AdjointTask& task, std::size_t count, double most_bytes);

  /// `factor` times the gains, by process, are on the mean of the white processes over a stretch.
  void add_white(const noise::Piece& stretch, double factor, const LaneVector& gains);
  /// The gains are on the values that the coloured processes have over a step.
  void add_coloured(double start, double end, const LaneVector& gains);

  [[nodiscard]] bool is_full() const;
  [[nodiscard]] std::vector<noise::Loading> finish(std::span<const Variance> variances) &&;

 private:
  /// Calls `function(interval, share)` for the intervals of the even grid that a stretch covers.
  void for_each_interval(double start, double end, const auto& function) const;

  const Timing& timing_;
  std::span<const noise::Process> processes_;
  int white_count_;
  double most_bytes_;
  std::vector<noise::Loading> loadings_;
};

}  // namespace hiss::solver
