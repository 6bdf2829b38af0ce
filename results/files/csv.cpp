// CSV after RFC 4180, with names that no spreadsheet takes for a formula.
#include "results/files/csv.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <span>
#include <stdexcept>

#include <fmt/core.h>

namespace hiss::results {
namespace {

struct CsvColumn {
  std::string name;
  std::span<const double> values;
};

std::string text_field(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

void append_number(std::string& line, double value) {
  if (std::isnan(value)) return;
  std::array<char, 32> digits{};
  char* const last = digits.data() + digits.size();
  // A count such as 100000 would otherwise come out as 1e+05.
  const bool is_count = std::abs(value) < 1e15 && value == std::trunc(value);
  const auto written = is_count
                           ? std::to_chars(digits.data(), last, value, std::chars_format::fixed)
                           : std::to_chars(digits.data(), last, value);
  line.append(digits.data(), written.ptr);
}

void write_rows(const std::vector<std::string>& labels, const std::vector<CsvColumn>& columns,
                std::ostream& stream) {
  const std::size_t rows = columns.empty() ? labels.size() : columns.front().values.size();
  if (!labels.empty() && labels.size() != rows) throw std::length_error("row labels do not fit");

  std::string line = labels.empty() ? "" : "name,";
  const auto end_line = [&] {
    if (!line.empty()) line.pop_back();
    stream << line << '\n';
    line.clear();
  };
  for (const CsvColumn& column : columns) {
    if (column.values.size() != rows) throw std::length_error(column.name + " does not fit");
    line += text_field(column.name) + ',';
  }
  end_line();
  for (std::size_t row = 0; row < rows && stream; ++row) {
    if (!labels.empty()) line += text_field(labels[row]) + ',';
    for (const CsvColumn& column : columns) {
      append_number(line, column.values[row]);
      line += ',';
    }
    end_line();
  }
}

}  // namespace

void write_csv(const Result& result, std::ostream& stream) {
  std::vector<CsvColumn> columns{{"time", result.time}};
  for (const SignalResult& signal : result.signals) {
    const auto add = [&](const std::string& part, const Series& series) {
      if (!series.empty()) columns.push_back({signal.name + ':' + part, series});
    };
    add("nominal", signal.nominal);
    add("mean", signal.mean);
    add("std", signal.sigma);
    for (std::size_t k = 0; k < signal.quantiles.size(); ++k) {
      add(fmt::format("q{}", result.quantile_levels.at(k)), signal.quantiles[k]);
    }
    std::int64_t path = result.first_path;
    for (const Series& series : signal.paths) add(fmt::format("path{}", path++), series);
  }
  write_rows({}, columns, stream);
}

void write_csv(const Table& table, std::ostream& stream) {
  std::vector<CsvColumn> columns;
  columns.reserve(table.columns.size());
  for (const Column& column : table.columns) columns.push_back({column.name, column.values});
  write_rows(table.row_labels, columns, stream);
}

}  // namespace hiss::results
