// The processes of all sources along one block of paths.
//
// They live on the band's grid and are constant within an interval, so the Brownian path is linear
// between grid points, and is the same whatever steps are taken along it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "noise/flicker.hpp"
#include "noise/grid.hpp"
#include "noise/loading.hpp"
#include "noise/normal_kernels.hpp"
#include "noise/process.hpp"
#include "numeric/vector_kernels.hpp"

namespace hiss::noise {

/// What the paths of all blocks have in common.
class NoisePlan {
 public:
  /// The white processes come first. `scale` multiplies every process.
  NoisePlan(std::span<const Process> processes, const Band& band, std::uint64_t seed, double scale,
            ExtraPoints extra_points = {});

  [[nodiscard]] const Band& band() const { return band_; }
  [[nodiscard]] double scale() const { return scale_; }

  /// Standard normal numbers for a step of the time before 0, independent of all others.
  [[nodiscard]] numeric::LaneVector past_normals(std::int64_t block, std::uint64_t step,
                                                 int count) const;

  /// The covariance of each process, unscaled and until `stop`, with the linear function that has
  /// these weights. Its product with the weights is that function's variance.
  [[nodiscard]] Loading covariance_with(const Loading& weights, double stop) const;
  /// Clears the weights of the processes that are not normal, and so cannot be shifted.
  void keep_normal_part(Loading& weights) const;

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
  ExtraPoints extra_points_;  ///< for the white processes only
  int white_count_ = 0;
  std::vector<Coloured> coloured_;
};

class NoisePath {
 public:
  /// The steering, if any, must outlive it.
  NoisePath(const NoisePlan& plan, std::int64_t block, const Steering* steering = nullptr);

  /// The mean of each process from `start` to `end`. A call may not start in an earlier interval
  /// than the one in which the call before it ended, nor reach over an extra point.
  const numeric::Lanes* mean_over(double start, double end);

  /// What turns the white processes of the last call into those of a whole interval's bandwidth.
  [[nodiscard]] double band_factor() const {
    return piece_.part == 0 ? 1 : std::sqrt(piece_.length() / plan_.band_.spacing);
  }

  /// Each term of each coloured process in the first interval, unscaled and less its mean.
  numeric::LaneVector starting_terms();

  /// The value of each linear function of the processes, unscaled and less their means, for a run
  /// whose first step with noise begins at `start`.
  numeric::LaneVector weigh(std::span<const Loading* const> loadings, double start) &&;
  /// The noise of one lane from `start` to `stop`, as a shift.
  Loading values_of(int lane, double start, double stop) &&;

 private:
  [[nodiscard]] std::int64_t interval_from(double time) const;
  /// Adds each lane's shift in one cell of a track.
  void add_shifts(const auto& track_of, std::int64_t cell, double factor,
                  numeric::Lanes* values) const;
  void move_to(const Piece& piece);
  void advance_coloured(std::int64_t interval);
  [[nodiscard]] numeric::Lanes held_value(std::size_t coloured, std::int64_t period) const;

  const NoisePlan& plan_;
  std::uint32_t block_;
  const Steering* steering_;
  double own_scale_;  ///< of the random part
  int size_;
  NormalKernels random_ = numeric::kernels<NormalKernels>();
  numeric::VectorKernels vectors_ = numeric::kernels<numeric::VectorKernels>();

  Piece piece_{.interval = -1};
  std::int64_t coloured_interval_ = -1;
  std::vector<numeric::LaneVector> states_;  ///< of each coloured process
  numeric::LaneVector current_, mean_, innovations_;
};

/// One standard normal number for each of `count` parameters, independent of all noise.
numeric::LaneVector parameter_normals(std::uint64_t seed, std::int64_t block, int count);

}  // namespace hiss::noise
