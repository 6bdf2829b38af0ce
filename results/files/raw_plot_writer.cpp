// Writes one plot. ngspice runs `Command:` lines and cuts lines after 511 bytes, reading the rest
// as a new line. So user text is kept free of line breaks, and every line is kept short.
#include <algorithm>
#include <bit>
#include <cctype>
#include <ostream>
#include <stdexcept>

#include <fmt/core.h>

#include "results/files/raw_plot.hpp"

namespace hiss::results::raw {
namespace {

static_assert(std::endian::native == std::endian::little, "raw files hold little-endian doubles");

constexpr std::size_t longest_text = 200;  // bytes of a title or a name

std::string percent_encoded(std::string_view text, std::string_view also_plain) {
  std::string encoded;
  for (const unsigned char c : text) {
    const bool is_plain = (c < 128 && std::isalnum(c) != 0) || c == '_' ||
                          also_plain.find(static_cast<char>(c)) != std::string_view::npos;
    encoded += is_plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  return encoded;
}

/// A long value continues on further lines with the same key.
void write_option(std::ostream& stream, std::string_view key, std::string_view value) {
  if (key.size() > longest_option) throw std::length_error("the key of a setting is too long");
  do {
    const std::string_view part = value.substr(0, longest_option);
    stream << "Option: hiss_" << percent_encoded(key, "") << "=\""
           << percent_encoded(part, " .+-/():") << "\"\n";
    value.remove_prefix(part.size());
  } while (!value.empty());
}

/// Cut to length between UTF-8 characters, with `blank` in the place of spaces and controls.
std::string one_short_line(std::string_view text, char blank) {
  std::size_t length = std::min(text.size(), longest_text);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string line(text.substr(0, length));
  std::ranges::replace_if(
      line, [](unsigned char c) { return c <= ' ' || c == 127; }, blank);
  return line;
}

std::string_view spice_type(std::string_view unit) {
  if (unit == "s") return "time";
  if (unit == "Hz") return "frequency";
  if (unit == "V") return "voltage";
  if (unit == "A") return "current";
  return "notype";
}

void write_points(std::ostream& stream, std::span<const ColumnView> columns, std::size_t points) {
  constexpr std::size_t points_at_once = 1024;
  std::vector<double> rows;
  for (std::size_t first = 0; first < points && stream; first += points_at_once) {
    const std::size_t count = std::min(points_at_once, points - first);
    rows.resize(count * columns.size());
    for (std::size_t k = 0; k < columns.size(); ++k) {
      for (std::size_t row = 0; row < count; ++row) {
        rows[row * columns.size() + k] = columns[k].values[first + row];
      }
    }
    stream.write(reinterpret_cast<const char*>(rows.data()), rows.size() * sizeof(double));
  }
}

}  // namespace

void write_plot(std::ostream& stream, std::string_view title, std::string_view name,
                Options options, std::span<const ColumnView> columns) {
  const std::size_t points = columns.empty() ? 0 : columns.front().values.size();
  std::string variables;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const ColumnView& column = columns[k];
    if (column.values.size() != points) throw std::length_error("columns differ in length");
    std::string word = one_short_line(column.name, '_');
    if (word.empty() || word != column.name) {
      word += fmt::format("_{}", k);
      options[fmt::format("name_{}", k)] = column.name;
    }
    const std::string_view type = spice_type(column.unit);
    if (type == "notype" && !column.unit.empty()) options[fmt::format("unit_{}", k)] = column.unit;
    variables += fmt::format("\t{}\t{}\t{}\n", k, word, type);
  }

  // Some readers count on a date line; a real date would make equal runs differ.
  stream << fmt::format(
      "Title: {}\nDate: not recorded\nPlotname: {}\nFlags: real\nNo. Variables: {}\n"
      "No. Points: {}\n",
      one_short_line(title, ' '), one_short_line(name, ' '), columns.size(), points);
  for (const auto& [key, value] : options) write_option(stream, key, value);
  stream << "Variables:\n" << variables << "Binary:\n";
  write_points(stream, columns, points);
}

}  // namespace hiss::results::raw
