// The compact models that are written in Verilog-A and embedded in the program, and how SPICE's
// cards call them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "mna/site.hpp"

namespace hiss::mna {

/// The text of a file in mna/devices, by its path from there.
std::optional<std::string_view> built_in_file(std::string_view name);

/// Whether the card's type and level are those of such a model.
bool is_built_in(const netlist::Model& model);

/// An element, in the terms of its module.
struct BuiltInCall {
  std::string_view file;
  std::string_view module;
  /// The model's, the instance's, and those that SPICE implies; of two values the later counts.
  std::vector<netlist::Parameter> parameters;
  std::vector<netlist::NodeId> nodes;  ///< one for each port
};

/// For an element whose model `is_built_in`.
BuiltInCall built_in_call(const Site& site);

}  // namespace hiss::mna
