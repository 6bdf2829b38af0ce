// One instance of a subcircuit, or the top level, and the definitions that are visible in it.
#pragma once

#include "netlist/reading/deck.hpp"

namespace hiss::netlist {

struct Scope;

/// A parameter of one scope. It is evaluated when it is first used.
struct Binding {
  Scope* scope = nullptr;
  const Formula* formula = nullptr;
  const Fault* fault = nullptr;
  bool is_given = false;  ///< by the X card or the caller's choices, which beat any .param
  Expression value;
  bool is_random = false;
  bool in_progress = false;
};

struct FoundModel {
  const ModelCard* card = nullptr;
  Scope* scope = nullptr;  ///< where it is defined, and evaluated
  const std::vector<Bin>* bins =
      nullptr;  ///< if the name is of a binned model; `card` is the first
};

struct Scope {
  const Subcircuit& definition;
  Scope* caller = nullptr;
  std::string prefix;  ///< "x1.x2."
  std::vector<NodeId> pins;
  double multiplicity = 1;
  bool noisy = true;

  std::vector<const Block*> blocks{&definition.body};  ///< then the branches that were taken
  NameMap<Binding> parameters;
  NameMap<const FunctionCard*> branch_functions;
  NameMap<const ModelCard*> branch_models;
  std::unordered_map<const ModelCard*, std::shared_ptr<const Model>> evaluated_models;
  mutable int hints_given = 0;  ///< counted at the top level

  /// Adds the definitions of a branch, over those that the scope has.
  void take(const Block& branch);

  /// Parameters and functions are sought here and then in the callers, as ngspice does.
  Binding* find_parameter(std::string_view name);
  [[nodiscard]] const FunctionCard* find_function(std::string_view name) const;
  /// Models are sought in the enclosing definitions first, and then in the callers.
  FoundModel find_model(std::string_view name);

  /// The same, but in this scope alone.
  FoundModel own_model(std::string_view name);

  // "; did you mean ...?", or nothing.
  [[nodiscard]] std::string parameter_hint(std::string_view name) const;
  [[nodiscard]] std::string model_hint(std::string_view name) const;
  [[nodiscard]] std::string subcircuit_hint(std::string_view name) const;

  [[nodiscard]] std::string flat_name(std::string_view name) const;
};

}  // namespace hiss::netlist
