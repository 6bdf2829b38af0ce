// Takes any bytes as a deck: reads it, elaborates it and builds its equations.
#include "netlist/netlist.hpp"

#include <algorithm>

#include "fuzz/target.hpp"
#include "mna/equations.hpp"

namespace hiss::fuzz {
namespace {

/// Without separators, in any encoding, a deck can name only files of the current folder. The
/// expression target covers division.
std::string confined(std::string_view bytes) {
  std::string text(bytes);
  std::ranges::replace(text, '/', '*');
  std::ranges::replace(text, '\\', '*');
  return text;
}

}  // namespace

void try_input(std::string_view bytes) {
  netlist::Diagnostics diagnostics;
  if (const auto deck = netlist::parse_deck(confined(bytes), "deck.cir", diagnostics)) {
    const auto flat = std::make_shared<netlist::Netlist>(netlist::elaborate(deck, {}, diagnostics));
    if (!diagnostics.failed()) mna::build_equations(flat, {}, diagnostics);
  }
  require_harmless(diagnostics);
}

}  // namespace hiss::fuzz
