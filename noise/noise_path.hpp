// The processes of all sources along one block of paths.
//
// They live on the band's grid and are constant within an interval, so the Brownian path is linear
// between grid points, and is the same whatever steps are taken along it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "noise/flicker.hpp"
#include "noise/normal_kernels.hpp"
#include "noise/process.hpp"
#include "numeric/vector_kernels.hpp"

namespace hiss::noise {

/// What the paths of all blocks have in common.
class NoisePlan {
 public:
  /// The white processes come first. `scale` multiplies every process.
  NoisePlan(std::span<const Process> processes, const Band& band, std::uint64_t seed, double scale);

  [[nodiscard]] const Band& band() const { return band_; }

 private:
  friend class NoisePath;

  struct Coloured {
    Process process;
    std::vector<Relaxation> relaxations;
    std::uint32_t first_pair = 0;  ///< of its normals
  };

  Band band_;
  std::uint64_t seed_;
  double scale_;
  int white_count_ = 0;
  std::vector<Coloured> coloured_;
};

class NoisePath {
 public:
  /// A `coarsening` of 2 averages the processes over pairs of intervals: the same Brownian path at
  /// twice the spacing.
  NoisePath(const NoisePlan& plan, std::int64_t block, int coarsening = 1);

  /// The mean of each process from `start` to `end`. A call may not start in an earlier interval
  /// than the one in which the call before it ended.
  const numeric::Lanes* mean_over(double start, double end);

 private:
  void move_to(std::int64_t coarse_interval);
  void draw(std::int64_t interval, numeric::Lanes* out);
  void advance_coloured(std::int64_t interval);
  [[nodiscard]] numeric::Lanes held_value(const NoisePlan::Coloured& source, double time) const;

  const NoisePlan& plan_;
  std::uint32_t block_;
  int coarsening_;
  int size_;
  NormalKernels random_ = numeric::kernels<NormalKernels>();
  numeric::VectorKernels vectors_ = numeric::kernels<numeric::VectorKernels>();

  std::int64_t coarse_interval_ = -1;
  std::int64_t coloured_interval_ = -1;
  std::vector<numeric::LaneVector> states_;  ///< of each coloured process
  numeric::LaneVector current_, mean_, drawn_, innovations_;
};

/// One standard normal number for each of `count` parameters, independent of all noise.
numeric::LaneVector parameter_normals(std::uint64_t seed, std::int64_t block, int count);

}  // namespace hiss::noise
