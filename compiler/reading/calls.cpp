// Calls of a module's own functions, and of those of the language.
#include <algorithm>

#include <fmt/core.h>

#include "compiler/reading/parser.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {
namespace {

using syntax::Environment;
using syntax::Expression;
using syntax::Intrinsic;

/// V/K, from the values that constants.vams gives by default.
constexpr double boltzmann_over_charge = 1.3806503e-23 / 1.602176462e-19;

struct Mathematics {
  std::string_view name;
  Op op;
};

constexpr auto mathematics = std::to_array<Mathematics>({
    {"abs", Op::abs},     {"sqrt", Op::sqrt},   {"exp", Op::exp},     {"ln", Op::log},
    {"log", Op::log10},   {"log10", Op::log10}, {"ln1p", Op::log1p},  {"expm1", Op::expm1},
    {"floor", Op::floor}, {"ceil", Op::floor},  {"pow", Op::power},   {"min", Op::min},
    {"max", Op::max},     {"hypot", Op::add},   {"sin", Op::sin},     {"cos", Op::cos},
    {"tan", Op::tan},     {"asin", Op::asin},   {"acos", Op::acos},   {"atan", Op::atan},
    {"atan2", Op::atan2}, {"sinh", Op::sinh},   {"cosh", Op::cosh},   {"tanh", Op::tanh},
    {"asinh", Op::asinh}, {"acosh", Op::acosh}, {"atanh", Op::atanh},
});

struct AnalogOperator {
  std::string_view name;
  Intrinsic intrinsic;
  std::size_t least, most;
  std::size_t used;  ///< those after them are a name or a tolerance
};

constexpr auto analog_operators = std::to_array<AnalogOperator>({
    {"ddt", Intrinsic::ddt, 1, 2, 1},
    {"idt", Intrinsic::idt, 1, 4, 3},
    {"idtmod", Intrinsic::idtmod, 1, 5, 4},
    {"ddx", Intrinsic::ddx, 2, 2, 2},
    {"limexp", Intrinsic::limexp, 1, 1, 1},
    {"$limexp", Intrinsic::limexp, 1, 1, 1},
    {"laplace_nd", Intrinsic::laplace_nd, 3, 4, 3},
    {"laplace_np", Intrinsic::laplace_np, 3, 4, 3},
    {"laplace_zd", Intrinsic::laplace_zd, 3, 4, 3},
    {"laplace_zp", Intrinsic::laplace_zp, 3, 4, 3},
    {"white_noise", Intrinsic::white_noise, 1, 2, 1},
    {"flicker_noise", Intrinsic::flicker_noise, 2, 3, 2},
});

Expression asking(Intrinsic intrinsic, int index, syntax::Type type, Place place) {
  return {Expression::Kind::intrinsic, type, Op::literal, intrinsic, 0, index, 0, place};
}

Expression asking(Environment what, Place place) {
  return asking(Intrinsic::environment, static_cast<int>(what), syntax::Type::real, place);
}

}  // namespace

std::vector<Expression> Parser::read_arguments(const Token& name, std::size_t least,
                                               std::size_t most) {
  std::vector<Expression> arguments;
  expect("(");
  while (!accept(")")) {
    if (!arguments.empty()) expect(",");
    if (sees(",")) {
      arguments.push_back(node(Expression::Kind::list, Type::real, peek().place, {}));
    } else if (natures_.contains(peek().text) && find(peek().text) == nullptr) {
      arguments.push_back(number(0, Type::real, take().place));  // it stands for a tolerance
    } else {
      arguments.push_back(read_expression());
    }
  }
  if (arguments.size() < least || arguments.size() > most) {
    const std::string count =
        least == most ? std::to_string(least) : fmt::format("{} to {}", least, most);
    throw Fault{name.place, fmt::format("{} takes {} argument{}, not {}", name.text, count,
                                        most == 1 ? "" : "s", arguments.size())};
  }
  return arguments;
}

const std::string& Parser::text_of(const Expression& string) const {
  if (string.type != Type::string || string.kind != Expression::Kind::number)
    throw Fault{string.place, "a string in quotes must stand here"};
  return module_.strings[static_cast<std::size_t>(string.value)];
}

Expression Parser::read_call(const Token& name, int function) {
  const std::size_t count = module_.functions[function].arguments.size();
  std::vector<Expression> arguments = read_arguments(name, count, count);
  for (std::size_t k = 0; k < count; ++k) {
    const syntax::Function::Argument& formal = module_.functions[function].arguments[k];
    const syntax::Variable& variable = module_.variables[formal.variable];
    if (formal.is_output) require_assignable(arguments[k]);
    if (is_array(arguments[k]) != variable.is_array() ||
        (arguments[k].type == Type::string) != (variable.type == Type::string)) {
      throw Fault{arguments[k].place,
                  fmt::format("this is not of the type of the argument '{}' of {}", variable.name,
                              name.text)};
    }
  }
  const Type type = module_.variables[module_.functions[function].result].type;
  Expression call = node(Expression::Kind::call, type, name.place, std::move(arguments));
  call.index = function;
  return call;
}

std::optional<Expression> Parser::read_mathematics(const Token& name) {
  const std::string_view word = name.text.substr(name.kind == Token::Kind::system ? 1 : 0);
  const auto* found = std::ranges::find(mathematics, word, &Mathematics::name);
  if (found == mathematics.end()) return std::nullopt;
  const Op op = found->op;
  std::vector<Expression> arguments = read_arguments(name, arity_of(op), arity_of(op));
  bool is_whole = op == Op::abs || op == Op::min || op == Op::max;
  for (const Expression& argument : arguments) {
    require_number(argument);
    is_whole = is_whole && argument.type == Type::integer;
  }
  const auto of = [&](Op outer, Expression inner) {
    return operation(outer, Type::real, name.place, std::move(inner));
  };
  if (word == "ceil") return of(Op::negate, of(Op::floor, of(Op::negate, std::move(arguments[0]))));
  if (word == "hypot") {
    for (Expression& side : arguments) {
      side = operation(Op::power, Type::real, name.place, std::move(side),
                       number(2, Type::real, name.place));
    }
  }
  Expression call = node(Expression::Kind::operation, is_whole ? Type::integer : Type::real,
                         name.place, std::move(arguments));
  call.op = op;
  return word == "hypot" ? of(Op::sqrt, std::move(call)) : std::move(call);
}

std::optional<Expression> Parser::read_operator(const Token& name) {
  if (name.text == "$limit") return read_limit(name);
  const auto* found = std::ranges::find(analog_operators, name.text, &AnalogOperator::name);
  if (found == analog_operators.end()) return std::nullopt;
  if (found->intrinsic != Intrinsic::limexp) require_analog(name);
  std::vector<Expression> arguments = read_arguments(name, found->least, found->most);

  int label = 0;
  if (name.text.ends_with("_noise")) {
    label = string_number(arguments.size() > found->used ? std::string(text_of(arguments.back()))
                                                         : std::string());
  }
  arguments.resize(std::min(arguments.size(), found->used));
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    if (k == 0 || !name.text.starts_with("laplace")) {
      require_number(arguments[k]);
    } else if (!is_array(arguments[k]) || arguments[k].type == Type::string) {
      throw Fault{arguments[k].place, "an array of numbers must stand here, such as '{1, 2}"};
    }
  }
  if (found->intrinsic == Intrinsic::ddx) {
    const Expression& by = arguments[1];
    if (by.kind != Expression::Kind::flow && by.kind != Expression::Kind::potential)
      throw Fault{by.place, "ddx needs a probe here, such as V(node)"};
  }
  Expression call = node(Expression::Kind::intrinsic, Type::real, name.place, std::move(arguments));
  call.intrinsic = found->intrinsic;
  call.index = label;
  return call;
}

/// Limiting changes the way to a solution, and not the solution. Every control is limited anyway,
/// so only the junction's rule has something to add.
Expression Parser::read_limit(const Token& name) {
  require_analog(name);
  expect("(");
  std::vector<Expression> arguments;
  arguments.push_back(read_number_expression());
  bool is_junction = false;
  if (accept(",")) {
    const Token& rule = take();
    is_junction = rule.text == "\"pnjlim\"";
    if (rule.kind != Token::Kind::string) static_cast<void>(look_up(rule, Symbol::Kind::function));
    while (accept(",")) arguments.push_back(read_number_expression());
  }
  expect(")");
  if (!is_junction || arguments.size() != 3) return std::move(arguments[0]);
  Expression call = node(Expression::Kind::intrinsic, Type::real, name.place, std::move(arguments));
  call.intrinsic = Intrinsic::junction_limit;
  return call;
}

std::optional<Expression> Parser::read_query(const Token& name) {
  const Place place = name.place;
  const auto read_optional = [&](std::size_t most) {
    return sees("(") ? read_arguments(name, 0, most) : std::vector<Expression>();
  };
  if (name.text == "$temperature" || name.text == "$mfactor") {
    read_optional(0);
    return asking(name.text == "$mfactor" ? Environment::multiplicity : Environment::temperature,
                  place);
  }
  if (name.text == "$vt") {
    std::vector<Expression> given = read_optional(1);
    if (given.empty()) given.push_back(asking(Environment::temperature, place));
    require_number(given[0]);
    return operation(Op::multiply, Type::real, place, std::move(given[0]),
                     number(boltzmann_over_charge, Type::real, place));
  }
  if (name.text == "$abstime" || name.text == "$realtime") {
    if (is_constant_) require_analog(name);
    read_optional(0);
    return asking(Intrinsic::time, 0, Type::real, place);
  }
  if (name.text == "$param_given" || name.text == "$port_connected") {
    const bool is_port = name.text == "$port_connected";
    expect("(");
    const Token& subject = take_name();
    const int index = look_up(subject, is_port ? Symbol::Kind::net : Symbol::Kind::variable);
    if (is_port ? index > module_.port_count : module_.variables[index].parameter < 0) {
      throw Fault{subject.place,
                  fmt::format("'{}' is not a {}", subject.text, is_port ? "port" : "parameter")};
    }
    expect(")");
    if (is_port) module_.nets[index].is_optional = true;
    return asking(is_port ? Intrinsic::port_connected : Intrinsic::param_given, index,
                  Type::integer, place);
  }
  if (name.text == "$simparam") return read_simparam(name);
  if (name.text == "analysis") return read_analysis(name);
  if (name.text != "ac_stim") return std::nullopt;
  read_optional(3);
  return number(0, Type::real, place);
}

Expression Parser::read_simparam(const Token& name) {
  std::vector<Expression> arguments = read_arguments(name, 1, 2);
  const std::string& key = text_of(arguments[0]);
  if (key == "gmin") return asking(Environment::gmin, name.place);
  if (key == "tnom") return asking(Environment::tnom, name.place);
  if (key == "scale") return asking(Environment::scale, name.place);
  if (arguments.size() == 1) {
    throw Fault{arguments[0].place,
                fmt::format("$simparam has gmin, tnom and scale; \"{}\" needs a default", key)};
  }
  require_number(arguments[1]);
  return operation(Op::add, Type::real, name.place, std::move(arguments[1]),
                   number(0, Type::real, name.place));
}

/// A run is a transient and a noise analysis at once.
Expression Parser::read_analysis(const Token& name) {
  if (is_constant_) require_analog(name);
  bool always = false, at_start = false;
  for (const Expression& argument : read_arguments(name, 1, 100)) {
    always |= netlist::is_one_of(text_of(argument), {"tran", "noise"});
    at_start |= netlist::is_one_of(text_of(argument), {"static", "ic"});
  }
  if (at_start && !always) return asking(Intrinsic::is_static, 0, Type::integer, name.place);
  return number(always ? 1 : 0, Type::integer, name.place);
}

}  // namespace hiss::compiler
