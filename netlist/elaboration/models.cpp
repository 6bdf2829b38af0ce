// Evaluates .model cards, once for each scope that defines them and only if they are used.
#include <algorithm>

#include "netlist/elaboration/evaluator.hpp"
#include "netlist/number.hpp"

namespace hiss::netlist {
namespace {

/// Makers' cards hold words and units (grade=a, kp=20u/v^2). Outside braces, what is no value of
/// ours is read as far as it is a number, or else dropped; either way with a warning.
std::optional<double> tolerant_value(const Assignment& given, Evaluator& evaluator,
                                     Context& context) {
  const Span text = given.value.span;
  if (given.name.empty()) {
    context.diagnostics.warning(text,
                                fmt::format("'{}' is no name=value, and is ignored", text.text()));
    return std::nullopt;
  }
  try {
    return evaluator.number(given.value);
  } catch (const Fault& fault) {
    const bool is_bare = text.text().find_first_of("{'(") == std::string_view::npos;
    const bool lies_here = fault.where.file == text.source && fault.where.offset >= text.offset &&
                           fault.where.offset < text.offset + text.length;
    if (!is_bare || !lies_here || context.budget.is_exhausted()) throw;
    if (leading_number(text.text())) {
      return evaluator.number({.kind = Formula::Kind::text, .span = text});
    }
    context.diagnostics.warning(text, fmt::format("{} is ignored: {}", given.name, fault.text));
    return std::nullopt;
  }
}

Model inherited(const ModelCard& card, Scope& scope, Context& context) {
  if (card.base.empty()) return {};
  const Budget::Level level(context.budget, card.base);
  const FoundModel base = scope.find_model(card.base.text());
  if (!base.card || base.bins || base.card == &card) {
    fail(card.base, "unknown model '{}'{}", card.base.text(), scope.model_hint(card.base.text()));
  }
  Model model = *make_model(base, context);
  context.budget.spend(static_cast<double>(model.parameters.size()), card.base);
  std::unordered_set<std::string_view> replaced;
  for (const Assignment& given : card.parameters) replaced.insert(given.name);
  std::erase_if(model.parameters,
                [&](const Parameter& old) { return replaced.contains(old.name); });
  return model;
}

}  // namespace

std::shared_ptr<const Model> make_model(FoundModel found, Context& context) {
  const ModelCard& card = *found.card;
  if (card.fault) throw Fault(*card.fault);
  if (!card.redefinition.empty()) {
    context.diagnostics.warning(card.redefinition,
                                fmt::format("the model '{}' is defined again; the first definition "
                                            "counts",
                                            card.name.text()));
  }
  const auto is_stepped = [&](const SteppedPart& part) {
    return part.model.text() == card.name.text() && !found.scope->caller;
  };
  if (card.literal && std::ranges::none_of(context.deck.stepped_parts, is_stepped))
    return card.literal;
  if (const auto& known = found.scope->evaluated_models[&card]) return known;

  Model model = inherited(card, *found.scope, context);
  model.name = found.scope->flat_name(card.name.text());
  model.position = card.name;
  if (!card.type.empty()) model.type = card.type.text();
  context.budget.spend(static_cast<double>(card.parameters.size()), card.name);
  model.parameters.reserve(model.parameters.size() + card.parameters.size());
  for (const Assignment& given : card.parameters) {
    if (given.value.kind == Formula::Kind::number) {
      model.parameters.push_back({std::string(given.name), given.value.number, given.position});
      continue;
    }
    const std::string owner = fmt::format("{}.{}", card.name.text(), given.name);
    Evaluator evaluator(context, *found.scope, owner);
    if (given.value.kind == Formula::Kind::list) {
      ParameterList& list =
          model.lists.emplace_back(ParameterList{std::string(given.name), {}, given.position});
      for (const Formula& item : given.value.operands)
        list.values.push_back(evaluator.number(item));
    } else if (const std::optional<double> value = tolerant_value(given, evaluator, context)) {
      model.parameters.push_back({std::string(given.name), *value, given.position});
    }
  }
  for (const SteppedPart& part : context.deck.stepped_parts) {
    if (!is_stepped(part)) continue;
    std::erase_if(model.parameters,
                  [&](const Parameter& old) { return old.name == part.parameter.text(); });
    model.parameters.push_back({std::string(part.parameter.text()),
                                stepped_value(part, *found.scope, context), part.parameter});
  }
  return found.scope->evaluated_models[&card] = std::make_shared<const Model>(std::move(model));
}

}  // namespace hiss::netlist
