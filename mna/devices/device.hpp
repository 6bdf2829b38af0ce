// What a compact model is. A device is a struct in a header of its own, listed in list.cmake:
//
//   title               its heading in the manual
//   takes(model)        whether a .model card is for this device
//   Model, Instance     its parameters, with `model_table` and `instance_table`
//   Terminal            an enum of the unknowns that it touches, ending in `terminal_count`
//   controls            the voltages that it depends on, as pairs of terminals
//   nonlinear_controls  those of them that white noise must not reach
//   curvature           1/V: a bound on half of f''/f', for Newton's error estimate; it need not
//                       cover the junctions that `set_up` declares
//   Constants<T>        what `evaluate` needs, a struct of T only
//   set_up(...)         parameters to terminals and constants; adds series resistances and other
//                       linear parts to the site
//   start(c)            the controls for the first iteration of an operating point
//   limit(c, v, old)    shortens a Newton step that the physics cannot follow; says where it did
//   evaluate(c, v, out) the physics: gives currents, charges and noise to `out`
//
// T is double or a pack of lanes, so a branch on a value is `select`, or `if (any(...))` to skip
// work. Which outputs a device gives may depend on its constants, but not on its controls.
#pragma once

#include <array>
#include <limits>
#include <string_view>

#include "mna/site.hpp"
#include "numeric/dual.hpp"

namespace hiss::mna::devices {

using numeric::abs;
using numeric::any;
using numeric::chain;
using numeric::Dual;
using numeric::exp;
using numeric::log;
using numeric::max;
using numeric::min;
using numeric::power;
using numeric::select;
using numeric::sqrt;
using numeric::value_of;
using numeric::variable;

/// The curvature of a law that may jump: Newton must confirm each solution with another iteration.
inline constexpr double unbounded = std::numeric_limits<double>::infinity();

template <class Device>
struct Placement {
  std::array<int, Device::terminal_count> terminals;
  typename Device::template Constants<double> constants;
  bool starts_off = false;
};

template <class... Devices>
struct List {};

/// The terminals that some of a device's controls involve, as bits.
template <class Device>
constexpr unsigned terminals_in(numeric::Variables variables) {
  unsigned terminals = 0;
  for (std::size_t k = 0; k < Device::controls.size(); ++k) {
    if (!numeric::contains(variables, static_cast<int>(k))) continue;
    terminals |= (1U << Device::controls[k].plus) | (1U << Device::controls[k].minus);
  }
  return terminals;
}

/// Whether a part of a model is in use in some lane.
template <class T>
bool in_use(const T& coefficient) {
  return any(coefficient != 0.0);
}

inline double parameter_or(const netlist::Model& model, std::string_view name, double fallback) {
  for (const netlist::Parameter& parameter : model.parameters) {
    if (parameter.name == name) fallback = parameter.value;
  }
  return fallback;
}

inline double level_of(const netlist::Model& model) { return parameter_or(model, "level", 1); }

/// The signed amplitude of flicker noise whose one-sided density at 1 Hz is `coefficient` times
/// |current|^exponent.
template <class T>
T flicker_amplitude(const T& coefficient, const T& exponent, const T& current) {
  const T size = sqrt(coefficient) * power(max(abs(current), 1e-100), 0.5 * exponent);
  return select(current < 0.0, -size, size);
}

}  // namespace hiss::mna::devices
