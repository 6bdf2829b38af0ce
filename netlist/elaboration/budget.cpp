#include "netlist/elaboration/budget.hpp"

#include "netlist/limits.hpp"
#include "netlist/reading/source.hpp"

namespace hiss::netlist {

void Budget::spend(double operations, Position where) {
  if (of_card_ + operations > limits::card_operations) {
    fail(where, "this expands to more than the limit of {} operations", limits::card_operations);
  }
  of_card_ += operations;
  of_deck_ += operations;
  if (is_exhausted()) {
    fail(where, "the deck expands to more than the limit of {} operations",
         limits::deck_operations);
  }
}

bool Budget::is_exhausted() const { return of_deck_ > limits::deck_operations; }

Budget::Level::Level(Budget& budget, Position where) : budget_(budget) {
  if (budget.depth_ > limits::expression_depth) {
    fail(where, "with its parameters and functions, the expression is more than {} operations deep",
         limits::expression_depth);
  }
  budget.spend(1, where);
  ++budget.depth_;
}

}  // namespace hiss::netlist
