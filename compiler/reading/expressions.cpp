// Operators, names and probes.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/reading/parser.hpp"

namespace hiss::compiler {
namespace {

using syntax::Expression;
using syntax::Type;

struct BinaryOperator {
  std::string_view symbol;
  int strength;
  Op op;
  bool is_swapped = false, is_inverted = false;
};

constexpr auto binary_operators = std::to_array<BinaryOperator>({
    {"*", 10, Op::multiply},
    {"+", 9, Op::add},
    {"-", 9, Op::subtract},
    {"/", 10, Op::divide},
    {"%", 10, Op::remainder},
    {"**", 11, Op::power},
    {"<<", 8, Op::shift_left},
    {">>", 8, Op::shift_right},
    {"<", 7, Op::less},
    {"<=", 7, Op::less_equal},
    {">", 7, Op::less, true},
    {">=", 7, Op::less_equal, true},
    {"==", 6, Op::equal},
    {"!=", 6, Op::equal, false, true},
    {"&", 5, Op::bit_and},
    {"^", 4, Op::bit_xor},
    {"^~", 4, Op::bit_xor, false, true},
    {"~^", 4, Op::bit_xor, false, true},
    {"|", 3, Op::bit_or},
    {"&&", 2, Op::logical_and},
    {"||", 1, Op::logical_or},
});

const BinaryOperator* binary_operator(std::string_view symbol) {
  if (symbol == ";" || symbol == ")" || symbol == ",") return nullptr;
  const auto* found = std::ranges::find(binary_operators, symbol, &BinaryOperator::symbol);
  return found == binary_operators.end() ? nullptr : found;
}

}  // namespace

Expression Parser::number(double value, Type type, Place place) {
  return {.type = type, .value = value, .place = place};
}

Expression Parser::node(Expression::Kind kind, Type type, Place place,
                        std::vector<Expression> operands) {
  Expression result{.kind = kind, .type = type, .place = place, .operands = std::move(operands)};
  for (const Expression& operand : result.operands)
    result.depth = std::max(result.depth, static_cast<std::int16_t>(operand.depth + 1));
  if (result.depth > limits::depth)
    throw Fault{place,
                fmt::format("the expression is more than {} operations deep", limits::depth)};
  return result;
}

Expression Parser::operation(Op op, Type type, Place place, Expression a) {
  std::vector<Expression> operands;
  operands.push_back(std::move(a));
  Expression result = node(Expression::Kind::operation, type, place, std::move(operands));
  result.op = op;
  return result;
}

Expression Parser::operation(Op op, Type type, Place place, Expression a, Expression b) {
  std::vector<Expression> operands;
  operands.reserve(2);
  operands.push_back(std::move(a));
  operands.push_back(std::move(b));
  Expression result = node(Expression::Kind::operation, type, place, std::move(operands));
  result.op = op;
  return result;
}

bool Parser::is_array(const Expression& expression) const {
  return expression.kind == Expression::Kind::list ||
         (expression.kind == Expression::Kind::variable && expression.operands.empty() &&
          module_.variables[expression.index].is_array());
}

void Parser::require_scalar(const Expression& expression) const {
  if (is_array(expression)) throw Fault{expression.place, "an array cannot stand here"};
}

void Parser::require_number(const Expression& expression) const {
  require_scalar(expression);
  if (expression.type == Type::string) throw Fault{expression.place, "a string cannot stand here"};
}

void Parser::require_analog(const Token& token) const {
  if (!is_constant_ && !is_in_function_) return;
  throw Fault{token.place, fmt::format("'{}' cannot stand in {}", token.text,
                                       is_constant_ ? "a declaration" : "a function")};
}

Expression Parser::read_number_expression() {
  Expression expression = read_expression();
  require_number(expression);
  return expression;
}

Expression Parser::read_expression() {
  const Nesting nesting(*this);
  Expression first = read_binary(1);
  if (!sees("?")) return first;
  const Place place = take().place;
  require_number(first);
  std::vector<Expression> operands;
  operands.push_back(std::move(first));
  require_scalar(operands.emplace_back(read_expression()));
  expect(":");
  require_scalar(operands.emplace_back(read_expression()));
  const Type yes = operands[1].type, no = operands[2].type;
  if ((yes == Type::string) != (no == Type::string))
    throw Fault{place, "one side is a string, and the other a number"};
  return node(Expression::Kind::conditional, yes == no ? yes : Type::real, place,
              std::move(operands));
}

Expression Parser::read_binary(int weakest) {
  Expression left = read_unary();
  for (const BinaryOperator* next = nullptr;
       (next = binary_operator(peek().text)) != nullptr && next->strength >= weakest;) {
    const Token& symbol = take();
    left = binary(symbol, std::move(left), read_binary(next->strength + 1));
  }
  return left;
}

Expression Parser::binary(const Token& symbol, Expression a, Expression b) const {
  const BinaryOperator& rule = *binary_operator(symbol.text);
  const bool compares_strings = rule.op == Op::equal && a.type == Type::string && b.type == a.type;
  for (const Expression* side : {&a, &b})
    compares_strings ? require_scalar(*side) : require_number(*side);
  const bool is_whole = a.type == Type::integer && b.type == Type::integer;
  if (rule.op >= Op::bit_and && !is_whole)
    throw Fault{symbol.place, fmt::format("'{}' takes integers only", symbol.text)};
  if (rule.is_swapped) std::swap(a, b);
  const Op op = rule.op == Op::divide && is_whole ? Op::quotient : rule.op;
  const Type type = gives_truth(op) || is_whole ? Type::integer : Type::real;
  const Place place = symbol.place;
  Expression result = operation(op, type, place, std::move(a), std::move(b));
  if (op == Op::power && is_whole)
    return operation(Op::quotient, type, place, std::move(result), number(1, type, place));
  if (!rule.is_inverted) return result;
  if (op == Op::equal) return operation(Op::logical_not, type, place, std::move(result));
  return operation(Op::bit_xor, type, place, std::move(result), number(-1, type, place));
}

Expression Parser::read_unary() {
  if (!sees("-") && !sees("+") && !sees("!") && !sees("~")) return read_primary();
  const Nesting nesting(*this);
  const Token& symbol = take();
  Expression operand = read_unary();
  require_number(operand);
  const Type type = operand.type;
  if (symbol.text == "-") return operation(Op::negate, type, symbol.place, std::move(operand));
  if (symbol.text == "!")
    return operation(Op::logical_not, Type::integer, symbol.place, std::move(operand));
  if (symbol.text == "+") return operand;
  return binary({.text = "^", .place = symbol.place}, std::move(operand),
                number(-1, Type::integer, symbol.place));
}

Expression Parser::read_primary() {
  const Token& token = peek();
  if (token.kind == Token::Kind::number) {
    const auto [value, is_integer] = number_of(take());
    return number(value, is_integer ? Type::integer : Type::real, token.place);
  }
  if (token.kind == Token::Kind::string)
    return number(string_number(string_of(take())), Type::string, token.place);
  if (accept("inf")) return number(INFINITY, Type::real, token.place);
  if (sees("'{") || sees("{")) return read_list();
  if (sees_probe()) return read_probe();
  if (token.kind == Token::Kind::word || token.kind == Token::Kind::system) return read_name();
  if (!accept("(")) fail_expecting("a value");
  Expression inner = read_expression();
  expect(")");
  return inner;
}

Expression Parser::read_list() {
  const Place place = take().place;
  std::vector<Expression> elements;
  while (!accept("}")) {
    if (!elements.empty()) expect(",");
    require_scalar(elements.emplace_back(read_expression()));
    if ((elements.back().type == Type::string) != (elements.front().type == Type::string))
      throw Fault{elements.back().place, "a list cannot hold both strings and numbers"};
    if (std::ssize(elements) > limits::array_size)
      throw Fault{place, fmt::format("a list has at most {} elements", limits::array_size)};
  }
  const bool has_strings = !elements.empty() && elements.front().type == Type::string;
  return node(Expression::Kind::list, has_strings ? Type::string : Type::real, place,
              std::move(elements));
}

Expression Parser::read_name() {
  const Token& name = take();
  const Symbol* symbol = find(name.text);
  if (symbol != nullptr && symbol->kind == Symbol::Kind::function)
    return read_call(name, symbol->index);
  if (symbol == nullptr || sees("(")) {
    for (const auto reader :
         {&Parser::read_mathematics, &Parser::read_operator, &Parser::read_query}) {
      if (std::optional<Expression> call = (this->*reader)(name)) return std::move(*call);
    }
    if (symbol == nullptr) fail_unknown(name);
    throw Fault{name.place, fmt::format("'{}' is no function that can be called here", name.text)};
  }
  const int index = look_up(name, Symbol::Kind::variable);
  const syntax::Variable& variable = module_.variables[index];
  if (is_constant_ && variable.role == syntax::Variable::Role::variable)
    throw Fault{name.place,
                fmt::format("the variable '{}' cannot stand in a declaration", name.text)};
  const Type type = variable.type;
  std::vector<Expression> subscript;
  if (sees("[")) {
    if (!variable.is_array()) throw Fault{name.place, fmt::format("'{}' is no array", name.text)};
    take();
    subscript.push_back(read_number_expression());
    expect("]");
  }
  Expression result = node(Expression::Kind::variable, type, name.place, std::move(subscript));
  result.index = index;
  return result;
}

bool Parser::sees_probe() const {
  if (peek().kind != Token::Kind::word || peek(1).text != "(") return false;
  return sees("potential") || sees("flow") ||
         std::ranges::any_of(natures_, [&](const auto& nature) { return sees(nature.second); });
}

int Parser::branch_between(Ends ends, double& sign) {
  if (const auto found = unnamed_branches_.find({ends.minus, ends.plus});
      found != unnamed_branches_.end()) {
    sign = -1;
    return found->second;
  }
  const auto [entry, is_new] = unnamed_branches_.emplace(ends, module_.branches.size());
  if (is_new) {
    std::string name(module_.nets[ends.plus].name);
    if (ends.minus != 0) name += fmt::format("_{}", module_.nets[ends.minus].name);
    module_.branches.push_back({name, ends});
  }
  return entry->second;
}

Expression Parser::read_probe() {
  const Token& access = take();
  require_analog(access);
  expect("(");
  Expression probe{.kind = Expression::Kind::flow, .value = 1, .place = access.place};
  const bool is_port = accept("<");
  const Token& first = take_name();
  const Symbol* symbol = find(first.text);
  Ends ends;
  if (is_port) {
    probe.index = ends.plus = look_up(first, Symbol::Kind::net);
    if (probe.index > module_.port_count)
      throw Fault{first.place, fmt::format("'{}' is not a port", first.text)};
    expect(">");
  } else if (symbol != nullptr && symbol->kind == Symbol::Kind::branch) {
    probe.index = symbol->index;
    ends = module_.branches[probe.index].ends;
  } else {
    ends.plus = look_up(first, Symbol::Kind::net);
    if (accept(",")) ends.minus = look_up(take_name(), Symbol::Kind::net);
    probe.index = branch_between(ends, probe.value);
  }
  expect(")");

  for (const int end : {ends.plus, ends.minus}) {
    const syntax::Net& net = module_.nets[end];
    if (end == 0 || (net.is_ground && !net.discipline)) continue;
    if (!net.discipline) {
      throw Fault{first.place,
                  fmt::format("the node '{}' has no discipline, such as electrical", net.name)};
    }
    if (!is_port && (access.text == "potential" || access.text == net.discipline->potential)) {
      probe.kind = Expression::Kind::potential;
    } else if (access.text != "flow" && access.text != net.discipline->flow) {
      throw Fault{access.place, fmt::format("{}() does not fit the discipline of the node '{}'",
                                            access.text, net.name)};
    }
  }
  if (is_port) probe.kind = Expression::Kind::port_flow;
  return probe;
}

}  // namespace hiss::compiler
