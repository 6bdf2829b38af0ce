// The three shapes of operation behind the arithmetic notation.
#include "netlist/algebra.hpp"

namespace hiss::netlist::algebra {

Term call(Operation operation, const Term& x) { return make(operation, {x.tree}); }

Term call(Operation operation, const Term& x, const Term& y) {
  return make(operation, {x.tree, y.tree});
}

Term select(const Term& condition, const Term& if_true, const Term& if_false) {
  return make(Operation::select, {condition.tree, if_true.tree, if_false.tree});
}

}  // namespace hiss::netlist::algebra
