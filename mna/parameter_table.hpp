// One table gives a parameter's names, default, unit and range to the reader, the checks and the
// manual.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

#include "netlist/element.hpp"

namespace hiss::mna {

/// The default of a parameter whose absence means something.
inline constexpr double unset = std::numeric_limits<double>::quiet_NaN();

inline bool given(double value) { return !std::isnan(value); }
inline double given_or(double value, double fallback) { return given(value) ? value : fallback; }

/// For parameters such as an Early voltage, where 0 stands for infinity.
inline double inverse_or_zero(double value) { return value != 0 ? 1 / value : 0; }

enum class Range {
  any,
  positive,
  non_negative,
  fraction,  ///< from 0 to 1
  exponent,  ///< of a flicker law: above 0, up to 2
  refused,   ///< it selects a model that hiss lacks
  ignored,   ///< another simulator's refinement; any value but the default gets a warning
};

struct ParameterSpec {
  std::string_view names;  ///< separated by spaces, the usual one first
  double fallback = 0;
  std::string_view unit;
  std::string_view meaning;
  Range range = Range::any;
};

/// A row of the table for the struct `Card`.
template <class Card>
struct Row {
  double Card::*field;
  ParameterSpec spec;
};

template <class Card, std::size_t N, std::size_t M>
constexpr std::array<Row<Card>, N + M> operator+(const std::array<Row<Card>, N>& first,
                                                 const std::array<Row<Card>, M>& second) {
  std::array<Row<Card>, N + M> both{};
  for (std::size_t k = 0; k < N + M; ++k) both[k] = k < N ? first[k] : second[k - N];
  return both;
}

template <class Card, std::size_t N>
constexpr std::array<ParameterSpec, N> specs_of(const std::array<Row<Card>, N>& table) {
  std::array<ParameterSpec, N> specs;
  for (std::size_t k = 0; k < N; ++k) specs[k] = table[k].spec;
  return specs;
}

template <class Card, std::size_t N>
Card fill_card(const std::array<Row<Card>, N>& table, std::span<const double> values) {
  Card card{};
  for (std::size_t k = 0; k < N; ++k) card.*table[k].field = values[k];
  return card;
}

template <class Card, std::size_t N>
Card default_card(const std::array<Row<Card>, N>& table) {
  Card card{};
  for (const Row<Card>& row : table) card.*row.field = row.spec.fallback;
  return card;
}

/// The value of each row. A name that no row has gets a warning, a value out of range an error.
std::vector<double> read_parameters(std::span<const ParameterSpec> specs,
                                    std::span<const netlist::Parameter> parameters,
                                    netlist::Diagnostics& diagnostics);

/// The tables of one kind of element, for the manual.
struct ParameterPage {
  std::string_view title;
  std::vector<ParameterSpec> model, instance;
};

template <class Kind>
ParameterPage page_of() {
  const auto model = specs_of(Kind::model_table);
  const auto instance = specs_of(Kind::instance_table);
  return {Kind::title, {model.begin(), model.end()}, {instance.begin(), instance.end()}};
}

}  // namespace hiss::mna
