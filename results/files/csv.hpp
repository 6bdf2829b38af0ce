// Results as comma-separated values, with the shortest digits that read back exactly.
#pragma once

#include <iosfwd>

#include "results/result.hpp"

namespace hiss::results {

/// `time`, then SIGNAL:nominal, :mean, :std, :qLEVEL and :pathK for each series that is not empty.
void write_csv(const Result& result, std::ostream& stream);

/// The row labels, if any, under `name`; then the columns. A missing value is an empty field.
void write_csv(const Table& table, std::ostream& stream);

}  // namespace hiss::results
