// Which steps of a refined run are stored. Its result is hardly larger than at the deck's own step.
#pragma once

#include "analysis/resolution/guide.hpp"

namespace hiss::analysis {

/// The multiples of `spacing`, and the steps without which straight lines would miss the guide's
/// signals.
std::vector<double> rows_for(const Guide& guide, const Course& course, const Timing& timing,
                             double spacing);

/// Gives the noise-free run those rows, from what the guide has kept of it. False if that is too
/// little.
bool store_rows(const Problem& problem, const Guide& guide, std::span<const double> rows,
                BlockRecord& nominal);

}  // namespace hiss::analysis
