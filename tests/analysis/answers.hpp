// What the tests of linear answers share.
#pragma once

#include <numbers>

#include <fmt/core.h>

#include "numeric/normal_law.hpp"
#include "tests/analysis/support.hpp"

namespace hiss::analysis {

inline constexpr double two_pi = 2 * std::numbers::pi;

/// 10 kOhm and 1 pF behind the source vin, and the sigma that they leave on the node `out`.
inline const std::string low_pass = "vin in 0 0\nr1 in out 10k\nc1 out 0 1p\n.save v(out)\n";
inline const double low_pass_sigma = std::sqrt(room_kt / 1e-12);

inline const std::string mos_cards =
    ".param kf=0\n"
    ".model nch nmos vto=0.45 kp=180u gamma=0.35 phi=0.7 lambda=0.08 cgso=0.25n cgdo=0.25n "
    "kf={kf}\n"
    ".model pch pmos vto=-0.45 kp=60u gamma=0.35 phi=0.7 lambda=0.08 cgso=0.25n cgdo=0.25n "
    "kf={kf}\n";

inline Options linearised(Options options) {
  options.covariance = true;
  return options;
}

/// A column of a table at a value of its first, linearly in the logarithm of that.
inline double curve_at(const results::Table& table, const std::string& column, double x) {
  const results::Series& xs = table.columns.front().values;
  const results::Series& ys =
      std::ranges::find(table.columns, column, &results::Column::name)->values;
  const std::size_t end =
      std::clamp<std::size_t>(std::ranges::lower_bound(xs, x) - xs.begin(), 1, xs.size() - 1);
  return std::lerp(ys[end - 1], ys[end],
                   std::log(x / xs[end - 1]) / std::log(xs[end] / xs[end - 1]));
}

/// Within twice its interval, which is four standard errors, and one percent of systematic error.
inline void expect_sampled(const Simulated& sampled, const std::string& pointer, double truth) {
  const double width =
      sampled.number(pointer + "_interval/1") - sampled.number(pointer + "_interval/0");
  EXPECT_NEAR(sampled.number(pointer), truth, width + 0.01 * truth) << pointer;
  EXPECT_LT(width, 0.5 * truth) << pointer;
}

inline bool covers(const Simulated& run, const std::string& pointer, double truth) {
  return run.number(pointer + "_interval/0") <= truth &&
         truth <= run.number(pointer + "_interval/1");
}

/// Of so many intervals at 95%, fewer than this miss, but for one time in a thousand.
inline double most_misses(int count) { return 0.05 * count + 3.3 * std::sqrt(0.05 * 0.95 * count); }

}  // namespace hiss::analysis
