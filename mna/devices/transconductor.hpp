// The core of LTspice's OTA: I = limit tanh(gain (input + offset) factor / limit), into the output.
// Its noise stands at the input, and so follows the slope.
#pragma once

#include "mna/devices/saturation.hpp"

namespace hiss::mna::devices {

/// No card names it; blocks place it themselves.
struct Transconductor {
  static constexpr std::string_view title = {};

  enum Terminal { plus, minus, factor_plus, factor_minus, output, common, terminal_count };
  static constexpr std::array controls{Pair{plus, minus}, Pair{factor_plus, factor_minus}};
  static constexpr auto nonlinear_controls = controls;
  static constexpr double curvature = unbounded;

  template <class T>
  struct Constants {
    T gain, offset;
    T factor_offset;  ///< 1 where the second input is unused
    T inverse_source_limit, inverse_sink_limit;
    T white;    ///< V^2/Hz, two-sided
    T flicker;  ///< V/sqrt(Hz) at 1 Hz
    T exponent;
  };

  template <class T>
  static std::array<T, 2> start(const Constants<T>& c) {
    return {-c.offset, 0.0};
  }

  template <class T>
  static auto limit(const Constants<T>& c, std::array<T, 2>& v, const std::array<T, 2>& previous) {
    const T slope = c.gain * (previous[1] + c.factor_offset);
    const T inverse_limit = select(slope * (previous[0] + c.offset) > 0.0, c.inverse_source_limit,
                                   c.inverse_sink_limit);
    return stop_at_middle(v[0], previous[0], -c.offset,
                          1.0 / max(abs(slope) * inverse_limit, 1e-30));
  }

  template <class T, class Output>
  static void evaluate(const Constants<T>& c, const std::array<T, 2>& v, Output& out) {
    const auto raw =
        (variable<0>(v[0]) + c.offset) * (variable<1>(v[1]) + c.factor_offset) * c.gain;
    const auto current =
        saturated(raw, select(raw.value > 0.0, c.inverse_source_limit, c.inverse_sink_limit));
    const T slope = current.partials[0];
    out.current({common, output}, current);
    if (in_use(c.white))
      out.noise({common, output}, noise::Kind::behavioural, slope * slope * c.white);
    if (in_use(c.flicker)) out.flicker({common, output}, slope * c.flicker, c.exponent);
  }
};

}  // namespace hiss::mna::devices
