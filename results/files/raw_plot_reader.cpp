// Reads one plot after another, in the dialects of hiss, ngspice and LTspice.
#include <algorithm>
#include <cstring>
#include <istream>

#include <fmt/core.h>
#include <boost/locale/utf.hpp>

#include "netlist/text.hpp"
#include "results/files/raw_plot.hpp"

namespace hiss::results::raw {
namespace {

constexpr int end_of_file = -1;
constexpr std::size_t longest_line = 1 << 16;
constexpr std::string_view blanks = " \t\r\n";

[[noreturn]] void cut_short() { damaged("it ends too early"); }

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string_view take_word(std::string_view& text) {
  text = trimmed(text);
  const std::string_view word = text.substr(0, text.find_first_of(blanks));
  text.remove_prefix(word.size());
  return word;
}

bool mentions(std::string_view text, std::string_view word) {
  return netlist::lower_case(text).find(word) != std::string::npos;
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    if (byte == '%') {
      const std::string_view digits = text.substr(at + 1, 2);
      const char* const stop = std::from_chars(digits.begin(), digits.end(), byte, 16).ptr;
      if (stop - digits.begin() != 2) damaged("an option cannot be read");
      at += 2;
    }
    decoded += static_cast<char>(byte);
  }
  return decoded;
}

void read_option(Options& options, std::string_view line) {
  constexpr std::string_view prefix = "hiss_";
  // When ngspice saves one of our plots, it repeats the options in a spelling of its own.
  if (!line.starts_with(prefix) || line.find(" =") != std::string_view::npos) return;
  line.remove_prefix(prefix.size());
  const std::size_t equals = line.find("=\"");
  if (equals == std::string_view::npos || line.size() < equals + 3 || !line.ends_with('"')) {
    damaged("an option cannot be read");
  }
  const std::string key = percent_decoded(line.substr(0, equals));
  if (key.size() > longest_option) damaged("the key of an option is too long");
  options[key] += percent_decoded(line.substr(equals + 2, line.size() - equals - 3));
}

std::string unit_of_type(const std::string& type) {
  if (type == "time") return "s";
  if (type == "frequency") return "Hz";
  if (type == "voltage") return "V";
  return type.ends_with("current") ? "A" : "";  // LTspice has device_current and subckt_current
}

/// Where the values of one column lie in a stretch of the file.
struct Field {
  Series* values;
  std::size_t bytes;  ///< 4 for a float, 8 for a double, 16 for a complex number
};

void append_field(const Field& field, const char* first, std::size_t stride, std::size_t count) {
  const auto append_as = [&](auto value) {
    for (std::size_t row = 0; row < count; ++row) {
      std::memcpy(&value, first + row * stride, sizeof value);
      field.values->push_back(value);
    }
  };
  if (field.bytes == sizeof(float)) return append_as(float{});
  append_as(double{});
}

}  // namespace

struct PlotReader::Shape {
  std::size_t variables = 0, points = 0;
  std::string flags;
};

void damaged(std::string_view reason) {
  throw FileError(fmt::format("the file is damaged: {}", reason));
}

PlotReader::PlotReader(std::istream& stream, std::uintmax_t size)
    : stream_(stream), bytes_left_(size) {
  std::string start(std::min<std::uintmax_t>(size, 3), '\0');
  stream_.read(start.data(), start.size());
  const int mark = start.starts_with("\xFF\xFE") ? 2 : start == "\xEF\xBB\xBF" ? 3 : 0;
  is_utf16_ = mark == 2 || (start.size() > 1 && start[1] == '\0');
  stream_.seekg(mark);
  bytes_left_ -= mark;
}

int PlotReader::next_character() {
  const std::size_t width = is_utf16_ ? 2 : 1;
  if (bytes_left_ < width) return end_of_file;
  bytes_left_ -= width;
  const int low = stream_.rdbuf()->sbumpc();
  const int high = is_utf16_ ? stream_.rdbuf()->sbumpc() : 0;
  if (low < 0 || high < 0) cut_short();
  return low | high << 8;
}

std::optional<std::string> PlotReader::next_line() {
  int c = next_character();
  if (c == end_of_file) return std::nullopt;
  std::string line;
  for (; c != end_of_file && c != '\n' && line.size() < longest_line; c = next_character()) {
    if (is_utf16_) {
      boost::locale::utf::utf_traits<char>::encode(c, std::back_inserter(line));
    } else {
      line += static_cast<char>(c);
    }
  }
  return line;
}

std::string PlotReader::next_word() {
  std::string word;
  for (int c = next_character(); c != end_of_file; c = next_character()) {
    if (c > ' ') {
      word += static_cast<char>(c);
    } else if (!word.empty()) {
      return word;
    }
  }
  cut_short();  // a last number without its line end may have lost digits
}

void PlotReader::read_bytes(std::span<char> bytes) {
  if (bytes.size() > bytes_left_ || !stream_.read(bytes.data(), bytes.size())) cut_short();
  bytes_left_ -= bytes.size();
}

std::optional<Plot> PlotReader::next() {
  std::optional<std::string> line = next_line();
  while (line && trimmed(*line).empty()) line = next_line();
  if (!line || !netlist::lower_case(*line).starts_with("title:")) {
    if (is_first_) throw FileError("it is not a SPICE raw file");
    if (line) damaged("it holds more data than its header says");
    return std::nullopt;
  }
  is_first_ = false;

  Plot plot{.is_ltspice = is_utf16_};
  Shape shape;
  for (; line; line = next_line()) {
    const std::string_view text = *line;
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos) continue;
    const std::string key = netlist::lower_case(text.substr(0, colon));
    const std::string_view value = trimmed(text.substr(colon + 1));
    if (key == "title") plot.title = value;
    if (key == "plotname") plot.name = value;
    if (key == "flags") shape.flags = value;
    if (key == "no. variables") shape.variables = number_in<std::size_t>(value);
    if (key == "no. points") shape.points = number_in<std::size_t>(value);
    if (key == "offset") plot.offset = number_in<double>(value);
    if (key == "command" && mentions(value, "ltspice")) plot.is_ltspice = true;
    if (key == "option") read_option(plot.options, value);
    if (key == "variables") read_variables(plot, shape);
    if (key == "binary" || key == "values") {
      if (plot.columns.empty()) damaged("a plot has no variables");
      if (shape.points > bytes_left_ / plot.columns.size()) cut_short();
      for (Column& column : plot.columns) column.values.reserve(shape.points);
      plot.is_complex = mentions(shape.flags, "complex");
      key == "binary" ? read_binary_values(plot, shape) : read_text_values(plot, shape);
      return plot;
    }
  }
  cut_short();
}

void PlotReader::read_variables(Plot& plot, const Shape& shape) {
  for (std::size_t k = 0; k < shape.variables; ++k) {
    const std::optional<std::string> line = next_line();
    if (!line) cut_short();
    std::string_view rest = *line;
    if (number_in<std::size_t>(take_word(rest)) != k) damaged("its variables are out of order");
    Column& column = plot.columns.emplace_back();
    column.name = take_word(rest);
    column.unit = unit_of_type(netlist::lower_case(take_word(rest)));
    const auto restore = [&](std::string_view part, std::string& text) {
      const auto exact = plot.options.find(fmt::format("{}_{}", part, k));
      if (exact != plot.options.end()) text = exact->second;
    };
    restore("name", column.name);
    restore("unit", column.unit);
  }
}

void PlotReader::read_text_values(Plot& plot, const Shape& shape) {
  for (std::size_t point = 0; point < shape.points; ++point) {
    if (number_in<std::size_t>(next_word()) != point) damaged("its points are out of order");
    for (Column& column : plot.columns) {
      const std::string word = next_word();
      column.values.push_back(number_in<double>(std::string_view(word).substr(0, word.find(','))));
    }
  }
}

void PlotReader::read_binary_values(Plot& plot, const Shape& shape) {
  // LTspice keeps all but the first variable in single precision, unless it says otherwise.
  const bool has_floats = plot.is_ltspice && !mentions(shape.flags, "double");
  std::vector<Field> fields;
  for (Column& column : plot.columns) {
    const std::size_t real = has_floats && !fields.empty() ? sizeof(float) : sizeof(double);
    fields.push_back({&column.values, plot.is_complex ? 2 * sizeof(double) : real});
  }

  const auto read_rows = [&](std::span<const Field> row) {
    std::size_t stride = 0;
    for (const Field& field : row) stride += field.bytes;
    const std::size_t rows_at_once = 1 + (1 << 18) / stride;
    std::vector<char> bytes;
    for (std::size_t first = 0; first < shape.points; first += rows_at_once) {
      const std::size_t count = std::min(rows_at_once, shape.points - first);
      bytes.resize(count * stride);
      read_bytes(bytes);
      const char* start = bytes.data();
      for (const Field& field : row) {
        append_field(field, start, stride, count);
        start += field.bytes;
      }
    }
  };
  if (!mentions(shape.flags, "fastaccess")) return read_rows(fields);
  for (const Field& field : fields) read_rows({&field, 1});  // one whole variable after another
}

}  // namespace hiss::results::raw
