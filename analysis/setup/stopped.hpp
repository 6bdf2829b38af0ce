// How an analysis ends a run early.
#pragma once

#include <exception>
#include <string>

#include "netlist/diagnostics.hpp"

namespace hiss::analysis {

/// The run cannot go on. The diagnostics say why.
struct Stopped : std::exception {
  explicit Stopped(bool input_is_bad) : by_input(input_is_bad) {}
  bool by_input;
};

/// Reports bad input, and throws Stopped.
[[noreturn]] inline void refuse(netlist::Diagnostics& diagnostics, std::string text,
                                netlist::Position where = {}) {
  diagnostics.error(where, std::move(text));
  throw Stopped(true);
}

/// Reports a simulation that has failed, and throws Stopped.
[[noreturn]] inline void give_up(netlist::Diagnostics& diagnostics, std::string text) {
  diagnostics.error({}, std::move(text));
  throw Stopped(false);
}

}  // namespace hiss::analysis
