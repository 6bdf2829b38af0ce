// Whether the lanes of an adjoint run have died away, or grown past all meaning, judged by their
// energy: the sum of capacitance times adjoint squared.
#pragma once

#include <algorithm>

#include "numeric/lanes.hpp"

namespace hiss::solver {

class Liveness {
 public:
  void observe(const numeric::Lanes& energy) {
    constexpr double past_meaning = 1e120;
    energy_ = energy;
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      if (energy[lane] < past_meaning) {
        peak_[lane] = std::max(peak_[lane], energy[lane]);
      } else {
        unbounded_ |= 1U << lane;
        energy_[lane] = 0;
      }
    }
  }

  /// Whether every lane has fallen below this share of its peak. The default leaves room for a
  /// latch further back to magnify what is left.
  [[nodiscard]] bool is_dead(double share = 1e-24) const {
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      if (is_alive(lane, share)) return false;
    }
    return true;
  }
  [[nodiscard]] bool is_alive(int lane, double share) const {
    return energy_[lane] > share * peak_[lane];
  }
  [[nodiscard]] numeric::LaneMask unbounded() const { return unbounded_; }
  [[nodiscard]] const numeric::Lanes& peak() const { return peak_; }

 private:
  numeric::Lanes energy_{}, peak_{};
  numeric::LaneMask unbounded_ = 0;
};

}  // namespace hiss::solver
