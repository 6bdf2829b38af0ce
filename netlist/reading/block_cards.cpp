// A cards. XSPICE: pins with [ ], ~ and %type, then a model. LTspice: eight nodes, a function and
// its parameters.
#include <algorithm>

#include "netlist/number.hpp"
#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

constexpr std::size_t special_function_pins = 8;

/// A word, which here ends at XSPICE's punctuation too.
Span take_pin_word(Cursor& cursor, std::string_view what) {
  const Span whole = leading_word(cursor.rest());
  const Span word =
      whole.first(std::min<std::size_t>(whole.text().find_first_of("[]%"), whole.length));
  if (word.empty()) fail(cursor.field(), "expected {}", what);
  cursor.accept_prefix(word.text());
  return word;
}

CodeModel::Pin port_type(Span name) {
  using enum CodeModel::Pin::Type;
  const std::string_view text = name.text();
  if (text == "vnam") return {source_current};
  if (text == "d") return {digital};
  if (!is_one_of(text, {"v", "vd", "i", "id", "g", "gd"}))
    fail(name, "ports of the type %{} are not supported", text);
  return {text.front() == 'v'   ? voltage
          : text.front() == 'i' ? current
                                : conductance,
          text.size() == 2};
}

/// Whether the words so far are those of an LTspice card, whose flags look like further nodes.
bool is_whole_special_function(const std::vector<BlockCard::Pin>& pins) {
  return pins.size() == special_function_pins + 1 && is_special_function(pins.back().name.text()) &&
         pins.front().form.list == 0;
}

std::vector<BlockCard::Pin> parse_pins(Cursor& cursor) {
  std::vector<BlockCard::Pin> pins;
  CodeModel::Pin next, of_list;  // a type before a bracket holds for all within it
  int lists = 0;
  while (!is_whole_special_function(pins) && cursor.more_positional()) {
    if (cursor.accept('%')) {
      cursor.more();
      const CodeModel::Pin stated = port_type(take_pin_word(cursor, "a type of port"));
      next.type = stated.type;
      next.is_differential = stated.is_differential;
    } else if (cursor.accept('[')) {
      next.list = ++lists;
      of_list = next;
    } else if (cursor.accept(']')) {
      next = of_list = {};
    } else if (!cursor.rest().text().starts_with("~{") && cursor.accept('~')) {
      next.is_inverted = true;
    } else {
      const Span name = take_pin_word(cursor, "a node");
      pins.push_back({next, name.text() == "null" ? name.first(0) : name});
      next = of_list;
    }
  }
  return pins;
}

}  // namespace

bool is_special_function(std::string_view name) {
  return is_one_of(
      name, {"ota",        "buf",        "inv",      "and",    "or",       "xor",       "schmitt",
             "schmtbuf",   "schmtinv",   "dflop",    "srflop", "modulate", "modulator", "modulate2",
             "modulator2", "samplehold", "phasedet", "phidet", "counter",  "varistor"});
}

void parse_block(Cursor& cursor, ElementCard& element) {
  BlockCard block{parse_pins(cursor)};
  if (block.pins.size() < 2 || block.pins.back().name.empty())
    fail(element.name, "{} needs nodes and a model", element.name.text());
  block.model = block.pins.back().name;
  block.pins.pop_back();
  element.form = std::move(block);

  while (cursor.more()) {
    const Span name = cursor.word("the name of a parameter");
    Formula value{.span = name, .number = 1};
    if (cursor.accept('=') || cursor.at_value()) {
      value = cursor.formula();
      // -1e308, which stands for no limit, is too large for arithmetic.
      if (const auto number = parse_number(value.span.text()))
        value = {.span = value.span, .number = *number};
    }
    element.parameters.push_back({name.text(), name, std::move(value)});
  }
}

}  // namespace hiss::netlist
