// The hiss program, as a function.
#pragma once

#include "analysis/running/host.hpp"

namespace hiss::cli {

/// Returns the exit status. `cluster` is null for a process that works alone.
int run_program(int count, const char* const* words, analysis::Cluster* cluster);

}  // namespace hiss::cli
