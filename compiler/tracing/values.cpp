// Expressions. A ddt stays a charge for as long as only sums and constant factors touch it.
#include <algorithm>

#include "compiler/tracing/tracer.hpp"

namespace hiss::compiler {

Quantity Tracer::evaluate(const Expression& expression) {
  const Step step(*this, expression.place);
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.kind) {
    case Expression::Kind::number: return {graph_.literal(expression.value)};
    case Expression::Kind::variable: return load(expression);
    case Expression::Kind::operation: return operate(expression);
    case Expression::Kind::conditional:
      return fork(
          graph_.truth(number(operands[0])), [&] { return evaluate(operands[1]); },
          [&] { return evaluate(operands[2]); });
    case Expression::Kind::potential:
    case Expression::Kind::flow:
    case Expression::Kind::port_flow:
      return {difference(unknowns_of(expression), assumptions_, graph_)};
    case Expression::Kind::call: return call(expression);
    case Expression::Kind::intrinsic: return intrinsic(expression);
    case Expression::Kind::list: break;
  }
  throw Fault{expression.place, "a list cannot stand here"};
}

Ends Tracer::unknowns_of(const Expression& probe) const {
  if (probe.kind == Expression::Kind::port_flow)
    return {numbering_.first_port_flow + probe.index - 1};
  const Ends ends = probe.kind == Expression::Kind::potential
                        ? module_.branches[probe.index].ends
                        : Ends{numbering_.first_flow + probe.index};
  return probe.value > 0 ? ends : Ends{ends.minus, ends.plus};
}

Quantity Tracer::scaled(const Quantity& quantity, Id factor) {
  if (graph_.is_bias(factor)) return {graph_.multiply(settle(quantity), factor)};
  const Id value = graph_.multiply(quantity.value, factor);
  const Id charge = graph_.multiply(quantity.charge, factor);
  return {value, charge, charge == zero ? 0 : quantity.arm};
}

Quantity Tracer::operate(const Expression& expression) {
  const Op op = expression.op;
  const Quantity a = evaluate(expression.operands[0]);
  if (op == Op::negate) return scaled(a, graph_.literal(-1));
  if (arity_of(op) == 1) return {graph_.apply(op, settle(a))};

  if (op == Op::logical_and || op == Op::logical_or) {
    // The second operand may be an element that the first has just found to exist.
    const Id first = graph_.truth(settle(a));
    const Id is_needed = op == Op::logical_and ? first : graph_.apply(Op::logical_not, first);
    Id second = zero;
    fork(
        is_needed,
        [&] { return second = graph_.truth(number(expression.operands[1])), Quantity{}; },
        [] { return Quantity{}; });
    return {graph_.apply(op, first, second)};
  }

  const Quantity b = evaluate(expression.operands[1]);
  if (op == Op::add || op == Op::subtract) {
    const Id value = graph_.apply(op, a.value, b.value);
    const Id charge = graph_.apply(op, a.charge, b.charge);
    return {value, charge, charge == zero ? 0 : arm_};
  }
  if (op == Op::multiply) return a.charge != zero ? scaled(a, settle(b)) : scaled(b, a.value);
  const Id second = settle(b);
  if (op == Op::divide && a.charge != zero) return scaled(a, graph_.divide(one, second));
  return {graph_.apply(op, settle(a), second)};
}

/// The function's body is traced in place.
Quantity Tracer::call(const Expression& expression) {
  const syntax::Function& function = module_.functions[expression.index];
  const auto is_array = [&](std::size_t k) {
    return module_.variables[function.arguments[k].variable].is_array();
  };
  std::vector<std::vector<Id>> inputs(function.arguments.size());
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const Expression& given = expression.operands[k];
    if (function.arguments[k].is_input)
      inputs[k] = is_array(k) ? elements_of(given) : std::vector{number(given)};
  }

  // Its variables keep nothing from one call to the next, and mean nothing between calls.
  const bool was_initial = std::exchange(is_initial_, false);
  const std::size_t mark = undo_.size();
  for (int variable = function.result; variable < function.end; ++variable) initialise(variable);
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const int variable = function.arguments[k].variable;
    if (!function.arguments[k].is_input) continue;
    if (is_array(k)) {
      store_all(variable, inputs[k], expression.operands[k].place);
    } else {
      set(storage_[variable].slot,
          converted({inputs[k][0]}, expression.operands[k].type, module_.variables[variable].type));
    }
  }
  execute(function.body);
  is_initial_ = was_initial;
  const Storage first = storage_[function.result], last = storage_[function.end - 1];
  const auto is_own = [&](const auto& entry) {
    return entry.first >= first.slot && entry.first < last.slot + last.size;
  };
  undo_.erase(
      std::remove_if(undo_.begin() + static_cast<std::ptrdiff_t>(mark), undo_.end(), is_own),
      undo_.end());

  const Quantity result = slots_[first.slot];
  std::vector<std::vector<Id>> outputs;
  for (const syntax::Function::Argument& argument : function.arguments) {
    const Expression formal{.kind = Expression::Kind::variable, .index = argument.variable};
    outputs.push_back(argument.is_output ? elements_of(formal) : std::vector<Id>{});
  }
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    const Expression& target = expression.operands[k];
    if (!function.arguments[k].is_output) continue;
    if (is_array(k)) {
      store_all(target.index, outputs[k], target.place);
    } else {
      store(target, {outputs[k][0]}, module_.variables[function.arguments[k].variable].type);
    }
  }
  return result;
}

}  // namespace hiss::compiler
