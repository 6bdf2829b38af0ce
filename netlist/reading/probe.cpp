// A signal, as output cards and the command line name it.
#include <algorithm>

#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

Formula probe_of(std::string_view letter, Span name) {
  return {Formula::Kind::signal, 1, name, letter, 0, {{Formula::Kind::name, 0, name, name.text()}}};
}

}  // namespace

Formula parse_probe(Cursor& cursor) {
  constexpr std::string_view branch_suffix = "#branch";
  constexpr std::string_view current_suffix = "[i]";
  const Span word = leading_word(cursor.rest());
  if (is_one_of(word.text(), {"v", "i"}) &&
      cursor.rest().after(1).trimmed().text().starts_with('(')) {
    const std::size_t closing = cursor.rest().text().find(')');
    const Span probe =
        cursor.rest().first(std::min<std::size_t>(closing, cursor.rest().length - 1) + 1);
    cursor = Cursor(cursor.rest().after(probe.length));
    return parse_formula(probe);
  }
  const Span field = cursor.field();
  if (field.length != word.length || field.empty()) {
    fail(field, "'{}' is no signal: expected v(node), v(node,node) or i(element)", field.text());
  }
  if (word.text().ends_with(branch_suffix)) {
    return probe_of("i", word.first(word.length - branch_suffix.size()));
  }
  if (word.text().starts_with('@')) {
    if (!word.text().ends_with(current_suffix)) fail(word, "hiss does not give '{}'", word.text());
    return probe_of("i", word.first(word.length - current_suffix.size()).after(1));
  }
  return probe_of("v", word);
}

}  // namespace hiss::netlist
