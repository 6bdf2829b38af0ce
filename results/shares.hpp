// The elements' shares of a variance, added up in other ways. The largest come first.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "results/result.hpp"

namespace hiss::results {

/// Each instance of a subcircuit, at any depth, with all that it holds.
std::vector<Share> by_subcircuit(std::span<const Share> elements);
std::vector<Share> by_mechanism(std::span<const Share> elements);

/// Adds the table `contributions`, and `subcircuits` and `mechanisms` if they have anything to
/// tell.
void tabulate_shares(const std::string& subject, std::span<const Share> elements,
                     std::vector<Table>& tables);

}  // namespace hiss::results
