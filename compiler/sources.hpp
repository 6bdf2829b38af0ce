// The text that modules were read from, and places in it.
#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "netlist/diagnostics.hpp"

namespace hiss::compiler {

struct Expansion;

/// Where a word is spelt, and the use of a macro that brought it here.
struct Place {
  netlist::Position position;
  const Expansion* expansion = nullptr;
};

struct Expansion {
  std::string_view macro;
  Place use;
};

/// Owns what places and names point to.
struct Sources {
  std::deque<netlist::SourceFile> files;
  std::deque<Expansion> expansions;
  std::deque<std::string> pasted_words;
};

/// Thrown at the first thing that is wrong with a module, and caught where its reading began.
struct Fault {
  Place place;
  std::string text;
};

/// Gives the message, and then a note for each macro that the place lies in.
void report(netlist::Severity severity, Place place, std::string text,
            netlist::Diagnostics& diagnostics);

}  // namespace hiss::compiler
