// LTspice's A devices. Each has five inputs, an inverted and a true output, and a common terminal.
// A terminal that lies on the common one is unused.
#pragma once

#include "mna/elements/block_parameters.hpp"

namespace hiss::mna {

struct SpecialSite {
  static constexpr int input_count = 5, inverted_output = 5, true_output = 6, common = 7;

  [[nodiscard]] bool uses(int pin) const { return site.node(pin) != site.node(common); }
  [[nodiscard]] Pair to_common(int pin) const { return {site.node(pin), site.node(common)}; }

  const Site& site;
  const netlist::SpecialFunction& function;
  BlockParameters card{site};
};

void add_ota(SpecialSite& at);

}  // namespace hiss::mna
