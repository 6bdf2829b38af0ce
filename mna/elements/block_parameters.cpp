#include "mna/elements/block_parameters.hpp"

#include <fmt/core.h>

namespace hiss::mna {

double BlockParameters::number(std::string_view name, double fallback) {
  asked_.emplace(name);
  for (const netlist::Parameter& parameter : model_.parameters) {
    if (parameter.name == name) fallback = parameter.value;
  }
  for (const netlist::ParameterList& several : model_.lists) {
    if (several.name == name) site_.error(fmt::format("{} takes one number, and no list", name));
  }
  return fallback;
}

double BlockParameters::non_negative(std::string_view name, double fallback) {
  const double value = number(name, fallback);
  if (value < 0) site_.error(fmt::format("{} must not be negative", name));
  return value < 0 ? fallback : value;
}

double BlockParameters::positive(std::string_view name, double fallback) {
  const double value = number(name, fallback);
  if (value <= 0) site_.error(fmt::format("{} must be above 0", name));
  return value <= 0 ? fallback : value;
}

std::vector<double> BlockParameters::list(std::string_view name) {
  asked_.emplace(name);
  for (const netlist::ParameterList& several : model_.lists) {
    if (several.name == name) return several.values;
  }
  const double single = number(name);
  return given(single) ? std::vector{single} : std::vector<double>();
}

std::vector<double> BlockParameters::list(std::string_view name, std::size_t count,
                                          double fallback) {
  std::vector<double> values = list(name);
  if (!values.empty() && values.size() != count)
    site_.error(
        fmt::format("{} has {} numbers, and there are {} inputs", name, values.size(), count));
  values.resize(count, fallback);
  return values;
}

void BlockParameters::warn_of_the_rest() const {
  const auto warn = [&](const auto& parameters) {
    for (const auto& parameter : parameters) {
      if (asked_.contains(parameter.name) || parameter.name.ends_with("_load")) continue;
      site_.construction().diagnostics.warning(
          parameter.position, fmt::format("unknown parameter '{}' is ignored", parameter.name));
    }
  };
  warn(model_.parameters);
  warn(model_.lists);
}

}  // namespace hiss::mna
