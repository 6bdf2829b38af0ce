// What one elaboration shares between its stages.
#pragma once

#include "netlist/elaboration/budget.hpp"
#include "netlist/elaboration/names.hpp"
#include "netlist/netlist.hpp"
#include "netlist/reading/cursor.hpp"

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

void apply_option(const Assignment& option, Scope& scope, Context& context);

void apply_temperature(const Directive& directive, Scope& scope, Context& context);

void apply_directive(const Directive& directive, Scope& scope, Context& context);

Measure make_measure(Cursor cursor, Scope& scope, Context& context);

/// Gives each of the `measured` elements a branch current, and has the other elements read that.
void insert_ammeters(const std::set<std::size_t>& measured, Netlist& netlist);

}  // namespace hiss::netlist
