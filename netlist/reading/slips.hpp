// Text as people type and paste it: what is mended, and what is explained.
#pragma once

#include <optional>
#include <string>

#include "netlist/reading/source.hpp"

namespace hiss::netlist {

/// With ASCII for a word processor's minus signs, quotes and times signs. A title keeps them, and
/// the name of a file keeps its dashes.
std::string with_plain_signs(std::string text, bool has_title);

/// Whether a word is a scale factor, a unit, or both.
bool is_unit(std::string_view word);

/// The true fault, if what fails at this place is a unit that stands apart from its number.
std::optional<Fault> blank_before_unit(Position where);

/// What to tell the author of a number such as 1MOhm, which SPICE reads otherwise than people do.
/// Empty for any other.
std::string doubt_about(Span number, bool is_resistance = false);

/// Throws a Fault that says how to get a netlist, if the bytes are those of a drawing.
void refuse_schematic(std::string_view bytes, std::string_view name);

}  // namespace hiss::netlist
