// Natures, disciplines, and modules with their nodes, branches and functions.
#include <algorithm>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/reading/parser.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {
namespace {

bool is_direction(std::string_view word) {
  return netlist::is_one_of(word, {"input", "output", "inout"});
}

}  // namespace

std::vector<syntax::Module> Parser::read_modules() {
  while (read_attributes(), peek().kind != Token::Kind::end) {
    if (accept("nature")) {
      read_nature();
    } else if (accept("discipline")) {
      read_discipline();
    } else if (accept("module") || accept("macromodule")) {
      read_module();
    } else if (!accept(";")) {
      fail_expecting("a module, a nature or a discipline");
    }
  }
  return std::move(modules_);
}

Parser::Attributes Parser::read_attributes() {
  Attributes attributes;
  while (accept("(*")) {
    while (!accept("*)")) {
      const Token& token = take();
      if (sees("=") && peek(1).kind == Token::Kind::string)
        attributes[token.text] = string_of(peek(1));
    }
  }
  return attributes;
}

/// Only its access function matters: tolerances are the run's, and units are for the reader.
void Parser::read_nature() {
  std::string_view& access = natures_[take_name().text];
  if (accept(":")) {
    const Token& parent = take_name();
    if (const auto found = disciplines_.find(parent.text); found != disciplines_.end()) {
      expect(".");
      access = take_name().text == "flow" ? found->second.flow : found->second.potential;
    } else {
      access = natures_[parent.text];
    }
  }
  while (!accept("endnature")) {
    if (take().text == "access" && accept("=")) access = take_name().text;
  }
}

void Parser::read_discipline() {
  syntax::Discipline& discipline = disciplines_[take().text];
  while (!accept("enddiscipline")) {
    const std::string_view word = take().text;
    if ((word != "potential" && word != "flow") || sees(".")) continue;
    const Token& name = take_name();
    const auto nature = natures_.find(name.text);
    if (nature == natures_.end())
      throw Fault{name.place, fmt::format("the nature '{}' is not declared", name.text)};
    (word == "flow" ? discipline.flow : discipline.potential) = nature->second;
  }
}

void Parser::read_module() {
  const Token& name = take_name();
  module_ = {.name = name.text, .place = name.place, .nets = {{"0"}}};
  scopes_ = {{}};
  unnamed_branches_.clear();
  string_numbers_.clear();
  string_number("");
  if (accept("(") && !accept(")")) read_ports();
  module_.port_count = static_cast<int>(module_.nets.size()) - 1;
  expect(";");
  while (!accept("endmodule")) read_item();
  modules_.push_back(std::move(module_));
}

void Parser::read_ports() {
  std::optional<syntax::Discipline> discipline;
  do {
    read_attributes();
    if (is_direction(peek().text)) {
      take();
      discipline.reset();
      if (disciplines_.contains(peek().text)) discipline = disciplines_[take().text];
    }
    module_.nets[add_net(take_name())].discipline = discipline;
  } while (accept(","));
  expect(")");
}

void Parser::read_item() {
  const Attributes attributes = read_attributes();
  const Token& first = peek();
  if (accept(";") || accept_variables(attributes)) return;
  if (accept("aliasparam")) return read_alias();
  if (accept("branch")) return read_branches();
  if (is_direction(first.text) || sees("ground") || disciplines_.contains(first.text))
    return read_nets();
  if (accept("analog")) {
    if (accept("function")) return read_function();
    if (!accept("initial")) return module_.analog.body.push_back(read_statement());
    Statement initial{.kind = Statement::Kind::initial, .place = first.place};
    initial.body.push_back(read_statement());
    const auto after_others = std::ranges::find_if(module_.analog.body, [](const Statement& one) {
      return one.kind != Statement::Kind::initial;
    });
    module_.analog.body.insert(after_others, std::move(initial));
    return;
  }
  refuse_if_missing(first);
  if (first.text == "electrical" || first.text == "thermal") {
    throw Fault{first.place, fmt::format("the discipline '{}' is not declared; write `include "
                                         "\"disciplines.vams\" before the module",
                                         first.text)};
  }
  if (first.kind == Token::Kind::word && (peek(1).text == "#" || peek(2).text == "(")) {
    throw Fault{first.place, fmt::format("hiss does not have instances within a module, such as "
                                         "this of '{}': connect them in a .subckt",
                                         first.text)};
  }
  fail_expecting("a declaration, an analog block or 'endmodule'");
}

int Parser::add_net(const Token& name) {
  if (std::ssize(module_.nets) >= limits::unknowns) throw Fault{name.place, "too many nodes"};
  declare(name, Symbol::Kind::net, module_.nets.size());
  module_.nets.push_back({name.text});
  return static_cast<int>(module_.nets.size()) - 1;
}

void Parser::read_nets() {
  const bool is_port = is_direction(peek().text);
  const bool is_ground = sees("ground");
  if (is_port || is_ground) take();
  std::optional<syntax::Discipline> discipline;
  if (disciplines_.contains(peek().text)) discipline = disciplines_[take().text];
  do {
    if (sees("[") || peek(1).text == "[")
      throw Fault{peek().place, "hiss does not have buses: declare each node by itself"};
    const Token& name = take_name();
    const int net = find(name.text) != nullptr ? look_up(name, Symbol::Kind::net) : add_net(name);
    if (is_port && net > module_.port_count)
      throw Fault{name.place, fmt::format("'{}' is not among the module's ports", name.text)};
    if (is_ground && net <= module_.port_count)
      throw Fault{name.place, fmt::format("the port '{}' cannot be ground", name.text)};
    if (discipline) module_.nets[net].discipline = discipline;
    module_.nets[net].is_ground |= is_ground;
  } while (accept(","));
  read_attributes();
  expect(";");
}

void Parser::read_branches() {
  expect("(");
  if (sees("<")) throw Fault{peek().place, "hiss does not have named port branches: use I(<port>)"};
  Ends ends{look_up(take_name(), Symbol::Kind::net)};
  if (accept(",")) ends.minus = look_up(take_name(), Symbol::Kind::net);
  expect(")");
  do {
    const Token& name = take_name();
    declare(name, Symbol::Kind::branch, module_.branches.size());
    module_.branches.push_back({std::string(name.text), ends});
  } while (accept(","));
  expect(";");
}

void Parser::read_function() {
  const Type type = accept_type().value_or(Type::real);
  const Token& name = take_name();
  expect(";");
  scopes_.emplace_back();
  is_in_function_ = true;
  syntax::Function function{name.text, add_variable(name, type)};
  while (true) {
    const Attributes attributes = read_attributes();
    if (is_direction(peek().text)) {
      read_arguments_of(function);
    } else if (!accept_variables(attributes)) {
      break;
    }
  }
  untyped_arguments_.clear();
  while (!accept("endfunction")) function.body.body.push_back(read_statement());
  function.end = static_cast<int>(module_.variables.size());
  is_in_function_ = false;
  scopes_.pop_back();
  // It is known only from here on, so no function can call itself.
  declare(name, Symbol::Kind::function, module_.functions.size());
  module_.functions.push_back(std::move(function));
}

void Parser::read_arguments_of(syntax::Function& function) {
  const std::string_view direction = take().text;
  const std::optional<Type> type = accept_type();
  const std::vector<Expression> bounds = read_bounds();
  do {
    const Token& name = take_name();
    const bool has_type = scopes_.back().contains(name.text);
    const int variable = has_type ? look_up(name, Symbol::Kind::variable)
                                  : add_variable(name, type.value_or(Type::real));
    if (!has_type) untyped_arguments_.insert(name.text);
    if (!bounds.empty()) module_.variables[variable].bounds = bounds;
    function.arguments.push_back({variable, direction != "output", direction != "input"});
  } while (accept(","));
  expect(";");
}

}  // namespace hiss::compiler
