// Who is to blame for a variance.
#pragma once

#include <span>

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

/// From what each process adds to it; the largest first. None if it is 0.
std::vector<results::Share> shares_of(const Problem& problem, std::span<const double> variances);

/// Gives each noise source of the problem a process of its own, so that its share can be told.
void keep_sources_apart(Problem& problem);

}  // namespace hiss::analysis
