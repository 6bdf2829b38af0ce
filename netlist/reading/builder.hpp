// Sorts a stream of cards into a deck.
#pragma once

#include "netlist/reading/cards.hpp"

namespace hiss::netlist {

class DeckBuilder {
 public:
  DeckBuilder(Deck& deck, OpenFile open_file, Diagnostics& diagnostics);

  /// Takes any card but those that choose which cards are read: .include, .lib, .control, .end.
  void add(Span card);

  /// Takes a line of a .control block, of which only `tran` and `meas` have an effect.
  void add_command(Span line);

  /// Reports a fault, or keeps it for when the enclosing subcircuit or branch is used.
  void reject(const Fault& fault);

  /// Gives a warning, or keeps it likewise.
  void warn(Position where, std::string text);

  /// From here on, a card replaces an earlier one of its name, as in HSPICE's .alter.
  void start_alteration();

  /// How many .subckt and .if blocks are open.
  [[nodiscard]] std::size_t depth() const { return open_.size() - 1; }
  /// Ends the blocks that a library has left open. Only a deck that uses one is at fault.
  void close_library();

  [[nodiscard]] bool in_subcircuit() const { return open_.back().subcircuit != &deck_.top; }

  /// Closes the deck, and gives the one note about all that was ignored.
  void finish();

 private:
  /// The top level, or a .subckt or .if that has not ended yet.
  struct OpenBlock {
    Span keyword;
    Subcircuit* subcircuit = nullptr;
    Block* block = nullptr;
    std::vector<Branch>* branches = nullptr;  ///< of an .if
  };

  [[nodiscard]] Block& block() const { return *open_.back().block; }

  void add_element(Span card);
  bool add_structure(Span keyword, Cursor cursor);
  bool add_definition(Span keyword, Cursor cursor);
  bool add_directive(Span keyword, Cursor cursor);
  void open(OpenBlock opened);
  void open_subcircuit(Span keyword, Cursor cursor);
  void add_branch(Span keyword, Cursor cursor);
  void add_model(Cursor cursor);
  void add_options(Cursor cursor);
  void drop_replaced(const Directive& directive);
  void ignore(std::string what);

  Deck& deck_;
  OpenFile open_file_;
  Diagnostics& diagnostics_;
  std::vector<OpenBlock> open_;
  std::vector<std::string> ignored_;
  bool has_run_ = false;  ///< a command so far starts an analysis
  bool is_altering_ = false;
  std::size_t replaceable_directives_ = 0;  ///< those from before the latest .alter
};

/// LTspice needs no .param for what a card steps, so this gives it one, with the first value. It
/// does nothing for a card that steps nothing.
void define_stepped_parameter(const Directive& directive, Deck& deck);

/// Ties instances to their subcircuits. Refuses duplicate names, recursion and too large a deck.
void link_deck(Deck& deck, Diagnostics& diagnostics);

}  // namespace hiss::netlist
