// The parsers of single cards. Each throws a Fault for a card that it cannot read.
#pragma once

#include <functional>

#include "netlist/reading/cursor.hpp"
#include "netlist/reading/deck.hpp"

namespace hiss::netlist {

/// Gives the points in the file that a source names: time, value, time, value... A sound file needs
/// a channel.
using OpenFile = std::function<std::vector<double>(Span path, std::optional<int> channel)>;

ElementCard parse_element(Span card, const OpenFile& open_file);

/// What follows the nodes of a V or I card.
void parse_source(Cursor& cursor, ElementCard& element, const OpenFile& open_file);

/// What follows the output nodes of a B, E, F, G or H card.
void parse_controlled(Cursor& cursor, ElementCard& element);

/// What follows the name of an A card.
void parse_block(Cursor& cursor, ElementCard& element);

/// Whether LTspice has an A device of this name.
bool is_special_function(std::string_view name);

/// Appends one name=value or flag of an element; `ic=a,b` and `tc=a,b` give several.
void parse_parameter(Cursor& cursor, ElementCard& element);

/// Whether a parameter only describes the part, as mfg=Philips does.
bool is_annotation(std::string_view name, const Formula& value);

/// The letter that takes one of SPICE's types of model; 0 for any other, which may be a module.
char letter_for(std::string_view type);

/// IsSpice puts all parameters of a subcircuit in one pair of braces.
Cursor inside_braces(Cursor cursor);

/// Skips PARAMS: and the separators around it.
bool accept_params_keyword(Cursor& cursor);

/// v(a), v(a,b), i(name) or a terminal's current; or, as ngspice also writes them, a, name#branch
/// or
/// @name[i].
Formula parse_probe(Cursor& cursor);

/// The signal that a call or a name stands for, if it is like ic(q1), i2(m1) or @q1[ic].
std::optional<Formula> as_terminal_current(const Formula& formula);

struct StepCard {
  enum class Spacing { list, linear, count, decade, octave };
  Span parameter;
  std::optional<SteppedPart> part;
  Spacing spacing = Spacing::linear;
  std::vector<Formula> values;  ///< the list; or first, last, and the increment, count or density
};

// These start after the keyword.
ModelCard parse_model(Cursor cursor);
void parse_parameters(Cursor cursor, Block& block);
void parse_function(Cursor cursor, Block& block);
StepCard parse_step(Cursor cursor);
/// HSPICE's SWEEP among the arguments of a .tran card, unless it is one of data or by chance.
std::optional<StepCard> parse_sweep(Cursor cursor);
void parse_subcircuit_header(Cursor cursor, Subcircuit& subcircuit);

}  // namespace hiss::netlist
