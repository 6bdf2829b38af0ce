// The look-up rules of a scope.
#include "netlist/elaboration/scope.hpp"

#include "netlist/limits.hpp"
#include "netlist/spelling.hpp"

namespace hiss::netlist {
namespace {

template <class Card>
const Card* find_card(std::string_view name, const NameMap<const Card*>& of_branches,
                      const NameMap<Card>& of_body) {
  if (const auto found = of_branches.find(name); found != of_branches.end()) return found->second;
  const auto found = of_body.find(name);
  return found != of_body.end() ? &found->second : nullptr;
}

Binding bind(Scope& scope, const ParameterCard& card) {
  return {&scope, &card.value, card.fault ? &*card.fault : nullptr};
}

/// A hint looks at every definition, so a deck with countless faults gets only so many.
bool may_hint(const Scope& scope) {
  return scope.caller ? may_hint(*scope.caller) : ++scope.hints_given <= 20 * limits::messages;
}

template <class Card>
std::string nearest_definition(std::string_view name, const Scope& start,
                               NameMap<Card> Block::*definitions) {
  if (!may_hint(start)) return {};
  NearestName nearest(name);
  for (const Scope* scope = &start; scope; scope = scope->caller) {
    for (const Block* block : scope->blocks) {
      for (const auto& entry : block->*definitions) nearest.consider(entry.first);
    }
  }
  return nearest.hint();
}

}  // namespace

void Scope::take(const Block& branch) {
  blocks.push_back(&branch);
  for (const auto& [name, card] : branch.parameters) {
    if (Binding& binding = parameters[name]; !binding.is_given) binding = bind(*this, card);
  }
  for (const auto& [name, card] : branch.functions) branch_functions[name] = &card;
  for (const auto& [name, card] : branch.models) branch_models[name] = &card;
}

Binding* Scope::find_parameter(std::string_view name) {
  for (Scope* scope = this; scope; scope = scope->caller) {
    const auto bound = scope->parameters.find(name);
    if (bound != scope->parameters.end()) return &bound->second;
    const NameMap<ParameterCard>& cards = scope->definition.body.parameters;
    if (const auto card = cards.find(name); card != cards.end()) {
      return &(scope->parameters[card->first] = bind(*scope, card->second));
    }
  }
  return nullptr;
}

const FunctionCard* Scope::find_function(std::string_view name) const {
  const FunctionCard* card = nullptr;
  for (const Scope* scope = this; scope && !card; scope = scope->caller) {
    card = find_card(name, scope->branch_functions, scope->definition.body.functions);
  }
  return card;
}

FoundModel Scope::own_model(std::string_view name) {
  if (const ModelCard* card = find_card(name, branch_models, definition.body.models)) {
    return {card, this};
  }
  for (std::size_t i = blocks.size(); i-- > 0;) {
    const auto family = blocks[i]->bins.find(name);
    if (family == blocks[i]->bins.end()) continue;
    return {family->second.front().card, this, &family->second};
  }
  return {};
}

FoundModel Scope::find_model(std::string_view name) {
  FoundModel of_caller;
  const Subcircuit* enclosing = &definition;
  for (Scope* scope = this; scope; scope = scope->caller) {
    const FoundModel found = scope->own_model(name);
    if (&scope->definition == enclosing) {
      if (found.card) return found;
      enclosing = enclosing->parent;
    } else if (!of_caller.card) {
      of_caller = found;
    }
  }
  return of_caller;
}

std::string Scope::parameter_hint(std::string_view name) const {
  return nearest_definition(name, *this, &Block::parameters);
}

std::string Scope::model_hint(std::string_view name) const {
  return nearest_definition(name, *this, &Block::models);
}

std::string Scope::subcircuit_hint(std::string_view name) const {
  if (!may_hint(*this)) return {};
  NearestName nearest(name);
  for (const Subcircuit* enclosing = &definition; enclosing; enclosing = enclosing->parent) {
    for (const auto& entry : enclosing->children) nearest.consider(entry.first);
  }
  return nearest.hint();
}

std::string Scope::flat_name(std::string_view name) const {
  std::string flat = prefix;
  return flat.append(name);
}

}  // namespace hiss::netlist
