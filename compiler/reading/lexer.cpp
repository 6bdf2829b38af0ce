#include "compiler/reading/lexer.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/core.h>

#include "compiler/limits.hpp"

namespace hiss::compiler {
namespace {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
constexpr bool is_in_word(char c) { return is_letter(c) || is_digit(c) || c == '$'; }
constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\f'; }

class Lexer {
 public:
  explicit Lexer(const netlist::SourceFile& file) : file_(file), text_(file.text) {}

  std::vector<Token> run() {
    std::vector<Token> tokens;
    tokens.reserve(text_.size() / 8);
    for (std::size_t end = 0; skip_space(), at_ < text_.size(); end = at_) {
      const std::size_t start = at_;
      const Token::Kind kind = scan();
      if (tokens.size() == limits::tokens) throw Fault{place_from(start), "the file is too long"};
      tokens.push_back(
          {kind, starts_line_, start > end, text_.substr(start, at_ - start), place_from(start)});
      starts_line_ = false;
    }
    return tokens;
  }

 private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  [[nodiscard]] Place place_from(std::size_t start) const {
    return {{&file_, static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(at_ - start)}};
  }
  template <class Predicate>
  void skip_while(Predicate holds) {
    while (at_ < text_.size() && holds(text_[at_])) ++at_;
  }

  /// Whether the line that ends here has a backslash as its last mark.
  [[nodiscard]] bool is_continued() const {
    std::size_t last = at_;
    while (last > 0 && is_blank(text_[last - 1])) --last;
    return last > 0 && text_[last - 1] == '\\';
  }

  void skip_space() {
    while (skip_while(is_blank), at_ < text_.size()) {
      if (peek() == '\n') {
        starts_line_ = starts_line_ || !is_continued();
        ++at_;
      } else if (peek() == '\\' && (is_blank(peek(1)) || peek(1) == '\n')) {
        ++at_;
      } else if (peek() == '/' && peek(1) == '/') {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (peek() == '/' && peek(1) == '*') {
        at_ += 2;
        const std::size_t end = text_.find("*/", at_);
        if (end == std::string_view::npos)
          throw Fault{place_from(at_ - 2), "this comment never ends"};
        at_ = end + 2;
      } else {
        return;
      }
    }
  }

  Token::Kind scan() {
    const char first = text_[at_++];
    if (is_digit(first) || (first == '.' && is_digit(peek()))) return scan_number();
    if (first == '"') return scan_string();
    if (is_letter(first) || ((first == '$' || first == '`') && is_letter(peek()))) {
      skip_while(is_in_word);
      return first == '$' ? Token::Kind::system
                          : (first == '`' ? Token::Kind::directive : Token::Kind::word);
    }
    if (first == '\\') {
      skip_while([](char c) { return c > ' '; });
      return Token::Kind::word;
    }
    return scan_symbol(first);
  }

  Token::Kind scan_number() {
    const auto is_in_number = [](char c) { return is_in_word(c) || c == '.' || c == '\''; };
    skip_while(is_in_number);
    const char last = text_[at_ - 1];
    if ((last == 'e' || last == 'E') && (peek() == '+' || peek() == '-') && is_digit(peek(1))) {
      ++at_;
      skip_while(is_in_number);
    }
    return Token::Kind::number;
  }

  Token::Kind scan_string() {
    while (at_ < text_.size() && peek() != '\n') {
      const char c = text_[at_++];
      if (c == '"') return Token::Kind::string;
      if (c == '\\' && at_ < text_.size()) ++at_;
    }
    return Token::Kind::invalid;
  }

  Token::Kind scan_symbol(char first) {
    constexpr auto longer =
        std::to_array<std::string_view>({"<+", "<=", ">=", "==", "!=", "&&", "||", "**", "<<", ">>",
                                         "(*", "*)", "'{", "^~", "~^", "``"});
    if (std::string_view("+=&|*<>){~^`").find(peek()) != std::string_view::npos &&
        std::ranges::count(longer, text_.substr(at_ - 1, 2)) > 0) {
      ++at_;
      return Token::Kind::symbol;
    }
    if (first > ' ' && first < '\x7f') return Token::Kind::symbol;
    skip_while([](char c) { return (c & 0xc0) == 0x80; });  // the rest of a UTF-8 character
    return Token::Kind::invalid;
  }

  const netlist::SourceFile& file_;
  std::string_view text_;
  std::size_t at_ = 0;
  bool starts_line_ = true;
};

}  // namespace

std::vector<Token> tokens_of(const netlist::SourceFile& file) { return Lexer(file).run(); }

Number number_of(const Token& token) {
  constexpr std::string_view scale_letters = "TGMKkmunpfa";
  constexpr std::array exponents{"e12", "e9",  "e6",   "e3",   "e3",  "e-3",
                                 "e-6", "e-9", "e-12", "e-15", "e-18"};
  std::string digits(token.text);
  std::erase(digits, '_');
  const bool is_integer = std::ranges::all_of(digits, is_digit);
  if (const std::size_t scale = scale_letters.find(digits.back()); scale != std::string::npos) {
    digits.pop_back();
    digits += exponents.at(scale);
  }
  double value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error == std::errc::result_out_of_range)
    throw Fault{token.place, fmt::format("{} is beyond the range of a real number", token.text)};
  if (error != std::errc() || stop != end) {
    throw Fault{token.place,
                fmt::format("'{}' is not a decimal number; its scale may be one of the letters {}",
                            token.text, scale_letters)};
  }
  return {value, is_integer};
}

std::string string_of(const Token& token) {
  std::string text;
  for (std::size_t k = 1; k + 1 < token.text.size(); ++k) {
    const bool is_escaped = token.text[k] == '\\';
    const char c = token.text[is_escaped ? ++k : k];
    text += is_escaped && (c == 'n' || c == 't' || c == '\n') ? ' ' : c;
  }
  return text;
}

}  // namespace hiss::compiler
