// Estimates as text and as JSON.
#include "results/analyses/reporting.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "netlist/number.hpp"

namespace hiss::results {

Estimate root_mean(const SampleMoments& squares) {
  const Interval interval = squares.positive_mean_interval();
  return {std::sqrt(squares.mean()), {std::sqrt(interval.low), std::sqrt(interval.high)}};
}

std::string resolved_text(double value, double resolution, std::string_view unit) {
  const double shared = std::log10(std::abs(value / resolution));
  const int digits = std::isfinite(shared) ? std::clamp(static_cast<int>(shared) + 3, 4, 15) : 6;
  if (unit.empty()) return fmt::format("{:.{}g}", value, digits);
  if (unit == as_parameter) return netlist::spice_number(value, digits);
  return netlist::engineering(value, unit, digits);
}

std::string estimate_text(const Estimate& estimate, std::string_view unit) {
  const auto [low, high] = estimate.interval;
  const auto text = [unit, width = high - low](double value) {
    return resolved_text(value, width, unit);
  };
  return fmt::format("{} ({} to {})", text(estimate.value), text(low), text(high));
}

void put_estimate(nlohmann::ordered_json& object, const std::string& key,
                  const Estimate& estimate) {
  object[key] = estimate.value;
  object[key + "_interval"] = {estimate.interval.low, estimate.interval.high};
}

void put_reason(const Findings& findings, nlohmann::ordered_json& object, std::string_view subject,
                const std::string& reason) {
  object["reason"] = reason;
  findings.warnings.push_back(fmt::format("no {}: {}", subject, reason));
}

}  // namespace hiss::results
