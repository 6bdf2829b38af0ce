// From the errors of one run to the grid and steps of the next.
#pragma once

#include "analysis/resolution/assessment.hpp"

namespace hiss::analysis {

/// Grid and steps, against those that the deck and the options give.
struct Resolution {
  double divisor = 1;  ///< of the spacing; where the bandwidth is given, of the longest step alone
  noise::ExtraPoints extra_points;
  double reltol = 0;
  bool may_tighten = true;
  bool has_even_steps = false;  ///< they are as short as the edges need, and stay so between them
};

struct Refinement {
  std::optional<Resolution> next;  ///< nothing if all is well, or nothing more can be afforded
  double next_steps = 0;
  /// About what would make every number right.
  double needed_steps = 0, needed_divisor = 1;
};

/// The run must have been made at `current`, and is to take at most `most_steps`.
Refinement refine(const Problem& problem, const Resolution& current, const Course& course,
                  const Guide& guide, const Assessment& assessment, double most_steps);

}  // namespace hiss::analysis
