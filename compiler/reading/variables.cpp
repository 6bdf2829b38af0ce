// Declarations of variables and parameters.
#include <cmath>

#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/reading/parser.hpp"

namespace hiss::compiler {
namespace {

using VariableRole = syntax::Variable::Role;

/// The value of 3 or -3.
std::optional<double> plain_number(const syntax::Expression& expression) {
  if (expression.kind == syntax::Expression::Kind::number) return expression.value;
  if (expression.op != Op::negate) return std::nullopt;
  const std::optional<double> size = plain_number(expression.operands[0]);
  return size ? std::optional(-*size) : size;
}

}  // namespace

std::optional<syntax::Type> Parser::accept_type() {
  if (accept("real")) return Type::real;
  if (accept("integer") || accept("genvar")) return Type::integer;
  if (accept("string")) return Type::string;
  return std::nullopt;
}

bool Parser::accept_variables(const Attributes& attributes) {
  const bool is_local = accept("localparam");
  const bool is_parameter = is_local || accept("parameter");
  const std::optional<Type> type = accept_type();
  if (!is_parameter && !type) return false;
  do {
    if (is_parameter) {
      read_parameter(type, is_local || scopes_.size() > 1, attributes);
    } else {
      read_variable(type.value_or(Type::real));
    }
  } while (accept(","));
  expect(";");
  return true;
}

/// A function's argument is declared twice: with its direction, and with its type.
int Parser::add_variable(const Token& name, Type type) {
  if (is_in_function_ && scopes_.size() == 2 && untyped_arguments_.erase(name.text) > 0)
    return look_up(name, Symbol::Kind::variable);
  declare(name, Symbol::Kind::variable, module_.variables.size());
  module_.variables.push_back({name.text, name.place, type});
  return static_cast<int>(module_.variables.size()) - 1;
}

Parser::Expression Parser::read_constant() {
  is_constant_ = true;
  Expression expression = read_expression();
  is_constant_ = false;
  return expression;
}

std::vector<Parser::Expression> Parser::read_bounds() {
  std::vector<Expression> bounds;
  if (!accept("[")) return bounds;
  for (const std::string_view end : {":", "]"}) {
    require_number(bounds.emplace_back(read_constant()));
    expect(end);
  }
  if (sees("[")) throw Fault{peek().place, "hiss does not have arrays of more than one dimension"};
  return bounds;
}

void Parser::read_variable(Type type) {
  const Token& name = take_name();
  std::vector<Expression> bounds = read_bounds();
  std::optional<Expression> initial;
  if (accept("=")) initial = read_constant();
  if (initial && (type == Type::string) != (initial->type == Type::string))
    throw Fault{initial->place, "a string and a number cannot be assigned to each other"};
  if (initial && bounds.empty()) require_scalar(*initial);
  syntax::Variable& variable = module_.variables[add_variable(name, type)];
  variable.type = type;
  if (!bounds.empty()) variable.bounds = std::move(bounds);
  variable.initial = std::move(initial);
}

void Parser::read_parameter(std::optional<Type> type, bool is_local, const Attributes& attributes) {
  std::vector<Expression> bounds = read_bounds();
  const Token& name = take_name();
  if (bounds.empty()) bounds = read_bounds();
  expect("=");
  syntax::Parameter parameter{std::string(name.text)};
  const Token* first = &peek();
  Expression initial = read_constant();
  parameter.default_text = text_since(first);
  first = &peek();
  while (sees("from") || sees("exclude")) read_range(parameter.ranges);
  parameter.range_text = text_since(first);
  Attributes all = read_attributes();
  all.insert(attributes.begin(), attributes.end());
  parameter.is_for_instance = all["type"] == "instance";
  parameter.units = all.contains("units") ? all["units"] : all["unit"];
  parameter.description = all.contains("desc") ? all["desc"] : all["info"];

  // Cards give real numbers, so a parameter with no type is real even if its default is whole.
  if (!type) type = initial.type == Type::string ? Type::string : Type::real;
  if ((type == Type::string) != (initial.type == Type::string))
    throw Fault{initial.place, fmt::format("the default of '{}' is of another type", name.text)};
  if (bounds.empty() == (initial.kind == Expression::Kind::list)) {
    throw Fault{initial.place, bounds.empty() ? "a list needs an array to hold it"
                                              : "an array's default must be a list: '{1, 2}"};
  }
  parameter.variable = add_variable(name, *type);
  syntax::Variable& variable = module_.variables[parameter.variable];
  variable.role = is_local ? VariableRole::local_parameter : VariableRole::parameter;
  if (!is_local) variable.parameter = static_cast<int>(module_.parameters.size());
  if (!is_local && bounds.empty()) {
    module_.parameters.push_back(std::move(parameter));
  } else if (!is_local) {
    const std::optional<double> start = plain_number(bounds[0]);
    if (!start) throw Fault{bounds[0].place, "the first index of a parameter must be a number"};
    const double step = plain_number(bounds[1]).value_or(INFINITY) < *start ? -1 : 1;
    syntax::Parameter element = parameter;
    for (std::size_t k = 0; k < initial.operands.size(); ++k) {
      element.name = fmt::format("{}[{}]", name.text, *start + step * static_cast<double>(k));
      const std::optional<double> fallback = plain_number(initial.operands[k]);
      element.default_text = fallback ? fmt::format("{}", *fallback) : "a formula";
      module_.parameters.push_back(element);
      element.ranges.clear();  // those of the first element stand for all
      element.range_text.clear();
    }
  }
  if (std::ssize(module_.parameters) > limits::values)
    throw Fault{name.place, "too many parameters"};
  variable.bounds = std::move(bounds);
  variable.initial = std::move(initial);
}

void Parser::read_range(std::vector<syntax::Range>& ranges) {
  const bool is_excluded = take().text == "exclude";
  const auto add_single = [&](const Expression& value) {
    require_scalar(value);
    ranges.push_back({is_excluded, true, true, value, value});
  };
  const Token* const start = next_;
  if (sees("[") || sees("(")) {
    syntax::Range range{is_excluded, take().text == "["};
    range.low = read_constant();
    if (accept(":")) {
      range.high = read_constant();
      range.has_high = accept("]");
      if (!range.has_high) expect(")");
      require_number(range.low);
      require_number(range.high);
      return ranges.push_back(std::move(range));
    }
    next_ = start;  // it was a single value in brackets
  }
  const Expression values = read_constant();
  if (values.kind != Expression::Kind::list) return add_single(values);
  for (const Expression& value : values.operands) add_single(value);
}

void Parser::read_alias() {
  const Token& alias = take_name();
  expect("=");
  const Token& name = take();
  expect(";");
  if (name.text == "$mfactor") return;  // a card's m= is that already
  const syntax::Variable& variable = module_.variables[look_up(name, Symbol::Kind::variable)];
  if (variable.role != VariableRole::parameter || variable.is_array())
    throw Fault{name.place,
                fmt::format("'{}' is no plain parameter, so it has no alias", name.text)};
  module_.parameters[variable.parameter].aliases.emplace_back(alias.text);
  declare(alias, Symbol::Kind::variable, look_up(name, Symbol::Kind::variable));
}

}  // namespace hiss::compiler
