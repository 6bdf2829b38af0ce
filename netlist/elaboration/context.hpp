// What one elaboration shares between its stages.
#pragma once

#include "netlist/elaboration/budget.hpp"
#include "netlist/elaboration/names.hpp"
#include "netlist/netlist.hpp"
#include "netlist/reading/cards.hpp"

namespace hiss::netlist {

struct Context {
  const Deck& deck;
  std::span<const double> draws;
  Netlist& netlist;
  Diagnostics& diagnostics;
  Names names{deck, netlist};
  Budget budget;
  std::unordered_map<std::string, int> random_calls;  ///< by the flat name of their owner
  NameMap<int> measure_numbers;
  std::unordered_set<std::string> listed_outputs;
  bool lists_all_nodes = false;
};

// The stages. Each works on one card in one scope, and throws a Fault if it cannot.

Element make_element(const ElementCard& card, Scope& scope, Context& context);

/// The bin of a model that holds the element's size.
FoundModel choose_bin(const FoundModel& family, const Element& element, Span named_at,
                      Context& context);

std::shared_ptr<const Model> make_model(FoundModel found, Context& context);

/// The value that a .step gives a source or a model's parameter in this run.
double stepped_value(const SteppedPart& part, Scope& scope, Context& context);

void apply_option(const Assignment& option, Scope& scope, Context& context);

void apply_temperature(const Directive& directive, Scope& scope, Context& context);

/// Takes the temperature from a sweep, or from a choice of the parameter `temp`.
void apply_chosen_temperature(Scope& top, Context& context);

void apply_directive(const Directive& directive, Scope& scope, Context& context);

void apply_transient(const Directive& directive, Scope& scope, Context& context);

/// As the innermost sweep if it is the first, and else around those so far.
void add_sweep(const StepCard& card, Scope& scope, Context& context);

/// Gives the element its nodes, kind and model.
void make_block(const ElementCard& card, Element& element, Scope& scope, Context& context);

Measure make_measure(Cursor cursor, Scope& scope, Context& context);

/// Gives each of the currents a branch, and has the elements read that.
void insert_ammeters(std::span<const Signal> currents, Netlist& netlist);

}  // namespace hiss::netlist
