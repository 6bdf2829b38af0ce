// A .measure tran card.
#pragma once

#include <optional>
#include <string>

#include "netlist/diagnostics.hpp"
#include "netlist/expression.hpp"

namespace hiss::netlist {

/// A moment on a path: a fixed time, or the time at which `difference` passes through zero.
struct Moment {
  enum class Edge { rise, fall, cross };
  static constexpr int last = -1;

  std::optional<double> at;
  Expression difference;  ///< left side minus right side
  Edge edge = Edge::cross;
  int count = 1;     ///< which passage, from 1, or `last`
  double delay = 0;  ///< td=: earlier passages do not count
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
    param
  };

  std::string name;
  Kind kind = Kind::find;
  /// What is found or reduced: signals and time. For `param`, variable k is measure k's result,
  /// which is an earlier one.
  Expression value;
  bool is_condition = false;  ///< the value is a comparison or a logical operation: 1 or 0
  Moment moment;              ///< of find and when; the trigger
  Moment target;
  std::optional<double> from, to;
  Position position;
};

}  // namespace hiss::netlist
