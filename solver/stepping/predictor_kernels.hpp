// Where Newton's method starts: on a parabola or a line through each lane's last values, or at its
// last value plus the mean move of all lanes.
//
// A parabola follows a signal best, but misses white noise by 4.5 sigma, where a line misses it
// by 2.4 and the mean move by 1.5. So under noise each unknown takes the one that has lately done
// best.
#pragma once

#include <cstdint>

#include "numeric/instruction_set.hpp"
#include "numeric/lanes.hpp"

namespace hiss::solver {

enum class Prediction : std::uint8_t { mean_move, line, parabola };

/// The next move from the last two.
struct Extrapolation {
  int size = 0;
  const numeric::Lanes *last_move = nullptr, *move_before = nullptr;
  double line = 0;          ///< the weight of the last
  double parabola[2] = {};  ///< of both
};

struct PredictorKernels {
  void (*predict)(const Extrapolation& from, const Prediction* kinds, const numeric::Lanes* x,
                  numeric::Lanes* out);
  /// Those that would have come closest to `move`.
  void (*choose)(const Extrapolation& from, const numeric::Lanes* move, Prediction* kinds);

  template <numeric::InstructionSet Set>
  static PredictorKernels compiled_for();
};

}  // namespace hiss::solver
