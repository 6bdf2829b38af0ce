// The subcommands. Each returns the exit status, or throws analysis::Stopped or results::FileError.
#pragma once

#include "analysis/running/host.hpp"
#include "analysis/setup/problem.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace hiss::cli {

struct Context {
  const Request& request;
  analysis::DeckPointer deck;
  analysis::Host host;
  Console& console;
};

int run(const Context& context);
int check(const Context& context);
int converge(const Context& context);
/// Those of hiss, or the modules of the file that stands in place of the deck.
int list_devices(const Request& request, Console& console);

/// Refuses an output that cannot be written, or that is one of the deck's own files.
void require_usable_output(const Context& context, const std::filesystem::path& file);

}  // namespace hiss::cli
