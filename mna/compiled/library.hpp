// The Verilog-A modules that a deck can call. Each file is read once, however many paths and
// threads build equations from the deck.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "compiler/module.hpp"
#include "netlist/netlist.hpp"

namespace hiss::mna {

using DeckPointer = std::shared_ptr<const netlist::Deck>;

/// Reads the files that the deck names itself, and gives their faults.
void check_modules(const DeckPointer& deck, netlist::Diagnostics& diagnostics);

/// By its name in lower case; null if there is none. A file that only .spiceinit names is read when
/// no file before it has the module.
const compiler::Module* find_module(const DeckPointer& deck, std::string_view name,
                                    netlist::Diagnostics& diagnostics);

/// "; did you mean ...?", or nothing.
std::string module_hint(const DeckPointer& deck, std::string_view name);

/// The deck's own files, and then those of its modules with what they include. Of the files that
/// .spiceinit names, it has those that have been read.
std::vector<const netlist::SourceFile*> all_files_of(const DeckPointer& deck);

/// A module of a file that is embedded in the program.
const compiler::Module& built_in_module(std::string_view file, std::string_view name);

}  // namespace hiss::mna
