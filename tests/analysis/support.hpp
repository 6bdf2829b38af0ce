// What the analyses' tests share.
#pragma once

#include <gmock/gmock.h>

#include "analysis/setup/problem.hpp"
#include "tests/support/simulation.hpp"

namespace hiss::analysis {

using test::attempt_example;
using test::attempt_text;
using test::room_kt;
using test::simulate_example;
using test::simulate_text;
using test::Simulated;
using test::variance_tolerance;
using testing::HasSubstr;
using testing::Not;

/// Of the messages of a run.
inline auto is_calm() { return Not(HasSubstr("warning")); }

inline Options chaos_options(Variation variation, int degree) {
  return {.variation = variation, .degree = degree, .quantile_levels = {}};
}

inline double largest_magnitude(const results::Series& series) {
  const auto [least, greatest] = std::ranges::minmax(series);
  return std::max(greatest, -least);
}

}  // namespace hiss::analysis
