// Finds the ways in which noise tips a condition. They come from its margins, from each time at
// which an extreme may lie, and from scouts: paths with so much more noise that some tip it. A
// scout that no known way explains leads to a new one, or to a doubt.
#pragma once

#include "analysis/rare/descent.hpp"

namespace hiss::analysis {

struct Ways {
  std::vector<Way> found;  ///< the nearest first
  bool is_spread = false;  ///< over the window of an extreme
  std::string doubt;       ///< why some may be missing
};

Ways find_ways(const Problem& problem, const Resolver& resolver, const Decision& decision,
               Descent& descent, const Host& host);

}  // namespace hiss::analysis
