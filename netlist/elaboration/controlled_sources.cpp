// The forms of B, E, F, G and H: a plain gain stays one, and every other becomes a law.
#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

using algebra::Term;

bool is_literal_zero(const Formula& value) {
  return value.kind == Formula::Kind::number && value.number == 0;
}

/// LTspice's one-way source: a square law beyond the threshold.
Term beyond_threshold(const Term& control, double direction, double threshold) {
  const Term sign = direction < 0 ? -1 : 1;
  const Term beyond = call(Operation::max, sign * (control - threshold), 0);
  return sign * beyond * beyond;
}

/// Below the voltage `least`, LTspice has a resistor.
Term current_for_power(const Term& power, const Term& voltage, double least) {
  return power * voltage / call(Operation::max, voltage * voltage, least * least);
}

}  // namespace

void make_controlled_source(const ControlledCard& card, Span name, Element& element,
                            Evaluator& evaluator, Scope& scope, Context& context) {
  using Form = ControlledCard::Form;
  std::vector<Expression> inputs;
  inputs.reserve(card.inputs.size());
  for (const Formula& input : card.inputs) {
    // A node that controls E or G is a terminal, even if nothing else is connected to it.
    if (card.has_terminals) {
      for (const Formula& node : input.operands) context.names.connect(node.name, scope);
    }
    inputs.push_back(evaluator.law(input));
  }
  std::vector<Expression> values;
  for (const Formula& value : card.values) {
    const bool drops_out = card.form == Form::polynomial && is_literal_zero(value);
    values.push_back(drops_out ? nullptr : evaluator.value(value));
  }

  const auto take = [&](std::string_view parameter) {
    return extract(element.parameters, parameter);
  };
  const Term voltage = signal_leaf({element.nodes[0], element.nodes[1]});
  Expression law = inputs.front();
  switch (card.form) {
    case Form::expression: break;
    case Form::gain:
      if (const std::optional<double> direction = take("dir")) {
        law = beyond_threshold(law, *direction, take("vto").value_or(0));
      } else if (!card.transfer && !card.is_resistance &&
                 values.front()->operation == Operation::constant) {
        element.kind = ControlledSource{card.output, law->signal, values.front()->value};
        return;
      }
      law = Term(values.front()) * law;
      break;
    case Form::power: law = current_for_power(law, voltage, take("vprx").value_or(1)); break;
    case Form::table: law = piecewise_linear(law, values, Ends::held, name); break;
    case Form::rounded_table: law = rounded_table(law, values, name); break;
    case Form::polynomial:
      if (values.size() == 1) {
        context.diagnostics.warning(card.values.front().span,
                                    "a lone coefficient is the constant term, as in ngspice");
      }
      law = polynomial(inputs, values, name);
  }
  if (card.is_resistance) law = voltage / law;
  check_depth(law, name);
  if (card.form == Form::table || card.form == Form::rounded_table || card.is_resistance)
    require_linear_noise(law, name);

  BehaviouralSource source{card.output,
                           with_random_sources(law, evaluator.random_calls(), element, context)};
  if (card.transfer) {
    source.transfers = make_transfers(*card.transfer, evaluator);
    if (const std::optional<double> scale = take("scale")) source.law = *scale * Term(source.law);
  }
  element.kind = std::move(source);
}

}  // namespace hiss::netlist
