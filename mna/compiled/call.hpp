// From an element's cards to the inputs of its module.
#pragma once

#include <optional>

#include "compiler/module.hpp"
#include "mna/site.hpp"

namespace hiss::mna {

struct Call {
  const compiler::Module* module = nullptr;
  bool is_built_in = false;
  compiler::Inputs inputs;
  std::vector<netlist::NodeId> nodes;
  std::vector<std::pair<int, netlist::Position>> given;  ///< where each input is, later ones last
};

/// Nothing if the element's model is no module, or after an error.
std::optional<Call> call_of(const Site& site);

/// Whether the element's card can call nothing but a module.
bool needs_module(const netlist::Element& element);

/// Whether its model is of a type that may be a module, embedded or not.
bool may_call_module(const netlist::Element& element);

/// For BuildOptions::varying, from one deck's netlists at different draws.
std::shared_ptr<const VaryingInputs> varying_inputs(std::span<const netlist::Netlist> netlists);

}  // namespace hiss::mna
