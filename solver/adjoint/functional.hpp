// The linear part of a function of the path, and the variance that the noise gives it.
#pragma once

#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "mna/pair.hpp"

namespace hiss::solver {

/// dJ = the sum of weight dy(time) over the samples, and of the integral of weight(t) dy(t) dt over
/// the windows.
struct Functional {
  struct Sample {
    double time = 0;
    mna::Pair signal;
    double weight = 1;
    bool is_direct = false;   ///< the signal carries white noise
    bool is_passage = false;  ///< the weight is for the time at which the signal passes a level

    bool operator==(const Sample&) const = default;
  };
  struct Window {
    mna::Pair signal;
    double from = 0, to = 0;
    std::function<double(double time)> weight;
    /// Over which the weight is smooth; 0 if it follows the path itself.
    double longest_step = INFINITY;
  };

  std::vector<Sample> samples;
  std::vector<Window> windows;
  double horizon = 0;  ///< s; earlier noise is left out
};

struct Variance {
  /// Of each random process. White noise that stands in a sampled signal itself has no variance but
  /// that of its bandwidth, so it is kept apart.
  std::vector<double> smooth, direct;
  bool is_whole = true;    ///< the run was taken to its end
  bool is_bounded = true;  ///< if not, it is larger than this

  [[nodiscard]] double smooth_sum() const { return std::reduce(smooth.begin(), smooth.end()); }
  [[nodiscard]] double direct_sum() const { return std::reduce(direct.begin(), direct.end()); }
};

}  // namespace hiss::solver
