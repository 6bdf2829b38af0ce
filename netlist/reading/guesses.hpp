// What a line or a file seems to be, before it is read in earnest.
#pragma once

#include <span>

#include "netlist/reading/source.hpp"

namespace hiss::netlist {

/// With its dot; empty for a card that has none.
std::string_view keyword_of(Span card);

/// Whether a title is more likely an element whose author forgot that the first line is skipped.
bool reads_as_element(Span title);

/// Whether a file only defines models and subcircuits, beside prose that lacks its stars.
bool is_library(std::span<const Span> cards);

bool is_encrypted(const Source& file);

}  // namespace hiss::netlist
