// An A card is an XSPICE block if it names a .model of a code model, and else one of LTspice's
// functions.
#include <algorithm>

#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

CodeModel code_model_of(const BlockCard& card, Element& element, Scope& scope, Context& context) {
  CodeModel block;
  for (const auto& [form, name] : card.pins) {
    CodeModel::Pin& pin = block.pins.emplace_back(form);
    if (name.empty()) continue;
    if (pin.type == CodeModel::Pin::Type::source_current) {
      const Formula current{
          .kind = Formula::Kind::signal, .name = "i", .operands = {{.span = name}}};
      pin.sensed = context.names.promised_signal(current, scope);
      continue;
    }
    pin.place = static_cast<int>(element.nodes.size());
    element.nodes.push_back(context.names.connect(name.text(), scope));
  }
  // ngspice takes the level of the bridges that it adds from this parameter.
  Scope* top = &scope;
  while (top->caller) top = top->caller;
  if (top->find_parameter("vcc")) {
    context.netlist.options.logic_supply =
        Evaluator(context, *top, "vcc").number({.kind = Formula::Kind::name, .name = "vcc"});
  }
  return block;
}

bool follows_circuit(const Expression& tree) {
  bool follows = false;
  transform(tree, [&](const Expression& node) {
    follows = follows || node->operation == Operation::signal || node->operation == Operation::time;
    return node;
  });
  return follows;
}

SpecialFunction special_function_of(const ElementCard& card, Model& model, Element& element,
                                    Scope& scope, Context& context) {
  const auto& pins = std::get<BlockCard>(card.form).pins;
  if (pins.size() != 8)
    fail(card.name, "{} takes 8 nodes, but has {}", card.name.text(), pins.size());
  for (const BlockCard::Pin& pin : pins)
    element.nodes.push_back(context.names.connect(pin.name.text(), scope));

  SpecialFunction function;
  Evaluator evaluator(context, scope, card.name.text());
  for (const auto& [name, position, formula] : card.parameters) {
    const bool is_density = is_one_of(name, {"en", "in", "incm"});
    const Expression value =
        is_density ? evaluator.function_of("freq", formula) : constant(evaluator.number(formula));
    if (follows_circuit(value)) {
      context.diagnostics.warning(
          position, fmt::format("the noise {} is left out: its law follows signals or time", name));
    } else if (value->operation != Operation::constant) {
      function.spectra.push_back({std::string(name), value, position});
    } else if (name == "m") {
      if (value->value <= 0) fail(formula.span, "m must be positive");
      element.multiplicity *= value->value;
    } else {
      model.parameters.push_back({std::string(name), value->value, position});
    }
  }
  for (const Parameter& given : model.parameters) {
    if (is_one_of(given.name, {"noiseless", "noisy"}))
      element.noisy = element.noisy && (given.value != 0) == (given.name == "noisy");
  }
  return function;
}

}  // namespace

void make_block(const ElementCard& card, Element& element, Scope& scope, Context& context) {
  const auto& block = std::get<BlockCard>(card.form);
  const std::string name(block.model.text());
  Model model{element.name, name, {}, card.name};
  const FoundModel found = scope.find_model(name);
  if (found.card) element.model = make_model(found, context);
  // One of LTspice's own subcircuits may well have a diode's model that is called OTA or X.
  const bool is_code_model = found.card && letter_for(element.model->type) == 0;
  if (is_code_model && !is_special_function(element.model->type)) {
    if (!card.parameters.empty())
      fail(card.parameters.front().position,
           "a code model takes its parameters from its .model card");
    element.kind = code_model_of(block, element, scope, context);
    return;
  }
  if (is_code_model) {
    model = *element.model;
  } else if (!is_special_function(name)) {
    if (found.card)
      fail(block.model, "the model '{}' is of type {}, which is no code model", name,
           element.model->type);
    fail(block.model, "unknown model '{}'{}", name, scope.model_hint(name));
  }
  element.kind = special_function_of(card, model, element, scope, context);
  element.model = std::make_shared<const Model>(std::move(model));
}

}  // namespace hiss::netlist
