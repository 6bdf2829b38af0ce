// Reads a deck, and throws what the reader has collected.
#include "api/access.hpp"

namespace hiss {
namespace {

Deck checked(const std::shared_ptr<const netlist::Deck>& deck,
             const netlist::Diagnostics& diagnostics) {
  if (diagnostics.failed()) throw Error(messages_of(diagnostics));
  return Access::make<Deck>(deck, diagnostics);
}

}  // namespace

Deck Deck::read(const std::filesystem::path& file) {
  netlist::Diagnostics diagnostics;
  return checked(netlist::read_deck(file, diagnostics), diagnostics);
}

Deck Deck::parse(std::string_view text, const std::filesystem::path& name) {
  netlist::Diagnostics diagnostics;
  return checked(netlist::parse_deck(text, name, diagnostics), diagnostics);
}

}  // namespace hiss
