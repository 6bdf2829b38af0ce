// The pieces of a card: words, fields and formulas. Each function reads from the start of a span.
#pragma once

#include <vector>

#include "netlist/reading/source.hpp"

namespace hiss::netlist {

/// An expression as written, before any name in it is looked up.
struct Formula {
  enum class Kind : std::uint8_t {
    number,
    name,
    call,    ///< of a function or an operator; a ? b : c is a call of "?"
    signal,  ///< v(...) or i(...), whose operands are names
    text,    ///< a field that is no expression: a model's name, a maker's, a mistyped number
    list,    ///< a code model's [a b c]
  };

  Kind kind = Kind::number;
  int depth = 0;
  Span span;
  std::string_view name;
  double number = 0;
  std::vector<Formula> operands;
  bool is_bracketed = false;
};

/// The longest formula at the start of the text; its span tells how far that is. Throws a Fault.
Formula parse_formula(Span text);

/// A name of a node, an element or a keyword: it ends at a blank or at punctuation. May be empty.
Span leading_word(Span text);

/// One item of a list: it ends at a blank, a comma, `=` or `)` outside brackets. May be empty.
Span leading_field(Span text);

}  // namespace hiss::netlist
