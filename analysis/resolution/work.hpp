// What a run costs, counted from the circuit and not by the clock, so that choices repeat. A unit
// is about a nanosecond of one core with AVX-512.
#pragma once

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

inline constexpr double work_per_second = 1e9;

/// Of one step of one block.
double work_per_step(const Problem& problem);

/// The most steps that hiss takes unasked: those of 128 paths, or of the covariance, in ten
/// seconds.
double affordable_steps(const Problem& problem);

/// The most that fit in memory, and within the limit of any run.
double possible_steps(const Problem& problem);

}  // namespace hiss::analysis
