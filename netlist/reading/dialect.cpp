// Makers' logic gates say v(a) > 0.5 ^ v(b) > 0.5, and valve models say pwr(x,y) + pwrs(x,y).
#include "netlist/reading/dialect.hpp"

#include <algorithm>

namespace hiss::netlist {
namespace {

bool calls(const Formula& formula, std::initializer_list<std::string_view> names) {
  return formula.kind == Formula::Kind::call && is_one_of(formula.name, names);
}

bool is_comparison(const Formula& formula) {
  return calls(formula, {"<", "<=", ">", ">=", "=", "==", "!=", "<>"});
}

bool is_condition(const Formula& formula) {
  return is_comparison(formula) || calls(formula, {"xor", "&", "&&", "|", "||", "!", "~"});
}

bool has_loose_caret(const Formula& formula) {
  if (formula.is_bracketed) return false;
  return calls(formula, {"^"}) || (calls(formula, {"+", "-", "*", "/"}) &&
                                   std::ranges::any_of(formula.operands, has_loose_caret));
}

/// a > b ^ c > d has been read as (a > (b ^ c)) > d.
void regroup_as_exclusive_or(Formula& outer) {
  Formula first = std::move(outer.operands[0]);
  Formula caret = std::move(first.operands[1]);
  if (!calls(caret, {"^"})) {
    fail(outer.span, "^ is a power here, but an exclusive or in PSpice; add parentheses");
  }
  first.operands[1] = std::move(caret.operands[0]);
  outer.operands[0] = std::move(caret.operands[1]);
  caret.name = "xor";
  caret.operands[0] = std::move(first);
  caret.operands[1] = std::move(outer);
  outer = std::move(caret);
}

void settle(Formula& formula, bool has_pwrs) {
  for (Formula& operand : formula.operands) settle(operand, has_pwrs);
  if (has_pwrs && calls(formula, {"pwr"})) {
    formula.name = unsigned_power;
  } else if (calls(formula, {"^"}) && std::ranges::all_of(formula.operands, is_condition)) {
    formula.name = "xor";
  } else if (is_comparison(formula) && is_comparison(formula.operands[0]) &&
             !formula.operands[0].is_bracketed &&
             has_loose_caret(formula.operands[0].operands[1])) {
    regroup_as_exclusive_or(formula);
  }
}

}  // namespace

void settle_dialect(Formula& formula, std::string_view text) {
  const bool has_pwrs = text.find("pwrs") != std::string_view::npos;
  if (has_pwrs || text.find('^') != std::string_view::npos) settle(formula, has_pwrs);
}

}  // namespace hiss::netlist
