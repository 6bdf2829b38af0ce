// Element cards: the name, the nodes, and what each letter has after them.
#include <algorithm>
#include <array>

#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

/// What the letters that hiss lacks stand for.
std::string_view unsupported_element(char letter) {
  switch (letter) {
    case 'o': return "lossy transmission lines (O, LTRA)";
    case 'p': return "coupled transmission lines and ports (P)";
    case 'u': return "distributed RC lines and digital primitives (U)";
    case 'y': return "lossy transmission lines (Y, TXL) and Xyce's Y devices";
    case 'z': return "MESFETs and IGBTs (Z)";
    default: return {};
  }
}

/// The nodes that every element of a letter has.
std::size_t least_nodes(char letter) {
  switch (letter) {
    case 'a':
    case 'k':
    case 'n':
    case 'x': return 0;
    case 'j':
    case 'm':
    case 'q': return 3;
    case 's':
    case 't': return 4;
    default: return 2;
  }
}

/// Whether the parameter is the value of an R, C or L, which may be an expression with blanks.
bool names_the_value(char letter, std::string_view name) {
  switch (letter) {
    case 'r': return is_one_of(name, {"r", "resistance", "value"});
    case 'c': return is_one_of(name, {"c", "cap", "capacitance", "value", "q"});
    case 'l': return is_one_of(name, {"l", "inductance", "value", "flux"});
    default: return false;
  }
}

/// a, a,b or (a b): one parameter for each value, with the names given.
void parse_list(Cursor& cursor, Span position, std::initializer_list<std::string_view> names,
                ElementCard& element) {
  cursor.more();
  for (const std::string_view name : names) {
    element.parameters.push_back({name, position, cursor.value()});
    const bool has_comma = cursor.accept(',');
    if (cursor.at_end() || cursor.at_assignment() || (!has_comma && !cursor.at_value())) return;
  }
}

/// SPICE2 let the `=` be left out: w 10u.
bool at_bare_assignment(Cursor cursor) {
  const std::string_view name = cursor.next_word();
  return is_one_of(name, {"ic", "tc", "tc1", "tc2", "temp", "dtemp", "m", "area", "w", "l", "ad",
                          "as", "pd", "ps", "nrd", "nrs"}) &&
         cursor.accept_word(name) && cursor.more() && cursor.at_value();
}

void parse_part(Cursor& cursor, ElementCard& element) {
  const bool is_passive = is_one_of(element.name.text().substr(0, 1), {"r", "c", "l", "k"});
  PartCard part;
  while (cursor.more()) {
    const bool follows_value = !part.fields.empty() || !element.parameters.empty();
    const std::string_view word = cursor.next_word();
    if (cursor.at_assignment() ||
        (follows_value && (word == "noiseless" || at_bare_assignment(cursor))) ||
        (element.letter() == 't' && !cursor.at_value())) {
      parse_parameter(cursor, element);
    } else {
      part.fields.push_back(is_passive ? cursor.single_value() : cursor.value());
    }
  }
  element.form = std::move(part);
}

void parse_instance(Cursor& cursor, ElementCard& element) {
  while (!accept_params_keyword(cursor) && cursor.more_positional() && !cursor.at('{')) {
    element.nodes.push_back(cursor.word("a node or the name of a subcircuit"));
  }
  if (element.nodes.size() > 1 && element.nodes.back().text() == "noiseless") {
    element.parameters.push_back({"noiseless", element.nodes.back(), {.number = 1}});
    element.nodes.pop_back();
  }
  if (element.nodes.empty()) {
    fail(element.name, "{} names no {}", element.name.text(),
         element.letter() == 'n' ? "model" : "subcircuit");
  }
  element.form = InstanceCard{element.nodes.back()};
  element.nodes.pop_back();

  for (cursor = inside_braces(cursor); cursor.more();) {
    const Span name = cursor.word("the name of a parameter");
    if (name.text() == "noiseless" && !cursor.at('=')) {
      element.parameters.push_back({name.text(), name, {.number = 1}});
      continue;
    }
    cursor.expect('=');
    element.parameters.push_back({name.text(), name, cursor.formula()});
  }
}

}  // namespace

bool is_annotation(std::string_view name, const Formula& value) {
  if (is_one_of(name, {"mfg", "manufacturer", "pn", "type", "description", "package"})) return true;
  return value.kind == Formula::Kind::text && is_one_of(name, {"tol", "version"});
}

char letter_for(std::string_view type) {
  if (is_one_of(type, {"r", "res"})) return 'r';
  if (is_one_of(type, {"c", "cap"})) return 'c';
  if (is_one_of(type, {"l", "ind"})) return 'l';
  if (type == "d") return 'd';
  if (is_one_of(type, {"npn", "pnp", "lpnp"})) return 'q';
  if (is_one_of(type, {"nmos", "pmos", "vdmos"})) return 'm';
  if (is_one_of(type, {"njf", "pjf"})) return 'j';
  if (is_one_of(type, {"sw", "vswitch"})) return 's';
  if (is_one_of(type, {"csw", "iswitch"})) return 'w';
  return 0;
}

Cursor inside_braces(Cursor cursor) {
  const Span rest = cursor.rest();
  const bool is_braced =
      cursor.at('{') && leading_field(rest).length == rest.length && rest.text().ends_with('}');
  return is_braced ? Cursor(rest.first(rest.length - 1).after(1)) : cursor;
}

bool accept_params_keyword(Cursor& cursor) {
  return cursor.more() && (cursor.accept_prefix("params:") || cursor.accept_prefix("param:") ||
                           cursor.accept_prefix("params :"));
}

void parse_parameter(Cursor& cursor, ElementCard& element) {
  const char letter = element.letter();
  if (cursor.at_value()) cursor.expect_end();
  const Span position = cursor.word("the name of a parameter");
  const std::string_view name = position.text();
  const bool has_value = cursor.accept('=') || cursor.at_value();
  const bool has_several_states = is_one_of(element.name.text().substr(0, 1), {"j", "m", "q", "t"});

  if (name == "tc") {
    parse_list(cursor, position, {"tc1", "tc2"}, element);
  } else if (!has_value) {
    element.parameters.push_back({name, position, {.span = position, .number = 1}});
  } else if (name == "ic" && has_several_states) {
    parse_list(cursor, position, {"ic", "ic2", "ic3", "ic4"}, element);
  } else if (names_the_value(letter, name)) {
    const bool is_charge = name == "q" || name == "flux";
    element.parameters.push_back({is_charge ? "charge" : "value", position, cursor.formula()});
  } else if (Formula value = cursor.single_value(); !is_annotation(name, value)) {
    element.parameters.push_back(
        {letter == 't' && name == "zo" ? "z0" : name, position, std::move(value)});
  }
}

ElementCard parse_element(Span card, const OpenFile& open_file) {
  Cursor cursor(card);
  ElementCard element{cursor.word("the name of an element")};
  const char letter = element.letter();
  if (const std::string_view kind = unsupported_element(letter); !kind.empty()) {
    fail(element.name, "{}: {} are not supported", element.name.text(), kind);
  }

  const std::size_t count = least_nodes(letter);
  element.nodes.reserve(count);
  while (element.nodes.size() < count) {
    if (!cursor.more_positional() || cursor.at('{')) {
      fail(element.name, "{} needs {} nodes, but has {}", element.name.text(), count,
           element.nodes.size());
    }
    element.nodes.push_back(cursor.word("a node"));
  }

  switch (letter) {
    case 'a': parse_block(cursor, element); break;
    case 'v':
    case 'i': parse_source(cursor, element, open_file); break;
    case 'b':
    case 'e':
    case 'f':
    case 'g':
    case 'h': parse_controlled(cursor, element); break;
    case 'n':
    case 'x': parse_instance(cursor, element); break;
    default: parse_part(cursor, element);
  }
  return element;
}

}  // namespace hiss::netlist
