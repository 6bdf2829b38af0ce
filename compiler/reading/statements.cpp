// Statements. `case`, `for` and `repeat` are written in terms of choices and `while`.
#include <algorithm>

#include <fmt/core.h>

#include "compiler/reading/parser.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {
namespace {

using syntax::Statement;

void add_to(Statement& outer, Statement inner) {
  outer.sets_potential |= inner.sets_potential;
  outer.body.push_back(std::move(inner));
}

Statement pair_of(Statement::Kind kind, syntax::Expression target, syntax::Expression value) {
  Statement statement{.kind = kind, .place = target.place};
  statement.expressions.reserve(2);
  statement.expressions.push_back(std::move(target));
  statement.expressions.push_back(std::move(value));
  return statement;
}

Statement loop_of(Place place, syntax::Expression condition) {
  Statement loop{.kind = Statement::Kind::loop, .place = place};
  loop.expressions.push_back(std::move(condition));
  return loop;
}

}  // namespace

Statement Parser::read_statement() {
  const Nesting nesting(*this);
  read_attributes();
  const Place place = peek().place;
  if (accept(";")) return {};
  if (accept("begin")) return read_block();
  if (sees("if")) return read_if();
  if (sees("case")) return read_case();
  if (sees("for")) return read_for();
  if (sees("repeat")) return read_repeat();
  if (sees("@")) return read_event();
  if (peek().kind == Token::Kind::system) return read_task();
  if (accept("while")) {
    Statement loop = loop_of(place, read_condition());
    add_to(loop, read_statement());
    return loop;
  }
  Statement statement = sees_probe() ? read_contribution() : read_assignment();
  expect(";");
  return statement;
}

Statement Parser::read_block() {
  if (accept(":")) take_name();
  Statement block;
  const std::size_t scope_count = scopes_.size();
  while (!accept("end")) {
    const Attributes attributes = read_attributes();
    if (netlist::is_one_of(peek().text, {"real", "integer", "string", "parameter", "localparam"})) {
      scopes_.resize(scope_count + 1);
      accept_variables(attributes);
    } else {
      add_to(block, read_statement());
    }
  }
  scopes_.resize(scope_count);
  return block;
}

Parser::Expression Parser::read_condition() {
  expect("(");
  Expression condition = read_number_expression();
  expect(")");
  return condition;
}

Statement Parser::read_if() {
  Statement choice{.kind = Statement::Kind::choice, .place = peek().place};
  while (accept("if")) {
    choice.expressions.push_back(read_condition());
    add_to(choice, read_statement());
    if (!accept("else")) return choice;
  }
  add_to(choice, read_statement());
  return choice;
}

Parser::Expression Parser::temporary(Type type, Place place) {
  Expression variable = node(Expression::Kind::variable, type, place, {});
  variable.index = static_cast<int>(module_.variables.size());
  module_.variables.push_back({"", place, type});
  return variable;
}

Statement Parser::read_case() {
  Statement choice{.kind = Statement::Kind::choice, .place = take().place};
  expect("(");
  Expression value = read_expression();
  require_scalar(value);
  expect(")");
  const Expression held = temporary(value.type, choice.place);
  Statement otherwise;
  while (!accept("endcase")) {
    if (accept("default")) {
      accept(":");
      otherwise = read_statement();
      continue;
    }
    const Token equals{.text = "==", .place = peek().place};
    Expression matches = binary(equals, held, read_expression());
    while (accept(",")) {
      matches = operation(Op::logical_or, Type::integer, equals.place, std::move(matches),
                          binary(equals, held, read_expression()));
    }
    expect(":");
    choice.expressions.push_back(std::move(matches));
    add_to(choice, read_statement());
  }
  add_to(choice, std::move(otherwise));
  Statement block;
  add_to(block, pair_of(Statement::Kind::assign, held, std::move(value)));
  add_to(block, std::move(choice));
  return block;
}

Statement Parser::read_for() {
  const Place place = take().place;
  Statement block;
  expect("(");
  add_to(block, read_assignment());
  expect(";");
  Statement loop = loop_of(place, read_number_expression());
  expect(";");
  Statement step = read_assignment();
  expect(")");
  add_to(loop, read_statement());
  add_to(loop, std::move(step));
  add_to(block, std::move(loop));
  return block;
}

Statement Parser::read_repeat() {
  const Place place = take().place;
  const Expression left = temporary(Type::integer, place);
  Statement block;
  add_to(block, pair_of(Statement::Kind::assign, left, read_condition()));
  const auto whole = [&](double value) { return number(value, Type::integer, place); };
  Statement loop = loop_of(place, operation(Op::less, Type::integer, place, whole(0), left));
  add_to(loop, read_statement());
  add_to(loop, pair_of(Statement::Kind::assign, left,
                       operation(Op::subtract, Type::integer, place, left, whole(1))));
  add_to(block, std::move(loop));
  return block;
}

Statement Parser::read_event() {
  require_analog(peek());
  Statement initial{.kind = Statement::Kind::initial, .place = take().place};
  expect("(");
  bool happens = false;
  do {
    // The last two are the words of an older compiler, which models still use.
    if (!accept("initial_step") && !accept("initial_model") && !accept("initial_instance"))
      fail_expecting("initial_step, the only event that hiss has");
    if (!accept("(")) {
      happens = true;
      continue;
    }
    do {
      if (peek().kind != Token::Kind::string) fail_expecting("the name of an analysis");
      happens |= netlist::is_one_of(string_of(take()), {"tran", "static", "ic", "dc", "noise"});
    } while (accept(","));
    expect(")");
  } while (accept("or") || accept(","));
  expect(")");
  Statement body = read_statement();
  if (happens) add_to(initial, std::move(body));
  return initial;
}

Statement Parser::read_task() {
  using netlist::is_one_of;
  const Token& name = take();
  const bool stops = is_one_of(name.text, {"$finish", "$stop"});
  const bool is_silent = is_one_of(name.text, {"$debug", "$monitor", "$discontinuity"});
  Statement message{.kind = Statement::Kind::message, .place = name.place};
  if (stops || is_one_of(name.text, {"$error", "$fatal"})) {
    message.severity = netlist::Severity::error;
  } else if (is_one_of(name.text, {"$warning", "$bound_step"})) {
    message.severity = netlist::Severity::warning;
  } else if (!is_silent && !is_one_of(name.text, {"$strobe", "$display", "$write", "$info"})) {
    refuse_if_missing(name);
  }
  if (sees("(")) message.expressions = read_arguments(name, 0, 1000);
  expect(";");
  if (is_silent) return {};
  for (const Expression& argument : message.expressions) require_scalar(argument);
  const auto say = [&](const std::string& text) {
    message.expressions = {number(string_number(text), Type::string, name.place)};
  };
  if (name.text == "$fatal" && !message.expressions.empty() &&
      message.expressions[0].type != Type::string) {
    message.expressions.erase(message.expressions.begin());
  }
  if (name.text == "$bound_step") say("$bound_step is ignored; give .tran a largest step instead");
  if (stops || (message.severity == netlist::Severity::error && message.expressions.empty()))
    say(fmt::format("the module calls {}", name.text));
  return message;
}

void Parser::require_assignable(const Expression& target) const {
  if (target.kind != Expression::Kind::variable)
    throw Fault{target.place, "a variable must stand here"};
  const syntax::Variable& variable = module_.variables[target.index];
  if (variable.role != syntax::Variable::Role::variable)
    throw Fault{target.place, fmt::format("the parameter '{}' cannot be changed", variable.name)};
}

Statement Parser::read_assignment() {
  if (peek().kind != Token::Kind::word ||
      netlist::is_one_of(peek().text, {"else", "end", "endmodule", "endcase", "endfunction"})) {
    fail_expecting("a statement");
  }
  Expression target = read_name();
  require_assignable(target);
  expect("=");
  Expression value = read_expression();
  if (!is_array(target)) require_scalar(value);
  if ((target.type == Type::string) != (value.type == Type::string))
    throw Fault{value.place, "a string and a number cannot be assigned to each other"};
  return pair_of(Statement::Kind::assign, std::move(target), std::move(value));
}

Statement Parser::read_contribution() {
  Expression target = read_probe();
  if (sees(":")) throw Fault{peek().place, "hiss does not have indirect contributions"};
  if (target.kind == Expression::Kind::port_flow)
    throw Fault{target.place, "the flow of a port can be read, but takes no contribution"};
  expect("<+");
  module_.branches[target.index].is_driven = true;
  const bool sets_potential = target.kind == Expression::Kind::potential;
  Statement statement =
      pair_of(Statement::Kind::contribute, std::move(target), read_number_expression());
  statement.sets_potential = sets_potential;
  return statement;
}

}  // namespace hiss::compiler
