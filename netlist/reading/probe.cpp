// A signal, as output cards and the command line name it.
#include <algorithm>

#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

Formula probe_of(std::string_view letter, Span name) {
  return {Formula::Kind::signal, 1, name, letter, 0, {{Formula::Kind::name, 0, name, name.text()}}};
}

bool names_a_current(std::string_view name) {
  return is_one_of(name,
                   {"i", "ib", "ic", "id", "ie", "ig", "is", "ix", "isub", "i1", "i2", "i3", "i4"});
}

/// @name[current]
std::optional<Formula> device_current(Span word) {
  const std::string_view text = word.text();
  const std::size_t bracket = text.find('[');
  if (!text.starts_with('@') || !text.ends_with(']') || bracket == std::string_view::npos)
    return std::nullopt;
  std::string_view current = text.substr(bracket + 1, text.size() - bracket - 2);
  if (current == "current") current = "i";
  if (!names_a_current(current)) return std::nullopt;
  return probe_of(current, word.first(bracket).after(1));
}

}  // namespace

std::optional<Formula> as_terminal_current(const Formula& formula) {
  if (formula.kind == Formula::Kind::name) return device_current(formula.span);
  if (formula.kind != Formula::Kind::call || !names_a_current(formula.name) ||
      formula.operands.size() != 1 || formula.operands.front().kind != Formula::Kind::name) {
    return std::nullopt;
  }
  return probe_of(formula.name, formula.operands.front().span);
}

Formula parse_probe(Cursor& cursor) {
  constexpr std::string_view branch_suffix = "#branch";
  const Span word = leading_word(cursor.rest());
  if ((word.text() == "v" || names_a_current(word.text())) &&
      cursor.rest().after(word.length).trimmed().text().starts_with('(')) {
    const std::size_t closing = cursor.rest().text().find(')');
    const Span probe =
        cursor.rest().first(std::min<std::size_t>(closing, cursor.rest().length - 1) + 1);
    cursor = Cursor(cursor.rest().after(probe.length));
    if (word.length == 1) return parse_formula(probe);
    Cursor inside(probe.after(word.length));
    return probe_of(word.text(), inside.word("the name of an element"));
  }
  const Span field = cursor.field();
  if (field.length != word.length || field.empty()) {
    fail(field, "'{}' is no signal: expected v(node), v(node,node) or i(element)", field.text());
  }
  if (word.text().ends_with(branch_suffix)) {
    return probe_of("i", word.first(word.length - branch_suffix.size()));
  }
  if (word.text().starts_with('@')) {
    if (std::optional<Formula> current = device_current(word)) return std::move(*current);
    fail(word, "hiss does not give '{}'", word.text());
  }
  return probe_of("v", word);
}

}  // namespace hiss::netlist
