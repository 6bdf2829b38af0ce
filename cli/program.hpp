// The hiss program, as a function.
#pragma once

#include "solver/host.hpp"

namespace hiss::cli {

/// Returns the exit status. `cluster` is null for a process that works alone.
int run_program(int count, const char* const* words, solver::Cluster* cluster);

}  // namespace hiss::cli
