// What the reports of all analyses have in common.
#pragma once

#include <string>
#include <string_view>

#include <nlohmann/json_fwd.hpp>

#include "results/analyses/path_analysis.hpp"
#include "results/intervals.hpp"

namespace hiss::results {

/// In the place of a unit: the value is written as in a deck, such as 12.5u.
inline constexpr std::string_view as_parameter = ".param";

struct Estimate {
  double value = 0;
  Interval interval;
};

/// The root of a mean square, with its interval.
Estimate root_mean(const SampleMoments& squares);

/// "400.3 ps (391.7 ps to 409.3 ps)", with the digits that it takes to tell the ends apart.
std::string estimate_text(const Estimate& estimate, std::string_view unit);

/// A value with the digits that it takes to show a difference of `resolution`.
std::string resolved_text(double value, double resolution, std::string_view unit);

/// Sets KEY and KEY_interval.
void put_estimate(nlohmann::ordered_json& object, const std::string& key, const Estimate& estimate);

/// In the place of an answer: `reason` in the JSON object, and a warning about `subject`.
void put_reason(const Findings& findings, nlohmann::ordered_json& object, std::string_view subject,
                const std::string& reason);

}  // namespace hiss::results
