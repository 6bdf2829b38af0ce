// Text to tokens. Comments and spaces are dropped.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "compiler/sources.hpp"

namespace hiss::compiler {

struct Token {
  enum class Kind : std::uint8_t {
    end,
    word,       ///< a name or a keyword
    system,     ///< $name
    directive,  ///< `name
    number,
    string,  ///< with its quotes
    symbol,
    invalid,  ///< no fault until it is parsed, since it may stand in text that is skipped
  };
  Kind kind = Kind::end;
  bool starts_line = false;  ///< a line that ends in a backslash goes on
  bool follows_space = false;
  std::string_view text;
  Place place;
};

/// Throws a Fault for a comment that never ends.
std::vector<Token> tokens_of(const netlist::SourceFile& file);

struct Number {
  double value = 0;
  bool is_integer = false;
};

/// Throws a Fault if the token is no number of the language.
Number number_of(const Token& token);

/// Without its quotes and escapes.
std::string string_of(const Token& token);

}  // namespace hiss::compiler
