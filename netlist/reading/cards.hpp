// The parsers of single cards. Each throws a Fault for a card that it cannot read.
#pragma once

#include <functional>

#include "netlist/reading/cursor.hpp"
#include "netlist/reading/deck.hpp"

namespace hiss::netlist {

/// Gives the file that a card names, such as the points of a PWL source.
using OpenFile = std::function<const Source&(Span path)>;

ElementCard parse_element(Span card, const OpenFile& open_file);

/// What follows the nodes of a V or I card.
void parse_source(Cursor& cursor, ElementCard& element, const OpenFile& open_file);

/// What follows the output nodes of a B, E, F, G or H card.
void parse_controlled(Cursor& cursor, ElementCard& element);

/// Appends one name=value or flag of an element; `ic=a,b` and `tc=a,b` give several.
void parse_parameter(Cursor& cursor, ElementCard& element);

/// Whether a parameter only describes the part, as mfg=Philips does.
bool is_annotation(std::string_view name, const Formula& value);

/// The letter that takes one of SPICE's types of model; 0 for any other, which may be a module.
char letter_for(std::string_view type);

/// Skips PARAMS: and the separators around it.
bool accept_params_keyword(Cursor& cursor);

/// v(a), v(a,b) or i(name); or, as ngspice also writes them, a, name#branch or @name[i].
Formula parse_probe(Cursor& cursor);

struct StepCard {
  enum class Spacing { list, linear, decade, octave };
  Span parameter;  ///< empty if something else is stepped
  Spacing spacing = Spacing::linear;
  std::vector<Formula> values;  ///< the list; or first, last, and the increment or the density
};

// These start after the keyword.
ModelCard parse_model(Cursor cursor);
void parse_parameters(Cursor cursor, Block& block);
void parse_function(Cursor cursor, Block& block);
StepCard parse_step(Cursor cursor);
void parse_subcircuit_header(Cursor cursor, Subcircuit& subcircuit);

}  // namespace hiss::netlist
