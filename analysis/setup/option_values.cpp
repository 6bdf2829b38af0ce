#include "analysis/setup/option_values.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "netlist/limits.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

void require(bool holds, const std::string& text, std::string_view wanted) {
  if (!holds) throw std::invalid_argument(fmt::format("'{}' is not {}", text, wanted));
}

std::vector<double> read_numbers(const std::string& text, char separator) {
  std::vector<double> numbers;
  std::istringstream stream(text);
  for (std::string word; std::getline(stream, word, separator);)
    numbers.push_back(read_number(word));
  return numbers;
}

/// The name in lower case, and what follows the equals sign.
std::pair<std::string, std::string> split_assignment(const std::string& text) {
  const std::size_t sign = text.find('=');
  require(sign != std::string::npos && sign > 0 && sign + 1 < text.size(), text,
          "of the form NAME=...");
  return {netlist::lower_case(text.substr(0, sign)), text.substr(sign + 1)};
}

}  // namespace

double read_number(const std::string& text) {
  const std::optional<double> value = netlist::parse_number(text);
  require(value.has_value(), text, "a number");
  return value.value_or(0);
}

double read_positive(const std::string& text) {
  const double value = read_number(text);
  require(value > 0, text, "above 0");
  return value;
}

double read_non_negative(const std::string& text) {
  const double value = read_number(text);
  require(value >= 0, text, "0 or more");
  return value;
}

double read_share(const std::string& text) {
  const double value =
      text.ends_with('%') ? read_number(text.substr(0, text.size() - 1)) / 100 : read_number(text);
  require(value > 0 && value < 1, text, "between 0 and 100%");
  return value;
}

std::int64_t read_count(const std::string& text) {
  const double value = read_number(text);
  require(value >= 0 && value <= 1e15 && std::abs(value - std::round(value)) <= 1e-12 * value, text,
          "a whole number of 0 or more");
  return std::llround(value);
}

int read_between(const std::string& text, int lowest, int highest) {
  const std::int64_t value = read_count(text);
  require(value >= lowest && value <= highest, text, fmt::format("from {} to {}", lowest, highest));
  return static_cast<int>(value);
}

std::uint64_t read_seed(const std::string& text) {
  std::uint64_t seed = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), seed);
  return fault == std::errc{} && end == text.data() + text.size() ? seed : read_count(text);
}

int read_choice(const std::string& text, const std::vector<std::string_view>& choices) {
  const auto found = std::ranges::find(choices, text);
  require(found != choices.end(), text, fmt::format("one of {}", fmt::join(choices, ", ")));
  return static_cast<int>(found - choices.begin());
}

std::vector<double> read_levels(const std::string& text) {
  if (text == "none") return {};
  std::vector<double> levels = read_numbers(text, ',');
  for (double& level : levels) {
    require(level > 0 && level < 100, text, "a list of percentages between 0 and 100");
    level /= 100;
  }
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

results::Interval read_band(const std::string& text) {
  const std::size_t blank = text.find(' ');
  require(blank != std::string::npos, text, "of the form LOW HIGH");
  const results::Interval band{read_non_negative(text.substr(0, blank)),
                               read_non_negative(text.substr(blank + 1))};
  if (band.high <= band.low) throw std::invalid_argument("HIGH must be above LOW");
  return band;
}

void read_parameter(const std::string& text, std::map<std::string, double>& parameters) {
  const auto [name, value] = split_assignment(text);
  parameters[name] = read_number(value);
}

netlist::Sweep read_sweep(const std::string& text) {
  const auto [name, values] = split_assignment(text);
  if (values.find(':') == std::string::npos) return {name, read_numbers(values, ',')};
  const std::vector<double> range = read_numbers(values, ':');
  require(range.size() == 3, text, "of the form NAME=START:STOP:STEP");
  const double intervals = (range[1] - range[0]) / range[2] + 1e-9;
  require(intervals >= 0 && intervals < netlist::limits::sweep_points, text,
          "a range whose step leads to its stop in at most 100000 points");
  netlist::Sweep sweep{name};
  for (int k = 0; k <= intervals; ++k) {
    const double value = range[0] + k * range[2];
    sweep.values.push_back(std::abs(value) < 1e-9 * std::abs(range[2]) ? 0 : value);
  }
  return sweep;
}

}  // namespace hiss::analysis
