// Findings as one column of numbers and two texts, which fit a plot of a raw file.
//
// Each field has a path, such as measures.sigma.value, and its values from all over the findings
// stand together. A list, or a part that may be missing, has its length as its own value. A reader
// skips the paths that it does not know, and leaves the fields that it does not find as they are.
#pragma once

#include <string>
#include <vector>

#include "results/findings.hpp"

namespace hiss::results {

struct PackedFindings {
  std::string paths;  ///< each path and the count of its numbers, with blanks between
  std::string text;   ///< all names and reasons; a field has its start and its length as numbers
  std::vector<double> numbers;
};

PackedFindings packed(Findings findings);

/// Throws FileError if the parts do not fit each other.
Findings unpacked(const PackedFindings& packed);

}  // namespace hiss::results
