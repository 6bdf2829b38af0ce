// Switching noise sources on and off by kind or by the name of their element.
#pragma once

#include <span>
#include <string>

#include "mna/equations.hpp"

namespace hiss::mna {

/// A selector is a kind of noise, or a pattern with * and ? for an element or an instance around
/// it, or both as KIND:PATTERN. With any `on`, only those sources stay; then those of `off` go. A
/// selector that matches nothing is an error.
void select_noise(Equations& equations, std::span<const std::string> on,
                  std::span<const std::string> off, netlist::Diagnostics& diagnostics);

/// How many sources of each kind are on.
std::map<std::string, std::int64_t> active_sources(const Equations& equations);

}  // namespace hiss::mna
