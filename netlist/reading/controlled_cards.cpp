// B cards, and the forms of E, F, G and H: a gain, POLY, VALUE, TABLE and LAPLACE.
#include <cmath>

#include "netlist/number.hpp"
#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

using Form = ControlledCard::Form;

/// Two nodes for E and G, or a source's name for F and H, as the signal that they stand for.
void parse_control(Cursor& cursor, const ElementCard& element, ControlledCard& card) {
  const bool by_voltage = element.letter() == 'e' || element.letter() == 'g';
  Formula signal{.kind = Formula::Kind::signal, .name = by_voltage ? "v" : "i"};
  for (int i = 0; i < (by_voltage ? 2 : 1); ++i) {
    const Span name = cursor.word(by_voltage ? "a controlling node" : "the controlling source");
    signal.operands.push_back({.kind = Formula::Kind::name, .span = name, .name = name.text()});
  }
  signal.span = signal.operands.front().span;
  card.inputs.push_back(std::move(signal));
  card.has_terminals = by_voltage;
}

void parse_values(Cursor& cursor, ControlledCard& card) {
  cursor.accept('=');
  while (cursor.more_positional() && !is_one_of(cursor.next_word(), {"noiseless", "laplace"})) {
    card.values.push_back(cursor.value());
  }
}

/// Takes a keyword only where brackets or `=` follow, since a node may have the same name.
bool accept_form(Cursor& cursor, std::string_view keyword) {
  Cursor ahead = cursor;
  if (!ahead.accept_word(keyword)) return false;
  if (!ahead.accept('=') && !ahead.at('(') && !ahead.at('{') && !ahead.at('\'') &&
      !ahead.rest().text().starts_with("v(") && !ahead.rest().text().starts_with("i(")) {
    return false;
  }
  cursor = ahead;
  return true;
}

void refuse_unsupported_form(Cursor cursor, const ElementCard& element) {
  const Span keyword = leading_word(cursor.rest());
  const bool is_known =
      is_one_of(keyword.text(), {"freq", "chebyshev", "and", "nand", "or", "nor", "opamp"});
  if (is_known && accept_form(cursor, keyword.text())) {
    fail(keyword, "{}: {} sources are not supported", element.name.text(), keyword.written());
  }
}

/// An expression with more behind it. Braces end it, so that a table may start with a minus.
Formula parse_leading_input(Cursor& cursor) {
  const Span rest = cursor.rest();
  std::size_t end = 0;
  for (int depth = 0; cursor.at('{') && end < rest.length && (end == 0 || depth > 0); ++end)
    depth += rest.text()[end] == '{' ? 1 : rest.text()[end] == '}' ? -1 : 0;
  const std::string_view next = rest.after(end).trimmed().text();
  if (end == 0 || next.starts_with('*') || next.starts_with('/')) return cursor.formula();
  cursor = Cursor(rest.after(end));
  return parse_formula(rest.first(end));
}

/// LTspice's LAPLACE=expression, which follows the input.
bool accept_transfer(Cursor& cursor, ControlledCard& card) {
  if (cursor.next_word() != "laplace") return false;
  const Span keyword = cursor.word("laplace");
  cursor.accept('=');
  card.transfer = {.keyword = keyword, .numerator = {cursor.formula()}};
  return true;
}

/// HSPICE's two lists with a slash between them.
void parse_quotient(Cursor& cursor, TransferCard& transfer) {
  const Span rest = cursor.rest();
  std::size_t slash = 0;
  for (bool is_inside = false; slash < rest.length; ++slash) {
    const char c = rest.text()[slash];
    if (c == '/' && !is_inside) break;
    if (c == '\'' || c == '{' || c == '}') is_inside = !is_inside;
  }
  if (slash == rest.length) fail(transfer.keyword, "expected a numerator, '/' and a denominator");
  for (Cursor before(rest.first(slash)); before.more();)
    transfer.numerator.push_back(before.value());
  for (cursor = Cursor(rest.after(slash + 1)); cursor.more_positional();)
    transfer.denominator.push_back(cursor.value());
}

/// PSpice's LAPLACE {input} = {expression}; HSPICE's LAPLACE, POLE and DELAY with two nodes.
bool accept_leading_transfer(Cursor& cursor, const ElementCard& element, ControlledCard& card) {
  using enum TransferCard::Form;
  const std::string_view word = cursor.next_word();
  const std::string_view rest = cursor.rest().text();
  // A controlling node may have the name of one of HSPICE's keywords.
  if (word != "laplace" && !(word == "pole" && rest.find('/') != std::string_view::npos) &&
      !(word == "delay" && rest.find(" td") != std::string_view::npos)) {
    return false;
  }
  TransferCard transfer{.keyword = cursor.word("a keyword")};
  card.form = Form::expression;
  cursor.accept('=');
  if (cursor.at('{') || cursor.at('(') || leading_field(cursor.rest()).text().ends_with(')')) {
    card.inputs.push_back(parse_leading_input(cursor));
    cursor.accept('=');
    transfer.numerator.push_back(cursor.formula());
  } else {
    parse_control(cursor, element, card);
    transfer.form = word == "laplace" ? coefficients : word == "pole" ? roots : delay;
    if (transfer.form != delay) {
      parse_quotient(cursor, transfer);
    } else if (cursor.accept_word("td") && cursor.accept('=')) {
      transfer.numerator.push_back(cursor.single_value());
    } else {
      fail(transfer.keyword, "expected td= after the controlling nodes");
    }
  }
  card.transfer = std::move(transfer);
  return true;
}

void parse_polynomial(Cursor& cursor, const ElementCard& element, ControlledCard& card) {
  const Span written = cursor.word("the number of inputs");
  const double inputs = parse_number(written.text()).value_or(0);
  if (inputs < 1 || inputs != std::floor(inputs)) {
    fail(written, "the number of inputs of POLY must be a positive integer");
  }
  card.form = Form::polynomial;
  while (static_cast<double>(card.inputs.size()) < inputs) {
    parse_control(cursor, element, card);
  }
  parse_values(cursor, card);
  if (card.values.empty()) fail(cursor.rest(), "expected the coefficients of POLY");
}

/// A control, then a gain, LTspice's TABLE, or the coefficients that SPICE2 took without POLY(1).
void parse_plain_control(Cursor& cursor, const ElementCard& element, ControlledCard& card) {
  parse_control(cursor, element, card);
  if (!cursor.more()) fail(element.name, "{} has too few nodes, or no gain", element.name.text());
  refuse_unsupported_form(cursor, element);
  if (accept_transfer(cursor, card)) {
    card.form = Form::expression;
    return;
  }
  if (accept_form(cursor, "table") || accept_form(cursor, "tbl")) {
    card.form = Form::table;
  } else {
    accept_form(cursor, "gain");
    card.values.push_back(cursor.single_value("the gain"));
  }
  parse_values(cursor, card);
  if (card.form == Form::gain && card.values.size() > 1) card.form = Form::polynomial;
}

ControlledCard parse_dependent(Cursor& cursor, const ElementCard& element) {
  const bool gives_voltage = element.letter() == 'e' || element.letter() == 'h';
  ControlledCard card{.output = gives_voltage ? Output::voltage : Output::current};
  cursor.more();
  if (is_one_of(cursor.next_word(), {"vcvs", "vccs", "ccvs", "cccs"})) cursor.field();
  card.is_resistance = element.letter() == 'g' && cursor.accept_word("vcr");  // HSPICE's
  refuse_unsupported_form(cursor, element);

  if (accept_leading_transfer(cursor, element, card)) return card;
  if (accept_form(cursor, "poly")) {
    parse_polynomial(cursor, element, card);
  } else if (accept_form(cursor, "value") || accept_form(cursor, "vol") ||
             accept_form(cursor, "cur") || cursor.at('{')) {
    card.form = Form::expression;
    card.inputs.push_back(cursor.formula());
  } else if (accept_form(cursor, "table")) {
    card.form = Form::rounded_table;
    card.inputs.push_back(parse_leading_input(cursor));
    parse_values(cursor, card);
  } else if (accept_form(cursor, "pwl")) {  // HSPICE's PWL(1)
    cursor.word("the number of inputs");
    card.form = Form::table;
    parse_control(cursor, element, card);
    parse_values(cursor, card);
  } else {
    parse_plain_control(cursor, element, card);
  }
  return card;
}

ControlledCard parse_behavioural(Cursor& cursor, ElementCard& element) {
  while (cursor.more() && cursor.at_assignment()) {
    const std::string_view key = cursor.next_word();
    if (!is_one_of(key, {"v", "i", "r", "p"})) {
      parse_parameter(cursor, element);
      continue;
    }
    cursor.accept_word(key);
    cursor.expect('=');
    ControlledCard card{.form = key == "p" ? Form::power : Form::expression,
                        .output = key == "v" ? Output::voltage : Output::current,
                        .is_resistance = key == "r"};
    card.inputs.push_back(cursor.formula());
    return card;
  }
  fail(cursor.rest(), "expected v= or i= after the two nodes of {}", element.name.text());
}

}  // namespace

void parse_controlled(Cursor& cursor, ElementCard& element) {
  element.form = element.letter() == 'b' ? parse_behavioural(cursor, element)
                                         : parse_dependent(cursor, element);
  while (cursor.more()) {
    refuse_unsupported_form(cursor, element);
    if (accept_transfer(cursor, std::get<ControlledCard>(element.form))) continue;
    // Anything but a parameter here is the rest of an expression that lacks an operator.
    if (!cursor.at_assignment() && !is_one_of(cursor.next_word(), {"noiseless", "nojacob"}))
      cursor.expect_end();
    parse_parameter(cursor, element);
  }
}

}  // namespace hiss::netlist
