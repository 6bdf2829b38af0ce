// Single figures as text, with the digits that they deserve.
#pragma once

#include <string>
#include <string_view>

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

}  // namespace hiss::summary
