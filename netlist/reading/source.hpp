// A file prepared for parsing, stretches of it, and the exception that abandons one card.
#pragma once

#include <fmt/core.h>

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "netlist/diagnostics.hpp"
#include "netlist/text.hpp"

namespace hiss::netlist {

struct Source;

/// A stretch of a source; it may run over continuation lines.
struct Span {
  const Source* source = nullptr;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  [[nodiscard]] bool empty() const { return length == 0; }
  [[nodiscard]] std::string_view text() const;     ///< in lower case, without comments
  [[nodiscard]] std::string_view written() const;  ///< as the file has it
  [[nodiscard]] Span first(std::size_t count) const;
  [[nodiscard]] Span after(std::size_t count) const;
  [[nodiscard]] Span trimmed() const;
  operator Position() const;
};

struct Source : SourceFile {
  /// The text in lower case, with comments, continuation marks and all white space turned into
  /// blanks. Each byte keeps its offset, so a card is one stretch of it and a caret needs no map.
  std::string folded;
  std::vector<Span> cards;  ///< the logical lines
};

/// Decodes a file's bytes and splits them into cards. A title is a card whatever it holds.
std::unique_ptr<Source> make_source(std::string name, std::string_view bytes, bool has_title);

/// UTF-8 with '\n' line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
std::string decode(std::string_view bytes);

/// Why a card cannot be used. Whoever works through the cards catches it and goes on to the next.
struct Fault {
  Position where;
  std::string text;
};

[[noreturn]] void throw_fault(Position where, fmt::string_view format, fmt::format_args arguments);

template <class... Arguments>
[[noreturn]] void fail(Position where, fmt::format_string<Arguments...> format,
                       Arguments&&... arguments) {
  throw_fault(where, format, fmt::make_format_args(arguments...));
}

inline std::string_view Span::text() const {
  return source ? std::string_view(source->folded.data() + offset, length) : std::string_view();
}

inline std::string_view Span::written() const {
  return source ? std::string_view(source->text.data() + offset, length) : std::string_view();
}

inline Span Span::first(std::size_t count) const {
  return {source, offset, static_cast<std::uint32_t>(count)};
}

inline Span Span::after(std::size_t count) const {
  const auto skipped = static_cast<std::uint32_t>(count);
  return {source, offset + skipped, length - skipped};
}

inline Span::operator Position() const { return {source, offset, length}; }

}  // namespace hiss::netlist
