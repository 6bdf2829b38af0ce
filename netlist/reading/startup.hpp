// ngspice's start-up file, .spiceinit, in which a kit says where its files are. It is never run.
#pragma once

#include <filesystem>
#include <vector>

#include "netlist/reading/deck.hpp"

namespace hiss::netlist {

struct Startup {
  std::vector<std::filesystem::path> search_paths;  ///< of `set sourcepath`
  std::vector<Span> binaries;                       ///< of `osdi`
};

/// Reads the first start-up file in $SPICE_USERINIT_DIR, beside the deck, in the working folder or
/// in the home folder. If it says anything that hiss follows, it joins the deck's sources.
Startup read_startup(Deck& deck, Diagnostics& diagnostics);

}  // namespace hiss::netlist
