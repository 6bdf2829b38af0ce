#include "api/summary/figures.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "netlist/number.hpp"
#include "results/shares.hpp"

namespace hiss::summary {

std::string resolved_text(double value, double resolution, std::string_view unit) {
  const double shared = std::log10(std::abs(value / resolution));
  const int digits = std::isfinite(shared) ? std::clamp(static_cast<int>(shared) + 3, 4, 15) : 6;
  if (unit.empty()) return fmt::format("{:.{}g}", value, digits);
  if (unit == as_parameter) return netlist::spice_number(value, digits);
  return netlist::engineering(value, unit, digits);
}

std::string error_text(double systematic_error) {
  if (systematic_error >= 1) return fmt::format("x{:.3g}", 1 + systematic_error);
  const double percent = std::round(1000 * systematic_error) / 10;
  return percent == 0 ? "0.0%" : fmt::format("{:+.1f}%", percent);
}

std::string estimate_text(const results::Estimate& estimate, std::string_view unit) {
  const auto [low, high] = estimate.interval.value_or(results::Interval{0, estimate.value});
  const auto shown = [unit, width = high - low](double value) {
    return resolved_text(value, width, unit);
  };
  std::string text = shown(estimate.value);
  if (estimate.interval) text += fmt::format(" ({} to {})", shown(low), shown(high));
  if (estimate.systematic_error)
    text += ", systematic error " + error_text(*estimate.systematic_error);
  return text;
}

std::string grouped_shares_text(const std::vector<results::Share>& shares) {
  std::string text;
  if (const std::string names = leading_shares(results::by_subcircuit(shares)); !names.empty())
    text += fmt::format("    by subcircuit  {}\n", names);
  if (const auto mechanisms = results::by_mechanism(shares); mechanisms.size() > 1)
    text += fmt::format("    by mechanism   {}\n", leading_shares(mechanisms));
  return text;
}

std::string shares_text(const std::vector<results::Share>& shares, std::string_view label) {
  if (shares.empty()) return "";
  return fmt::format("  {}  {}\n", label, leading_shares(shares)) + grouped_shares_text(shares);
}

}  // namespace hiss::summary
