// Lists a deck's Verilog-A files. A compiled model, NAME.osdi, stands for its source NAME.va: a
// binary is never loaded.
#pragma once

#include <set>

#include "netlist/reading/files.hpp"

namespace hiss::netlist {

class VerilogFiles {
 public:
  VerilogFiles(Deck& deck, Files& files, Diagnostics& diagnostics)
      : deck_(deck), files_(files), diagnostics_(diagnostics) {}

  /// A file that comes with the deck, from the working folder.
  void add_given(const std::filesystem::path& file);

  /// A file that a card or a command of the deck names. Throws a Fault if there is no source.
  void add(Span path);

  /// A binary of the start-up file. It serves all decks, so a missing source is only a warning.
  void add_from_startup(Span path);

  /// Gives the one note about all binaries.
  void finish();

 private:
  bool list(VerilogFile file);
  void list_for_binary(VerilogFile file);

  Deck& deck_;
  Files& files_;
  Diagnostics& diagnostics_;
  std::set<std::filesystem::path> listed_;
  std::vector<std::string> replacements_;
};

}  // namespace hiss::netlist
