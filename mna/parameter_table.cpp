#include "mna/parameter_table.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace hiss::mna {
namespace {

/// Ratings and catalogue data, which no simulator's equations read; `level`, which picks the
/// table; and what a model has passed on to its instances.
constexpr std::string_view inert_names =
    "level mfg type pn v irms ipk vpk iave vceo icrating pwr tol diss vds ron_rating bv_max fv_max "
    "id_max pd_max te_max vbe_max vbc_max vce_max ic_max ib_max mtbf pppkg noiseless t_abs "
    "t_rel_global";

bool among(std::string_view name, std::string_view names) {
  while (!names.empty()) {
    const std::size_t end = std::min(names.find(' '), names.size());
    if (names.substr(0, end) == name) return true;
    names.remove_prefix(std::min(end + 1, names.size()));
  }
  return false;
}

/// What is wrong with the value; empty if nothing is.
std::string_view fault_of(double value, const ParameterSpec& spec) {
  if (!std::isfinite(value)) return "must be a finite number";
  switch (spec.range) {
    case Range::positive: return value > 0 ? "" : "must be above 0";
    case Range::non_negative: return value >= 0 ? "" : "must not be negative";
    case Range::fraction: return value >= 0 && value <= 1 ? "" : "must be from 0 to 1";
    case Range::exponent: return value > 0 && value <= 2 ? "" : "must be above 0 and at most 2";
    case Range::refused: return "belongs to a model that hiss does not have";
    case Range::ignored:
    case Range::any: break;
  }
  return "";
}

}  // namespace

std::vector<double> read_parameters(std::span<const ParameterSpec> specs,
                                    std::span<const netlist::Parameter> parameters,
                                    netlist::Diagnostics& diagnostics) {
  std::vector<double> values(specs.size());
  std::ranges::transform(specs, values.begin(), &ParameterSpec::fallback);
  for (const netlist::Parameter& parameter : parameters) {
    const auto spec = std::ranges::find_if(
        specs, [&](const ParameterSpec& row) { return among(parameter.name, row.names); });
    if (spec == specs.end()) {
      if (among(parameter.name, inert_names)) continue;
      diagnostics.warning(parameter.position,
                          fmt::format("unknown parameter '{}' is ignored", parameter.name));
    } else if (const std::string_view fault = fault_of(parameter.value, *spec); !fault.empty()) {
      diagnostics.error(parameter.position,
                        fmt::format("{}={:g} ({}) {}", parameter.name, parameter.value,
                                    spec->meaning.substr(0, spec->meaning.find(';')), fault));
    } else if (spec->range == Range::ignored && parameter.value != spec->fallback) {
      diagnostics.warning(parameter.position, fmt::format("{} is ignored: hiss does not model {}",
                                                          parameter.name, spec->meaning));
    } else {
      values[spec - specs.begin()] = parameter.value;
    }
  }
  return values;
}

}  // namespace hiss::mna
