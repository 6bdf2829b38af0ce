#include "analysis/constraint/shared_noise.hpp"

#include <algorithm>

#include "netlist/algebra.hpp"

namespace hiss::analysis::constraint {
namespace {

/// Ends the name of a copy, before the name of the element whose noise it has.
constexpr std::string_view copy_mark = "#noise#";

/// Null unless it is a plain B source with that output.
netlist::Expression* law_in(netlist::Element& element, netlist::Output output) {
  auto* source = std::get_if<netlist::BehaviouralSource>(&element.kind);
  return source != nullptr && source->output == output && element.parameters.empty() ? &source->law
                                                                                     : nullptr;
}

bool holds_noise_node(netlist::Element& element) {
  const netlist::Expression* law = law_in(element, netlist::Output::voltage);
  return law != nullptr && (*law)->operation == netlist::Operation::white_noise &&
         netlist::signals_of(*law).empty() && element.multiplicity == 1 &&
         element.nodes[1] == netlist::ground;
}

/// The factor on the signal; null unless the law is linear in it, and has no state.
netlist::Expression factor_on(const netlist::Signal& signal, const netlist::Expression& law) {
  bool has_state = false;
  const netlist::Expression drift = netlist::transform(law, [&](const netlist::Expression& node) {
    has_state |= netlist::has_state(node->operation) && !is_noise(node->operation);
    return is_noise(node->operation) ? netlist::constant(0) : node;
  });
  netlist::Expression factor =
      has_state ? nullptr : netlist::differentiate(drift, netlist::signal_leaf(signal));
  return factor && std::ranges::count(netlist::signals_of(factor), signal) == 0 ? factor : nullptr;
}

}  // namespace

void share_noise(netlist::Netlist& netlist) {
  using netlist::algebra::Term;
  std::vector<netlist::Element> holders;
  std::erase_if(netlist.elements, [&](netlist::Element& element) {
    if (holds_noise_node(element)) holders.push_back(element);
    return holds_noise_node(element);
  });
  const std::size_t readers = netlist.elements.size();
  for (const netlist::Element& holder : holders) {
    const netlist::Signal signal{holder.nodes[0]};
    netlist.elements.push_back(holder);
    for (std::size_t k = 0; k < readers; ++k) {
      netlist::Expression* law = law_in(netlist.elements[k], netlist::Output::current);
      const netlist::Expression factor = law != nullptr ? factor_on(signal, *law) : nullptr;
      if (!factor) continue;
      *law = netlist::transform(*law, [&](const netlist::Expression& node) {
        return node->operation == netlist::Operation::signal && node->signal == signal
                   ? netlist::constant(0)
                   : node;
      });
      netlist::Element copy = netlist.elements[k];
      copy.name.append(copy_mark).append(holder.name);
      copy.kind = netlist::BehaviouralSource{
          netlist::Output::current, std::exchange(copy.multiplicity, 1) * Term(factor) *
                                        std::get<netlist::BehaviouralSource>(holder.kind).law};
      copy.noisy = true;
      netlist.elements.push_back(std::move(copy));
    }
  }
}

void link_shared_noise(mna::Equations& equations) {
  for (std::size_t k = 1; k < equations.noise.size(); ++k) {
    mna::NoiseSource& source = equations.noise[k];
    if (equations.element(source.element).name.find(copy_mark) == std::string::npos) continue;
    source.lead = equations.noise[k - 1].lead + 1;
    source.active = equations.noise[k - 1].active;
  }
}

}  // namespace hiss::analysis::constraint
