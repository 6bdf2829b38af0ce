// Single figures as text, with the digits that they deserve.
#pragma once

#include <string>
#include <string_view>

#include <fmt/core.h>

#include "netlist/text.hpp"
#include "results/findings.hpp"

namespace hiss::summary {

/// In the place of a unit: the value is written as in a deck, such as 12.5u.
inline constexpr std::string_view as_parameter = ".param";

/// A value with the digits that it takes to show a difference of `resolution`.
std::string resolved_text(double value, double resolution, std::string_view unit);

/// "+0.3%"; a factor, such as "x4.9", where it is large.
std::string error_text(double systematic_error);

/// "400.3 ps (391.7 ps to 409.3 ps), systematic error -0.2%".
std::string estimate_text(const results::Estimate& estimate, std::string_view unit);

inline constexpr double least_shown_share = 5e-4;

/// "r1 75.0% and r2 25.0%". The largest must come first.
std::string leading_shares(const auto& shares) {
  std::vector<std::string> parts;
  for (const auto& one : shares) {
    if (one.share >= least_shown_share)
      parts.push_back(fmt::format("{} {:.1f}%", one.name, 100 * one.share));
  }
  return netlist::listed(parts, 5);
}

/// Lines for the subcircuits and the mechanisms, as far as they have anything to tell.
std::string grouped_shares_text(const std::vector<results::Share>& shares);
/// The same, after a line for the elements.
std::string shares_text(const std::vector<results::Share>& shares,
                        std::string_view label = "shares");

}  // namespace hiss::summary
