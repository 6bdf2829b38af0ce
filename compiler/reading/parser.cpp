#include "compiler/reading/parser.hpp"

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {

Parser::Nesting::Nesting(Parser& parser) : parser_(parser) {
  if (++parser.nesting_ > limits::nesting) {
    throw Fault{
        parser.peek().place,
        fmt::format("brackets and statements are nested more than {} deep", limits::nesting)};
  }
}

const Token& Parser::peek(int ahead) const {
  const Token* token = next_;
  for (; ahead > 0 && token->kind != Token::Kind::end; --ahead) ++token;
  return *token;
}

const Token& Parser::take() {
  if (next_->kind == Token::Kind::end) throw Fault{next_->place, "the text ends too soon"};
  return *next_++;
}

bool Parser::accept(std::string_view text) {
  if (!sees(text)) return false;
  ++next_;
  return true;
}

void Parser::expect(std::string_view text) {
  if (accept(text)) return;
  // A missing semicolon is noticed only on the next line.
  if (text == ";" && next_->starts_line) throw Fault{next_[-1].place, "expected ';' after this"};
  fail_expecting(fmt::format("'{}'", text));
}

const Token& Parser::take_name() {
  if (next_->kind != Token::Kind::word) fail_expecting("a name");
  return take();
}

void Parser::fail_expecting(std::string_view what) const {
  if (next_->kind == Token::Kind::end)
    throw Fault{next_->place, fmt::format("expected {}, but the text ends", what)};
  refuse_if_missing(*next_);
  throw Fault{next_->place, fmt::format("expected {}, not '{}'", what, next_->text)};
}

std::string Parser::text_since(const Token* first) const {
  std::string text;
  for (const Token* token = first; token != next_; ++token) {
    if (token != first && token->follows_space) text += ' ';
    text += token->text;
  }
  return text;
}

void Parser::refuse_if_missing(const Token& token) {
  using netlist::is_one_of;
  const std::string_view word = token.text;
  const auto refuse = [&](std::string_view reason) {
    throw Fault{token.place, fmt::format("hiss does not have {}: {}", word, reason)};
  };
  if (is_one_of(word, {"cross", "above", "timer", "absdelta", "final_step", "last_crossing",
                       "posedge", "negedge"})) {
    refuse("of all events it takes only initial_step");
  }
  if (is_one_of(word, {"transition", "slew", "absdelay", "zi_nd", "zi_np", "zi_zd", "zi_zp"}))
    refuse("its filters are ddt, idt, idtmod and laplace_*");
  if (is_one_of(word, {"noise_table", "noise_table_log", "$random", "$arandom"}) ||
      word.starts_with("$rdist_") || word.starts_with("$dist_")) {
    refuse("its random sources are white_noise and flicker_noise");
  }
  if (is_one_of(word, {"$fopen", "$fclose", "$fstrobe", "$fdisplay", "$fwrite", "$fmonitor",
                       "$fdebug", "$fscanf", "$fgets", "$fflush", "$table_model", "$system"})) {
    refuse("a module can use no file and run no command");
  }
  if (is_one_of(word, {"always", "initial", "assign", "reg", "wire", "wreal", "connectmodule",
                       "connectrules", "task"})) {
    refuse("it simulates analog behaviour only");
  }
  if (is_one_of(word, {"paramset", "defparam", "generate", "break", "continue", "return", "disable",
                       "forever", "casex", "casez"}) ||
      token.kind == Token::Kind::system) {
    refuse("it is not in the part of Verilog-A that hiss reads");
  }
}

void Parser::declare(const Token& name, Symbol::Kind kind, std::size_t index) {
  if (!scopes_.back().emplace(name.text, Symbol{kind, static_cast<int>(index)}).second)
    throw Fault{name.place, fmt::format("'{}' is declared twice", name.text)};
}

const Parser::Symbol* Parser::find(std::string_view name) const {
  for (std::size_t k = scopes_.size(); k-- > 0;) {
    if (const auto found = scopes_[k].find(name); found != scopes_[k].end()) return &found->second;
  }
  return nullptr;
}

int Parser::look_up(const Token& name, Symbol::Kind kind) const {
  constexpr std::array kinds{"a variable or a parameter", "a node", "a branch", "a function"};
  const Symbol* symbol = find(name.text);
  if (symbol == nullptr) fail_unknown(name);
  if (symbol->kind != kind) {
    throw Fault{name.place, fmt::format("'{}' is {}, and {} must stand here", name.text,
                                        kinds.at(static_cast<std::size_t>(symbol->kind)),
                                        kinds.at(static_cast<std::size_t>(kind)))};
  }
  return symbol->index;
}

void Parser::fail_unknown(const Token& name) const {
  refuse_if_missing(name);
  netlist::NearestName nearest(name.text);
  for (const auto& scope : scopes_) {
    for (const auto& [known, symbol] : scope) nearest.consider(known);
  }
  throw Fault{name.place, fmt::format("'{}' is not declared{}", name.text, nearest.hint())};
}

int Parser::string_number(const std::string& text) {
  const auto [entry, is_new] = string_numbers_.emplace(text, module_.strings.size());
  if (is_new) module_.strings.push_back(text);
  return entry->second;
}

}  // namespace hiss::compiler
