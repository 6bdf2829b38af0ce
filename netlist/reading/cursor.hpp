// Reads a card from left to right. A copy of a cursor is a bookmark.
#pragma once

#include <optional>

#include "netlist/reading/grammar.hpp"

namespace hiss::netlist {

/// Blanks are always skipped. SPICE also takes commas and parentheses for blanks between the items
/// of a list; `more` skips those. What a function requires and does not find, it throws as a Fault.
class Cursor {
 public:
  explicit Cursor(Span card) : rest_(card.trimmed()) {}

  [[nodiscard]] Span rest() const { return rest_; }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] bool at(char c) const { return rest_.text().starts_with(c); }
  [[nodiscard]] std::string_view next_word() const { return leading_word(rest_).text(); }
  /// At `name =`.
  [[nodiscard]] bool at_assignment() const;
  /// At a number or a bracketed expression.
  [[nodiscard]] bool at_value() const;

  /// Skips separators, and tells whether anything is left.
  bool more();
  /// The same, but false also at `name =`.
  bool more_positional() { return more() && !at_assignment(); }

  bool accept(char c);
  bool accept_word(std::string_view keyword);
  bool accept_prefix(std::string_view prefix);

  /// The next word, after any separators. `what` completes "expected ...".
  Span word(std::string_view what);
  /// A word, or whatever stands in quotes or brackets.
  Span field();
  /// A file's name: in quotes, or up to the next blank.
  Span path();
  /// An item of a list: a number, or an expression with no blank outside its brackets.
  Formula value(std::string_view what = "a value");
  /// A value that stands alone, so that a comma in it can only be meant as a decimal point.
  Formula single_value(std::string_view what = "a value");
  /// An expression, blanks and all.
  Formula formula();

  void expect(char c);
  void expect_end();

 private:
  Span take(std::size_t length);

  Span rest_;
};

/// Whether the text starts like 4,7k.
bool starts_with_decimal_comma(std::string_view text);

}  // namespace hiss::netlist
