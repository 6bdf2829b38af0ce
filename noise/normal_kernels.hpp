// Standard normal numbers as a pure function of (seed, path, source, interval).
//
// Philox4x32-10 (Salmon et al., 2011) turns the key (seed) and the counter (path / 2, source / 2,
// interval) into four words, which the Box-Muller transform turns into the normals of two paths
// and two sources. The transform is in single precision, without fused operations, so every
// instruction set gives the same bits. Its tails end at 6.66 sigma.
#pragma once

#include <cstdint>

#include "numeric/instruction_set.hpp"
#include "numeric/lanes.hpp"

namespace hiss::noise {

struct Draw {
  std::uint64_t seed = 0;
  std::uint32_t block = 0;
  std::uint32_t first_pair = 0;  ///< sources 2 first_pair and the next come first
  std::uint64_t interval = 0;
};

/// The random words of one pair of sources. Philox's words 0 and 1 are the radii of an even path
/// and the path after it; words 2 and 3 are their angles.
struct alignas(64) Words {
  std::uint32_t radius[numeric::lane_count];
  std::uint32_t angle[numeric::lane_count];
};

struct NormalKernels {
  void (*words)(const Draw& draw, int pairs, Words* out);
  /// Writes 2 `pairs` normals, each times `factor`.
  void (*normals)(const Draw& draw, int pairs, double factor, numeric::Lanes* out);
  /// sum += factor times the sum of weight times value.
  void (*add_weighted)(int size, const float* weights, double factor, const numeric::Lanes* values,
                       numeric::Lanes& sum);

  template <numeric::InstructionSet Set>
  static NormalKernels compiled_for();
};

}  // namespace hiss::noise
