#include "netlist/reading/guesses.hpp"

#include <algorithm>

#include "netlist/reading/cards.hpp"

namespace hiss::netlist {
namespace {

ElementCard parse_without_files(Span card) {
  return parse_element(card, [](Span, std::optional<int>) { return std::vector<double>(); });
}

/// What a line outside all subcircuits is, as far as one can tell without the rest of the deck.
enum class Likeness { prose, doubtful, element };

Likeness likeness_of(Span card) {
  const std::string_view name = leading_word(card).text();
  if (name.empty() || name.front() < 'a' || name.front() > 'z') return Likeness::prose;
  const bool is_numbered =
      name.size() > 1 && name.find_first_not_of("0123456789", 1) == std::string_view::npos;
  if (is_numbered && name.size() < 5) return Likeness::element;
  try {
    const ElementCard element = parse_without_files(card);
    const bool is_grounded = std::ranges::any_of(element.nodes, [](Span node) {
      return is_one_of(node.text(), {"0", "gnd"});
    });
    if (is_grounded || name.front() == 'x') return Likeness::element;
    return reads_as_element(card) || name.find_first_of("0123456789_") != std::string_view::npos
               ? Likeness::doubtful
               : Likeness::prose;
  } catch (const Fault&) {
    return Likeness::prose;
  }
}

}  // namespace

std::string_view keyword_of(Span card) {
  if (!card.text().starts_with('.')) return {};
  const std::string_view word = leading_word(card).text();
  return word.substr(0, word.find('*'));
}

bool reads_as_element(Span title) {
  if (title.empty() || title.text().front() < 'a' || title.text().front() > 'z') return false;
  try {
    const ElementCard element = parse_without_files(title);
    const auto is_value = [](const Formula& value) { return Cursor(value.span).at_value(); };
    const auto is_ground = [](Span node) { return is_one_of(node.text(), {"0", "gnd"}); };
    if (const auto* part = std::get_if<PartCard>(&element.form)) {
      if (part->fields.size() == 1 && is_value(part->fields.front())) return true;
    } else if (const auto* source = std::get_if<SourceCard>(&element.form)) {
      if (source->dc && is_value(*source->dc)) return true;
      if (!source->runs.empty() && !source->runs.front().values.empty()) return true;
    }
    // Without an equals sign, "at 1.8 V" would pass for a parameter.
    return std::ranges::any_of(element.nodes, is_ground) ||
           (title.text().find('=') != std::string_view::npos &&
            std::ranges::any_of(element.parameters, is_value, &Assignment::value));
  } catch (const Fault&) {
    return false;
  }
}

bool is_library(std::span<const Span> cards) {
  bool has_definitions = false;
  int depth = 0;
  int lead_of_prose = 0;
  for (const Span& card : cards) {
    const std::string_view keyword = keyword_of(card);
    has_definitions = has_definitions || is_one_of(keyword, {".subckt", ".model"});
    if (keyword == ".control") return false;
    if (is_one_of(keyword, {".subckt", ".macro"})) ++depth;
    if (is_one_of(keyword, {".ends", ".eom"})) depth = std::max(depth - 1, 0);
    if (depth > 0 || !keyword.empty()) continue;
    const Likeness likeness = likeness_of(card);
    if (likeness == Likeness::element) return false;
    lead_of_prose += likeness == Likeness::prose ? 1 : -3;
  }
  return has_definitions && lead_of_prose >= 0;
}

bool is_encrypted(const Source& file) {
  const std::string_view head = std::string_view(file.text).substr(0, 2000);
  return head.find("<Binary File>") != std::string_view::npos ||
         head.starts_with("* LTspice Encrypted File");
}

}  // namespace hiss::netlist
