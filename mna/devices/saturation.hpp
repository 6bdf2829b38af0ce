// Laws that level off, and how Newton's method is kept from jumping between their flat ends.
#pragma once

#include "mna/devices/device.hpp"

namespace hiss::mna::devices {

/// limit tanh(x / limit); x itself where `inverse_limit` is 0.
template <class X, class T>
auto saturated(const X& x, const T& inverse_limit) {
  const T u = min(max(value_of(x) * inverse_limit, -30.0), 30.0);
  const T square = u * u;
  // Near 0 the exponential would lose the digits.
  const T series =
      1.0 +
      square * (-1.0 / 3 + square * (2.0 / 15 + square * (-17.0 / 315 + square * (62.0 / 2835))));
  const T growth = exp(2.0 * u);
  const T far = (growth - 1.0) / ((growth + 1.0) * max(inverse_limit, 1e-150));
  return chain(select(square < 2.5e-3, value_of(x) * series, far), x,
               4.0 * growth / ((growth + 1.0) * (growth + 1.0)));
}

/// 0 below 0, then a parabola as far as `width`, and then a line of slope 1.
template <class X, class T>
auto rounded_ramp(const X& x, const T& width) {
  const T within = min(max(value_of(x), 0.0), width);
  const auto is_beyond = value_of(x) >= width;
  const T slope = select(is_beyond, T(1.0), within / max(width, 1e-150));
  return chain(0.5 * within * slope + max(value_of(x) - width, 0.0), x, slope);
}

/// A step from a flat end to beyond `middle` stops there. From the steep middle, Newton's method
/// closes in from one side. `reach` is how far from it the law turns flat.
template <class T>
auto stop_at_middle(T& x, const T& previous, const T& middle, const T& reach) {
  const auto too_far = abs(previous - middle) > reach && (previous - middle) * (x - middle) < 0.0;
  x = select(too_far, middle, x);
  return too_far;
}

/// A limit or a threshold that is never reached.
inline constexpr double out_of_reach = 1e30;

}  // namespace hiss::mna::devices
