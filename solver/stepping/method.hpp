// The three schemes as one formula. Noise is a charge: with s[n] = q[n] - q[n-1] + G[n-1] dB[n],
//
//   rate (s[n] - memory s[n-1]) + f[n] + carry f[n-1] = 0.
#pragma once

#include <array>
#include <string_view>

namespace hiss::solver {

enum class Method { euler, bdf2, trapezoidal };
inline constexpr std::array<std::string_view, 3> method_names{"euler", "bdf2", "trap"};

constexpr std::string_view name_of(Method method) {
  return method_names.at(static_cast<int>(method));
}

struct Formula {
  double rate = 0;
  double memory = 0;
  bool carries = false;
  int order = 1;
  /// Extrapolates the next increment of a smooth function from the last two.
  std::array<double, 2> prediction{};
  /// The local error, over how far the increment misses that prediction.
  double error_share = 0;
};

/// For a step of `h` after steps of `h1` and, before that, `h2`.
constexpr Formula formula_of(Method method, double h, double h1, double h2) {
  if (method == Method::euler) return {1 / h, 0, false, 1, {h / h1, 0}, h / (h + h1)};
  const double curvature = h * (h + h1) / (h1 + h2);
  const std::array prediction{(h + curvature) / h1, -curvature / h2};
  const double span = h + h1 + h2;
  if (method == Method::trapezoidal)
    return {2 / h, 0, true, 2, prediction, h * h / (2 * (h + h1) * span)};
  const double k = h / h1;
  return {(2 * k + 1) / ((k + 1) * h),         k * k / (2 * k + 1), false, 2, prediction,
          h * (h + h1) / ((2 * h + h1) * span)};
}

}  // namespace hiss::solver
