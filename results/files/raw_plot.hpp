// One plot of a SPICE raw file: a text header, then rows of numbers. Nothing here knows what the
// plots of hiss mean; raw_layout.hpp does.
#pragma once

#include <charconv>
#include <cstdint>
#include <iosfwd>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "results/files/file_error.hpp"
#include "results/result.hpp"

namespace hiss::results::raw {

/// The `Option: hiss_KEY="VALUE"` lines of a header, by KEY. Keys and values may hold any text.
using Options = std::map<std::string, std::string>;

/// Bytes of a key, or of one line's part of a value; escapes may triple them.
inline constexpr std::size_t longest_option = 72;

struct ColumnView {
  std::string_view name, unit;
  std::span<const double> values;
};

/// Writes a binary plot. `name` is the program's own text; all else may be the user's.
void write_plot(std::ostream& stream, std::string_view title, std::string_view name,
                Options options, std::span<const ColumnView> columns);

struct Plot {
  std::string title, name;
  Options options;
  std::vector<Column> columns;  ///< the real parts, if the plot is complex
  bool is_complex = false;
  bool is_ltspice = false;
  double offset = 0;  ///< LTspice counts time from here
};

/// Reads binary and ASCII plots, with headers in UTF-8 or UTF-16. It never allocates more than a
/// small multiple of the file's size, whatever a header claims.
class PlotReader {
 public:
  PlotReader(std::istream& stream, std::uintmax_t size);

  /// Nothing at the end of the file.
  std::optional<Plot> next();

 private:
  struct Shape;

  int next_character();
  std::optional<std::string> next_line();
  std::string next_word();
  void read_bytes(std::span<char> bytes);
  void read_variables(Plot& plot, const Shape& shape);
  void read_text_values(Plot& plot, const Shape& shape);
  void read_binary_values(Plot& plot, const Shape& shape);

  std::istream& stream_;
  std::uintmax_t bytes_left_;
  bool is_utf16_ = false;
  bool is_first_ = true;
};

[[noreturn]] void damaged(std::string_view reason);

/// The number that is the whole of `text`, or a FileError.
template <typename Number>
Number number_in(std::string_view text) {
  Number number{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end) damaged("a number cannot be read");
  return number;
}

}  // namespace hiss::results::raw
