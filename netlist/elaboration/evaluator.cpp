// In a parameter, a division by zero or the like gives NaN, which is an error only if it reaches
// the result: `r == 0 ? 0 : 1/r` is sound. Both arms of a choice are always lowered, so the random
// variables and the shape of a tree never depend on values.
#include "netlist/elaboration/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "netlist/number.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

bool is_constant(const Expression& tree) { return tree->operation == Operation::constant; }

bool is_undefined(const Expression& tree) { return is_constant(tree) && std::isnan(tree->value); }

[[noreturn]] void refuse_undefined(Span where) {
  fail(where,
       "the value is not finite: it divides by zero, overflows, or leaves a function's domain");
}

bool chooses(const Builtin* function) {
  static const std::array choosers = {find_builtin("if"), find_builtin("&&"), find_builtin("||")};
  return std::ranges::find(choosers, function) != choosers.end();
}

/// Whether constant operands give a builtin no value.
bool lacks_value(const Builtin& function, std::span<const Expression> operands, bool is_guarded) {
  if (std::ranges::any_of(chooses(&function) ? operands.first(1) : operands, is_undefined)) {
    return true;
  }
  return !is_guarded && function.is_defined &&
         !function.is_defined(operands.front()->value, operands.back()->value);
}

Expression without_states(const Expression& tree, Span where) {
  return transform(tree, [&](const Expression& node) {
    if (has_state(node->operation)) fail(where, "ddt and idt are not available here");
    return node;
  });
}

}  // namespace

double Evaluator::number(const Formula& formula) {
  if (formula.kind == Formula::Kind::number) return literal(formula);
  const Expression tree = value(formula);
  if (!is_constant(tree)) {
    fail(formula.span,
         "this must be a constant: only B, E, G, R, C and L can follow signals or time");
  }
  return tree->value;
}

double Evaluator::literal(const Formula& number) {
  if (std::string doubt = doubt_about(number.span); !doubt.empty())
    context_.diagnostics.warning(number.span, std::move(doubt));
  return number.number;
}

Expression Evaluator::value(const Formula& formula) { return lower_for(Use::value, formula); }

Expression Evaluator::law(const Formula& formula) {
  Expression tree = lower_for(Use::law, formula);
  if (has_noise_) require_linear_noise(tree, formula.span);
  return tree;
}

Expression Evaluator::observation(const Formula& formula) {
  return without_states(lower_for(Use::observation, formula), formula.span);
}

Expression Evaluator::measured(const Formula& formula) {
  return without_states(lower_for(Use::measured, formula), formula.span);
}

Expression Evaluator::function_of(std::string_view name, const Formula& formula) {
  free_name_ = name;
  return without_states(lower_for(Use::function, formula), formula.span);
}

Expression Evaluator::of_measures(const Formula& formula) {
  return transform(lower_for(Use::measures, formula), [&](const Expression& node) {
    if (has_state(node->operation) || node->operation == Operation::signal ||
        node->operation == Operation::time) {
      fail(formula.span, "PARAM takes parameters and earlier measures, but no signals");
    }
    return node;
  });
}

void Evaluator::define(std::string_view name, Expression meaning) {
  outermost_.names.emplace_back(name, std::move(meaning));
}

Expression Evaluator::lower_for(Use use, const Formula& formula) {
  use_ = use;
  Expression tree = lower(formula, outermost_);
  if (is_undefined(tree)) refuse_undefined(formula.span);
  return tree;
}

Expression Evaluator::lower(const Formula& formula, const Frame& frame) {
  const Budget::Level level(context_.budget, formula.span);
  switch (formula.kind) {
    case Formula::Kind::number: return constant(literal(formula));
    case Formula::Kind::text: return constant(leading_value(formula.span));
    case Formula::Kind::list: fail(formula.span, "a list cannot stand here");
    case Formula::Kind::name: return lower_name(formula, frame);
    case Formula::Kind::signal: return lower_signal(formula);
    default: return lower_call(formula, frame);
  }
}

/// SPICE reads a number up to the first character that does not fit, and drops the rest.
double Evaluator::leading_value(Span text) {
  const std::optional<LeadingNumber> number = leading_number(text.text());
  const auto is_harmless = [](unsigned char c) { return c < 0x80 && c != '(' && c != '{'; };
  if (!number || !std::ranges::all_of(text.after(number->length).text(), is_harmless)) {
    fail(text, "cannot read '{}' as a value", text.written());
  }
  const char* const advice = starts_with_decimal_comma(text.text())
                                 ? "a decimal comma must be written as a point"
                                 : "arithmetic needs braces";
  context_.diagnostics.warning(text,
                               fmt::format("'{}' is read as {}, as in ngspice; {}", text.written(),
                                           spice_number(number->value, 12), advice));
  return number->value;
}

Expression Evaluator::lower_name(const Formula& name, const Frame& frame) {
  for (const auto& [argument, meaning] : frame.names) {
    if (argument == name.name) return meaning;
  }
  if (use_ == Use::function && name.name == free_name_) return variable(0);
  if (name.name.starts_with('@')) {
    if (const std::optional<Formula> current = as_terminal_current(name))
      return lower_signal(*current);
  }
  if (use_ == Use::measures || use_ == Use::measured) {
    const auto measure = context_.measure_numbers.find(name.name);
    if (measure != context_.measure_numbers.end()) return variable(measure->second);
  }
  Binding* const binding = find_parameter(name);
  const bool is_the_circuits = binding == defining_ && name.name == "temp";  // as in temp={temp}
  return binding && !is_the_circuits ? value_of(*binding, name) : builtin_name(name);
}

// As in ngspice, the values on an X card are evaluated inside the instance, where w={2*w} means the
// caller's w. Other simulators evaluate all of them in the caller.
Binding* Evaluator::find_parameter(const Formula& name) {
  Binding* const binding = scope_.find_parameter(name.name);
  if (!binding || !defining_ || binding->scope != &scope_ || !scope_.caller) return binding;
  Binding* const of_caller = scope_.caller->find_parameter(name.name);
  if (!of_caller) return binding;
  if (binding == defining_) return of_caller;
  const bool is_passed_on = binding->is_given && binding->formula->name == name.name;
  if (defining_->is_given && !is_passed_on) {
    context_.diagnostics.warning(
        name.span, fmt::format("'{}' here is the subcircuit's own, as in ngspice, and not the "
                               "caller's; rename one of them",
                               name.name));
  }
  return binding;
}

Expression Evaluator::value_of(Binding& binding, const Formula& name) {
  if (binding.fault) throw Fault(*binding.fault);
  if (!binding.value) {
    if (binding.in_progress) fail(name.span, "the parameter '{}' depends on itself", name.name);
    Evaluator inner(context_, *binding.scope, name.name);
    inner.defining_ = &binding;
    binding.in_progress = true;
    try {
      binding.value = inner.lower(*binding.formula, inner.outermost_);
    } catch (const Fault&) {
      binding.in_progress = false;
      throw;
    }
    binding.is_random = inner.is_random_;
  }
  is_random_ = is_random_ || binding.is_random;
  return binding.value;
}

Expression Evaluator::builtin_name(const Formula& name) {
  const Options& options = context_.netlist.options;
  if (name.name == "time") return time_leaf();
  if (name.name == "temper" || name.name == "temp") return constant(options.temperature);
  if (name.name == "vt") return constant(thermal_voltage(options.temperature));
  if (name.name == "gmin") return constant(options.gmin);
  if (const std::optional<double> value = find_constant(name.name)) return constant(*value);
  fail(name.span, "unknown parameter '{}'{}", name.name, scope_.parameter_hint(name.name));
}

Expression Evaluator::lower_signal(const Formula& signal) {
  const bool must_exist =
      use_ == Use::observation || use_ == Use::measured || use_ == Use::measures;
  return signal_leaf(must_exist ? context_.names.existing_signal(signal, scope_)
                                : context_.names.promised_signal(signal, scope_));
}

Expression Evaluator::lower_call(const Formula& call, const Frame& frame) {
  const FunctionCard* const function = scope_.find_function(call.name);
  if (!function && is_one_of(call.name, {"delay", "absdelay"})) return lower_delay(call, frame);
  if (!function && !find_builtin(call.name) &&
      !find_random_function(call.name, call.operands.size())) {
    if (const std::optional<Formula> current = as_terminal_current(call))
      return lower_signal(*current);
    const bool is_observed = use_ == Use::observation || use_ == Use::measured;
    if (is_observed && call.name == "p" && call.operands.size() == 1)
      return lower_power(call.operands.front().span);
    throw Fault{call.span, unknown_function_message(call.name)};
  }
  std::vector<Expression> operands;
  operands.reserve(call.operands.size());
  for (const Formula& operand : call.operands) operands.push_back(lower(operand, frame));
  return function ? call_function(*function, call, std::move(operands), frame)
                  : call_builtin(call, std::move(operands));
}

/// HSPICE's p(name): what an element with two terminals takes in.
Expression Evaluator::lower_power(Span name) {
  const Element& element = context_.names.existing_element(name, scope_);
  if (element.nodes.size() != 2) fail(name, "p() takes an element with two terminals");
  return algebra::Term(signal_leaf({element.nodes[0], element.nodes[1]})) *
         signal_leaf({.element = element.name});
}

/// delay(x, time) is the voltage of a source of its own.
Expression Evaluator::lower_delay(const Formula& call, const Frame& frame) {
  if (use_ != Use::law || call.operands.size() < 2 || call.operands.size() > 3)
    fail(call.span, "{}() takes a signal and a time, in a source's expression", call.name);
  const Expression input = lower(call.operands[0], frame);
  const Expression time = lower(call.operands[1], frame);
  if (!is_constant(time) || !(time->value >= 0))
    fail(call.operands[1].span, "a delay must be a constant, and not negative");
  require_linear_noise(input, call.span);
  const std::string name = fmt::format("{} delay {}", scope_.flat_name(owner_), ++delays_);
  const NodeId node = context_.names.hidden_node(name).first;
  context_.netlist.elements.push_back(
      {.name = name,
       .letter = 'b',
       .nodes = {node, ground},
       .kind = BehaviouralSource{Output::voltage, input, {{.delay = time->value}}},
       .noisy = scope_.noisy,
       .position = call.span});
  return signal_leaf({node});
}

Expression Evaluator::call_function(const FunctionCard& function, const Formula& call,
                                    std::vector<Expression> operands, const Frame& caller) {
  if (operands.size() != function.arguments.size()) {
    fail(call.span, "{}() takes {} arguments, not {}", call.name, function.arguments.size(),
         operands.size());
  }
  for (const Frame* frame = &caller; frame; frame = frame->caller) {
    if (frame->function == &function) fail(call.span, "the function '{}' is recursive", call.name);
  }
  Frame frame{&function, {}, &caller};
  for (std::size_t i = 0; i < operands.size(); ++i) {
    frame.names.emplace_back(function.arguments[i], std::move(operands[i]));
  }
  return lower(function.body, frame);
}

Expression Evaluator::call_builtin(const Formula& call, std::vector<Expression> operands) {
  const bool in_law = use_ == Use::law;
  if (const RandomFunction* random = find_random_function(call.name, operands.size())) {
    operands.push_back(constant(draw(random->law, call.span)));
    Expression tree = random->build({operands, call.span, in_law});
    check_depth(tree, call.span);
    return tree;
  }

  const Builtin& function = *find_builtin(call.name);
  if (operands.size() < function.least_arguments || operands.size() > function.most_arguments) {
    fail(call.span, "{}() cannot take {} arguments", call.name, operands.size());
  }
  explain_power(call, operands);
  Expression tree = function.build({operands, call.span, in_law});
  if (is_constant(tree)) {
    const bool overflows = !in_law && std::abs(tree->value) >= largest_value;
    const bool undefined = overflows || lacks_value(function, operands, in_law);
    return undefined ? constant(std::numeric_limits<double>::quiet_NaN()) : tree;
  }
  if (std::ranges::any_of(operands, is_undefined)) refuse_undefined(call.span);
  if (is_one_of(call.name, {"rand", "random", "white"}))
    random_calls_.push_back({tree, operands.front(), call.span.first(call.name.size())});
  if (is_noise(tree->operation)) {
    if (!in_law) fail(call.span, "noise belongs in the expression of a B, E or G source");
    has_noise_ = true;
  }
  check_depth(tree, call.span);
  return tree;
}

/// A note where the dialects give a power of a negative number different signs.
void Evaluator::explain_power(const Formula& call, std::span<const Expression> operands) {
  if (use_ == Use::function || !is_one_of(call.name, {"**", "^", "pow", "pwr"})) return;
  const bool in_law = use_ == Use::law || !is_constant(operands[0]);
  if ((is_constant(operands[0]) && operands[0]->value >= 0) || !is_constant(operands[1])) return;
  const double parity = std::abs(std::fmod(operands[1]->value, 2));
  if (call.name == "pwr" && in_law && parity != 1) {
    context_.diagnostics.note(call.span,
                              "pwr(x,y) has the sign of x, as in ngspice; x**y has none");
  } else if (call.name != "pwr" && parity == 1 && (in_law || call.name != "pow")) {
    context_.diagnostics.note(call.span,
                              "this power is of |x|, as in ngspice; pwrs(x,y) keeps the sign");
  }
}

double Evaluator::draw(RandomVariable::Law law, Span where) {
  is_random_ = true;
  std::string name = scope_.flat_name(owner_);
  if (const int count = ++context_.random_calls[name]; count > 1) name += fmt::format("#{}", count);
  std::vector<RandomVariable>& variables = context_.netlist.random_variables;
  variables.push_back({std::move(name), law});
  if (context_.draws.empty()) return 0;
  if (variables.size() > context_.draws.size()) fail(where, "there is no draw for this variable");
  return context_.draws[variables.size() - 1];
}

void require_linear_noise(const Expression& law, Span where) {
  std::unordered_set<const ExpressionNode*> noisy;
  transform(law, [&](const Expression& node) {
    const auto is_noisy = [&](const Expression& operand) { return noisy.contains(operand.get()); };
    const auto count = std::ranges::count_if(node->operands, is_noisy);
    if (count > 0 || is_noise(node->operation)) noisy.insert(node.get());
    if (count == 0 || is_linear_in(*node, is_noisy)) return node;
    fail(where, "noise must enter linearly: it can be added, and scaled by a factor without noise");
  });
}

}  // namespace hiss::netlist
