// .options and .temp, which take effect before any element is evaluated.
#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

double checked_temperature(double celsius, Span where) {
  if (celsius < -273.15)
    fail(where, "the temperature is below absolute zero, -273.15 degrees Celsius");
  return celsius;
}

}  // namespace

void apply_temperature(const Directive& directive, Scope& scope, Context& context) {
  Cursor cursor(directive.arguments);
  cursor.accept('=');
  if (!cursor.more()) return;
  const Formula first = cursor.single_value();
  context.netlist.options.temperature =
      checked_temperature(Evaluator(context, scope, ".temp").number(first), first.span);
  if (!cursor.more()) return;
  StepCard list{.spacing = StepCard::Spacing::list, .values = {first}};
  while (cursor.more()) list.values.push_back(cursor.value());
  add_sweep(list, scope, context);
}

void apply_chosen_temperature(Scope& top, Context& context) {
  const Binding* const chosen = top.find_parameter("temp");
  // A deck's own .param temp is only a number, unless the deck steps it.
  const bool is_plain = top.definition.body.parameters.contains("temp");
  if (!chosen || (is_plain && !context.deck.steps_temperature)) return;
  const Formula name{.kind = Formula::Kind::name, .name = "temp"};
  context.netlist.options.temperature =
      checked_temperature(Evaluator(context, top, "temp").number(name), {});
}

void apply_option(const Assignment& option, Scope& scope, Context& context) {
  const std::string_view name = option.name;
  const double value = Evaluator(context, scope, name).number(option.value);
  Options& options = context.netlist.options;
  if (name == "temp" || name == "tnom") {
    (name == "temp" ? options.temperature : options.nominal_temperature) =
        checked_temperature(value, option.position);
    return;
  }
  const bool may_be_zero = is_one_of(name, {"gmin", "gshunt", "cshunt", "defad", "defas"});
  if (value < 0 || (value == 0 && !may_be_zero)) {
    return context.diagnostics.warning(
        option.position, fmt::format("{} must be positive; the option is ignored", name));
  }
  if (name == "gmin") options.gmin = value;
  if (name == "reltol") options.reltol = value;
  if (name == "vntol") options.vntol = value;
  if (name == "abstol") options.abstol = value;
  if (name == "rshunt") options.rshunt = value;
  if (name == "cshunt" && value > 0) options.cshunt = value;
  if (name == "gshunt" && value > 0) options.rshunt = 1 / value;
  if (name == "scale") options.scale = value;
  if (name == "defl") options.default_length = value;
  if (name == "defw") options.default_width = value;
  if (name == "defad") options.default_drain_area = value;
  if (name == "defas") options.default_source_area = value;
}

}  // namespace hiss::netlist
