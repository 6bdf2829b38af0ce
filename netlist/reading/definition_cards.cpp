// The cards that give something a name: .model, .param, .func and .subckt.
#include <algorithm>

#include "netlist/limits.hpp"
#include "netlist/number.hpp"
#include "netlist/reading/cards.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

/// PSpice's DEV 5% or LOT/GAUSS=1%, which only its own Monte Carlo analysis reads.
bool is_pspice_tolerance(std::string_view name) {
  return is_one_of(name.substr(0, name.find('/')), {"dev", "lot"});
}

/// [a b c]
Formula parse_value_list(Cursor& cursor) {
  const Span rest = cursor.rest();
  const std::size_t closing = rest.text().find(']');
  if (closing == std::string_view::npos) fail(rest.first(1), "the closing ] is missing");
  Formula list{.kind = Formula::Kind::list, .span = rest.first(closing + 1)};
  for (Cursor inside(rest.first(closing).after(1)); inside.more();)
    list.operands.push_back(inside.value());
  cursor = Cursor(rest.after(closing + 1));
  return list;
}

/// Published models have decimal commas, and run in ngspice, which reads m=0,2 as 0. So here such a
/// value is kept as text, for a warning.
Formula parse_model_value(Cursor& cursor) {
  if (cursor.at('[')) return parse_value_list(cursor);
  const Span rest = cursor.rest();
  Formula value = cursor.value();
  if (!starts_with_decimal_comma(rest.text())) return value;
  cursor.expect(',');
  return {.kind = Formula::Kind::text,
          .span = rest.first(value.span.length + 1 + cursor.field().length)};
}

/// A MOS model's version=3.2.4 is the number 3.24.
void read_dotted_version(Formula& value) {
  std::string digits(value.span.text());
  std::erase_if(digits, [](char c) { return c == '"' || c == '\''; });
  if (digits.rfind('.') != digits.find('.')) digits.erase(digits.rfind('.'), 1);
  if (const auto number = parse_number(digits)) value = {.span = value.span, .number = *number};
}

/// SPICE2 let the `=` be left out, so a name is a flag only where no value follows it.
void parse_model_parameters(Cursor& cursor, ModelCard& model) {
  // A module's parameters may have any name: `type` is the polarity of most compact models.
  const bool is_module = model.base.empty() && letter_for(model.type.text()) == 0;
  bool in_annotation = false;
  while (cursor.more()) {
    if (cursor.accept_word("+")) continue;  // left over from lines that were joined
    if (!cursor.at_assignment() &&
        (in_annotation || cursor.at_value() || cursor.next_word().empty())) {
      const Span stray = cursor.field();  // or the second word of mfg=On Semi
      if (!in_annotation) {
        model.parameters.push_back({"", stray, {.kind = Formula::Kind::text, .span = stray}});
      }
      continue;
    }
    const Span name = cursor.word("the name of a parameter");
    const bool has_value = cursor.accept('=') || cursor.at_value();
    if (!has_value && is_unit(name.text())) {
      if (const std::optional<Fault> slip = blank_before_unit(name)) {
        if (!is_one_of(name.text(), {"v", "a", "f", "s", "h", "ohm"})) throw Fault(*slip);
        continue;  // the value is right as it stands
      }
    }
    if (has_value &&
        (cursor.at_end() || cursor.at(')') || cursor.at(',') || cursor.at_assignment())) {
      model.parameters.push_back({"", name, {.kind = Formula::Kind::text, .span = name}});
      continue;
    }
    Formula value = has_value ? parse_model_value(cursor) : Formula{.span = name, .number = 1};
    if (name.text() == "version" && letter_for(model.type.text()) == 'm')
      read_dotted_version(value);
    in_annotation = !is_module && is_annotation(name.text(), value);
    if (is_module || (!in_annotation && !is_pspice_tolerance(name.text()))) {
      model.parameters.push_back({name.text(), name, std::move(value)});
    }
  }
}

/// Of two values for one name the later counts.
void drop_overridden(std::vector<Assignment>& parameters) {
  NameMap<std::uint32_t> last_offset;
  for (const Assignment& given : parameters) last_offset[given.name] = given.position.offset;
  std::erase_if(parameters, [&](const Assignment& given) {
    return !given.name.empty() && last_offset[given.name] != given.position.offset;
  });
}

std::shared_ptr<const Model> literal_model(const ModelCard& card) {
  if (!card.base.empty()) return nullptr;
  Model model{std::string(card.name.text()), std::string(card.type.text()), {}, card.name};
  for (const auto& [name, position, value] : card.parameters) {
    if (value.kind != Formula::Kind::number) return nullptr;
    model.parameters.push_back({std::string(name), value.number, position});
  }
  return std::make_shared<const Model>(std::move(model));
}

/// (a, b) [=] body
FunctionCard parse_function_rest(Cursor& cursor) {
  FunctionCard function;
  cursor.expect('(');
  while (!cursor.accept(')')) {
    function.arguments.push_back(cursor.word("an argument or ')'").text());
    cursor.accept(',');
    if (function.arguments.size() > limits::function_arguments)
      fail(cursor.rest(), "a function takes at most {} arguments", limits::function_arguments);
  }
  cursor.accept('=');
  function.body = cursor.formula();
  return function;
}

}  // namespace

ModelCard parse_model(Cursor cursor) {
  ModelCard model{cursor.word("the name of the model")};
  try {
    if (cursor.accept_prefix("ako:")) model.base = cursor.word("the model that it is a kind of");
    if (model.base.empty() || cursor.more_positional()) {
      if (cursor.at_assignment()) fail(cursor.rest(), "expected the type of the model");
      model.type = cursor.word("the type of the model");
    }
    parse_model_parameters(cursor, model);
    drop_overridden(model.parameters);
    model.literal = literal_model(model);
  } catch (const Fault& fault) {
    model.fault = fault;
  }
  return model;
}

void parse_parameters(Cursor cursor, Block& block) {
  while (cursor.more()) {
    if (accept_params_keyword(cursor)) continue;  // some repeat it on every line
    const Span name = cursor.word("the name of a parameter");
    if (cursor.at('(')) {
      block.functions[name.text()] = parse_function_rest(cursor);
      continue;
    }
    try {
      // LTspice does without the sign.
      const bool at_call = leading_field(cursor.rest()).text().ends_with(')');
      if (!cursor.accept('=') && !cursor.at_value() && !at_call) cursor.expect('=');
      Formula value = cursor.at('"') ? cursor.value() : cursor.formula();  // may be a string
      // Qucs-S repeats a subcircuit's own parameter as .param r=r.
      const bool is_repeated = value.kind == Formula::Kind::name && value.name == name.text() &&
                               block.parameters.contains(name.text());
      if (!is_repeated) block.parameters[name.text()] = {std::move(value)};
    } catch (const Fault& fault) {
      block.parameters[name.text()] = {.fault = fault};  // so that its uses add no second error
      throw;
    }
  }
}

void parse_function(Cursor cursor, Block& block) {
  const Span name = cursor.word("the name of the function");
  block.functions[name.text()] = parse_function_rest(cursor);
  cursor.expect_end();
}

void parse_subcircuit_header(Cursor cursor, Subcircuit& subcircuit) {
  const auto add_pin = [&](Span pin) {
    subcircuit.pin_numbers.emplace(pin.text(), subcircuit.pins.size());
    subcircuit.pins.push_back(pin);
  };
  bool is_optional = false;
  while (!accept_params_keyword(cursor) && cursor.more()) {
    if (cursor.accept_prefix("optional:")) {
      is_optional = true;
    } else if (cursor.rest().text().starts_with("text:")) {
      fail(cursor.word("text:"), "PSpice's TEXT: on a subcircuit is not supported");
    } else if (is_optional) {
      add_pin(cursor.word("a pin"));
      cursor.expect('=');
      subcircuit.default_nodes.push_back(cursor.word("the node that the pin falls on"));
    } else if (cursor.at_assignment() || cursor.at('{')) {
      break;
    } else {
      add_pin(cursor.word("a pin"));
    }
  }
  parse_parameters(inside_braces(cursor), subcircuit.body);
}

}  // namespace hiss::netlist
