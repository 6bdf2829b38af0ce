// Takes any bytes as the law of a behavioural source: reads, evaluates and differentiates it.
#include <algorithm>

#include "fuzz/target.hpp"
#include "netlist/netlist.hpp"
#include "netlist/reading/source.hpp"

namespace hiss::fuzz {
namespace {

constexpr std::string_view surroundings =
    "title\n.param gain=2 rate={gain*1k}\n.func twice(x) {2*x}\nv1 in 0 1\nr1 in out 1k\n"
    "b1 out 0 v=";

bool has_states(const netlist::Expression& law) {
  bool found = false;
  netlist::transform(law, [&](const netlist::Expression& node) {
    found = found || netlist::has_state(node->operation);
    return node;
  });
  return found;
}

void exercise(const netlist::Expression& law) {
  if (!law || has_states(law)) return;
  const auto leaf_value = [](const netlist::ExpressionNode& /*leaf*/) { return 0.5; };
  netlist::evaluate(law, leaf_value);
  for (const netlist::Signal& signal : netlist::signals_of(law)) {
    if (const auto slope = netlist::differentiate(law, netlist::signal_leaf(signal)))
      netlist::evaluate(slope, leaf_value);
  }
}

}  // namespace

void try_input(std::string_view bytes) {
  const std::string text = std::string(surroundings).append(bytes).append("\n");
  // A further line could include a file.
  if (std::ranges::count(netlist::decode(text), '\n') > std::ranges::count(surroundings, '\n') + 1)
    return;

  netlist::Diagnostics diagnostics;
  const netlist::Netlist flat =
      netlist::elaborate(netlist::parse_deck(text, "deck.cir", diagnostics), {}, diagnostics);
  for (const netlist::Element& element : flat.elements) {
    if (const auto* source = std::get_if<netlist::BehaviouralSource>(&element.kind))
      exercise(source->law);
  }
  netlist::parse_signal(bytes, flat, diagnostics);
  require_harmless(diagnostics);
}

}  // namespace hiss::fuzz
