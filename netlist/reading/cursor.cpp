// The steps of a cursor, and the rule for values that stand outside braces.
#include "netlist/reading/cursor.hpp"

#include <algorithm>

#include "netlist/number.hpp"

namespace hiss::netlist {
namespace {

bool is_bracketed(std::string_view text) { return text.starts_with('{') || text.starts_with('\''); }

bool holds_only_numbers(const Formula& formula) {
  if (formula.kind != Formula::Kind::call) return formula.kind == Formula::Kind::number;
  return std::ranges::all_of(formula.operands, holds_only_numbers);
}

Formula whole_formula(Span field) {
  Formula formula = parse_formula(field);
  if (formula.span.length < field.length) {
    const Span rest = field.after(formula.span.length).trimmed();
    fail(rest, "unexpected '{}' after the expression", rest.text());
  }
  return formula;
}

/// A field outside braces may as well be a name, so its faults wait until it is used as a value.
/// 10u/16v is a part's value and rating, and no division.
Formula bare_formula(Span field) {
  try {
    Formula formula = whole_formula(field);
    if (!leading_number(field.text()) || !holds_only_numbers(formula)) return formula;
  } catch (const Fault&) {
    return {.kind = Formula::Kind::text, .span = field};
  }
  return {.kind = Formula::Kind::text, .span = field};
}

void refuse_decimal_comma(Span text) {
  if (!starts_with_decimal_comma(text.text())) return;
  const Span number =
      text.first(std::min<std::size_t>(text.text().find_first_of(" )"), text.length));
  std::string mended(number.text());
  mended[mended.find(',')] = '.';
  fail(number, "'{}' has a decimal comma; write {}", number.text(), mended);
}

}  // namespace

bool starts_with_decimal_comma(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t comma = text.find_first_not_of("0123456789");
  return comma > 0 && comma != std::string_view::npos && comma + 1 < text.size() &&
         text[comma] == ',' && text[comma + 1] >= '0' && text[comma + 1] <= '9';
}

bool Cursor::at_assignment() const {
  Cursor ahead = *this;
  return !ahead.take(leading_word(rest_).length).empty() && ahead.at('=');
}

bool Cursor::at_value() const {
  std::string_view text = rest_.text();
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return is_bracketed(text) || leading_number(text);
}

bool Cursor::more() {
  take(std::min<std::size_t>(rest_.text().find_first_not_of(" ,()"), rest_.length));
  return !at_end();
}

bool Cursor::accept(char c) { return at(c) && !take(1).empty(); }

bool Cursor::accept_word(std::string_view keyword) {
  return rest_.text().starts_with(keyword) && next_word() == keyword && accept_prefix(keyword);
}

bool Cursor::accept_prefix(std::string_view prefix) {
  return rest_.text().starts_with(prefix) && !take(prefix.size()).empty();
}

Span Cursor::word(std::string_view what) {
  more();
  const Span found = take(leading_word(rest_).length);
  if (found.empty()) fail(found, "expected {}", what);
  return found;
}

Span Cursor::field() {
  return take(std::max<std::size_t>(leading_field(rest_).length, at_end() ? 0 : 1));
}

Span Cursor::path() {
  const std::string_view text = rest_.text();
  if (text.empty()) fail(rest_, "expected the name of a file");
  if (!at('"') && !at('\'')) return take(std::min(text.find(' '), text.size()));
  const std::size_t closing = text.find(text.front(), 1);
  if (closing == std::string_view::npos) fail(rest_, "the closing quote is missing");
  return take(closing + 1).first(closing).after(1);
}

Formula Cursor::value(std::string_view what) {
  const Span found = take(leading_field(rest_).length);
  if (found.empty()) fail(found, "expected {}", what);
  if (const auto number = parse_number(found.text())) return {.span = found, .number = *number};
  return is_bracketed(found.text()) ? whole_formula(found) : bare_formula(found);
}

Formula Cursor::single_value(std::string_view what) {
  refuse_decimal_comma(rest_);
  return value(what);
}

Formula Cursor::formula() {
  refuse_decimal_comma(rest_);
  Formula found = parse_formula(rest_);
  take(found.span.length);
  return found;
}

void Cursor::expect(char c) {
  if (!accept(c)) fail(leading_word(rest_), "expected '{}'", c);
}

void Cursor::expect_end() {
  if (!more()) return;
  const Span extra = field();
  fail(extra, "unexpected '{}'", extra.text());
}

Span Cursor::take(std::size_t length) {
  const Span taken = rest_.first(length);
  rest_ = rest_.after(length);
  rest_ = rest_.after(std::min<std::size_t>(rest_.text().find_first_not_of(' '), rest_.length));
  return taken;
}

}  // namespace hiss::netlist
