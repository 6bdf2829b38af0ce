// The subcommands. Each returns the exit status, or throws solver::Stopped or results::FileError.
#pragma once

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "solver/host.hpp"
#include "solver/problem.hpp"

namespace hiss::cli {

struct Context {
  const Request& request;
  solver::DeckPointer deck;
  solver::Host host;
  Console& console;
};

int run(const Context& context);
int check(const Context& context);
int converge(const Context& context);
int list_devices();

/// Refuses an output that cannot be written, or that is one of the deck's own files.
void require_usable_output(const Context& context, const std::filesystem::path& file);

}  // namespace hiss::cli
