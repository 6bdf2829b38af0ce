// A .measure tran card.
#pragma once

#include <optional>
#include <string>

#include "netlist/diagnostics.hpp"
#include "netlist/expression.hpp"

namespace hiss::netlist {

/// A moment on a path: a fixed time, one that earlier measures give, or the time at which
/// `difference` passes through zero.
struct Moment {
  enum class Edge { rise, fall, cross };
  static constexpr int last = -1;

  std::optional<double> at;
  Expression difference;  ///< left side minus right side
  Edge edge = Edge::cross;
  int count = 1;              ///< which passage, from 1, or `last`
  double delay = 0;           ///< td=: earlier passages do not count
  Expression computed;        ///< in place of `at`, from earlier measures
  Expression computed_delay;  ///< in place of `delay`, likewise

  [[nodiscard]] bool is_given() const { return at || computed || difference; }
};

struct Measure {
  enum class Kind {
    find,
    when,
    trigger_target,
    average,
    rms,
    min,
    max,
    peak_to_peak,
    integral,
    param,
    derivative,
    time_of_min,
    time_of_max
  };

  std::string name;
  Kind kind = Kind::find;
  /// What is found or reduced: signals and time. Here and in the moments, variable k is measure k's
  /// result, which is an earlier one.
  Expression value;
  bool is_condition = false;  ///< the value is a comparison or a logical operation: 1 or 0
  Moment moment;              ///< of find, when and derivative; the trigger
  Moment target;
  std::optional<double> from, to;
  Position position;
  Moment opening, closing;  ///< in place of `from` and `to`, where those differ from path to path
};

}  // namespace hiss::netlist
