// The three shapes of operation behind the arithmetic notation, and rounded corners.
#include "netlist/algebra.hpp"

namespace hiss::netlist::algebra {

Term call(Operation operation, const Term& x) { return make(operation, {x.tree}); }

Term call(Operation operation, const Term& x, const Term& y) {
  return make(operation, {x.tree, y.tree});
}

Term select(const Term& condition, const Term& if_true, const Term& if_false) {
  return make(Operation::select, {condition.tree, if_true.tree, if_false.tree});
}

Term rounded_min(const Term& x, const Term& limit, const Term& reach) {
  const Term held = call(Operation::min, x, limit + reach);
  const Term depth = call(Operation::max, held - (limit - reach), 0);
  return held - depth * depth / (4 * reach);
}

Term rounded_max(const Term& x, const Term& limit, const Term& reach) {
  return -rounded_min(-x, -limit, reach);
}

}  // namespace hiss::netlist::algebra
