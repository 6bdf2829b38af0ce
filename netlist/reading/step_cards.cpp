// The cards that sweep something: .step, and SWEEP on .tran.
#include <algorithm>

#include "netlist/reading/builder.hpp"

namespace hiss::netlist {
namespace {

/// A source's name, or LTspice's TYPE MODEL(PARAMETER); nothing for a parameter's bare name.
std::optional<SteppedPart> parse_stepped_part(Cursor& cursor, Span first_word) {
  if (letter_for(first_word.text()) == 0 || !leading_field(cursor.rest()).text().ends_with(')')) {
    const bool is_source = is_one_of(first_word.text().substr(0, 1), {"v", "i"});
    return is_source ? std::optional(SteppedPart{first_word}) : std::nullopt;
  }
  SteppedPart part{cursor.field()};
  Cursor inside(part.name);
  part.model = inside.word("the name of a model");
  part.parameter = inside.word("one of its parameters");
  return part;
}

}  // namespace

StepCard parse_step(Cursor cursor) {
  using enum StepCard::Spacing;
  StepCard step;
  const auto accept_spacing = [&] {
    if (cursor.accept_word("lin")) step.spacing = linear;
    if (cursor.accept_word("dec")) step.spacing = decade;
    if (cursor.accept_word("oct")) step.spacing = octave;
    if (cursor.accept_word("list")) step.spacing = list;
  };
  accept_spacing();
  const bool is_parameter = cursor.accept_word("param") || cursor.next_word() == "temp";
  step.parameter = cursor.word("what to step");
  if (!is_parameter) step.part = parse_stepped_part(cursor, step.parameter);
  if (step.part) step.parameter = step.part->name;
  cursor.accept('=');
  accept_spacing();
  while (cursor.more()) step.values.push_back(cursor.value());
  if (step.values.empty() || (step.spacing != list && step.values.size() != 3)) {
    fail(step.parameter, "expected LIST and values, or the first value, the last and the step");
  }
  return step;
}

std::optional<StepCard> parse_sweep(Cursor cursor) {
  using enum StepCard::Spacing;
  while (cursor.more() && cursor.next_word() != "sweep") cursor.field();
  if (!cursor.accept_word("sweep") || is_one_of(cursor.next_word(), {"data", "monte", "optimize"}))
    return std::nullopt;
  StepCard step{cursor.word("what to sweep")};
  cursor.accept('=');
  const std::string_view kind = cursor.next_word();
  if (is_one_of(kind, {"lin", "dec", "oct", "poi"})) {
    step.spacing = kind == "lin" ? count : kind == "dec" ? decade : kind == "oct" ? octave : list;
    cursor.field();
  }
  while (cursor.more() && cursor.next_word() != "uic") {
    if (cursor.at_assignment()) {  // start=, stop= and step=, in that order
      cursor.field();
      cursor.expect('=');
    }
    step.values.push_back(cursor.value());
  }
  if (step.values.size() < 2 || (step.spacing != list && step.values.size() != 3))
    fail(step.parameter, "expected three numbers after the name that is swept, or POI and a list");
  // The count of points comes first.
  if (step.spacing != linear)
    std::rotate(step.values.begin(), step.values.begin() + 1, step.values.end());
  if (step.spacing == list) step.values.pop_back();
  return step;
}

void define_stepped_parameter(const Directive& directive, Deck& deck) {
  std::optional<StepCard> step;
  if (directive.kind == Directive::Kind::step) step = parse_step(Cursor(directive.arguments));
  if (directive.kind == Directive::Kind::transient) step = parse_sweep(Cursor(directive.arguments));
  if (!step) return;
  Block& top = deck.top.body;
  const std::string_view name = step->parameter.text();
  const bool is_new =
      top.parameters.try_emplace(name, ParameterCard{std::move(step->values.front())}).second;
  const auto is_that_source = [&](const ElementCard& card) {
    return card.name.text() == name && std::holds_alternative<SourceCard>(card.form);
  };
  if (step->part && !step->part->model.empty()) {
    if (!top.models.contains(step->part->model.text()))
      fail(step->part->model, "unknown model '{}'", step->part->model.text());
    deck.stepped_parts.push_back(*step->part);
  } else if (is_new && std::ranges::any_of(top.elements, is_that_source)) {
    deck.stepped_parts.push_back({step->parameter});
  } else if (is_new && step->part) {
    fail(step->parameter, "there is no source or parameter '{}'", name);
  }
  deck.has_step_card = true;
  deck.steps_temperature |= name == "temp";
}

}  // namespace hiss::netlist
