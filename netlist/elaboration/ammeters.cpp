// An expression may read the current of an element that has no branch of its own. As in ngspice, a
// source of 0 V is then put in series with the element's first terminal.
#include "netlist/elaboration/context.hpp"

namespace hiss::netlist {
namespace {

using AmmeterNames = std::unordered_map<std::string, std::string>;

Element ammeter_for(Element& element, Netlist& netlist) {
  // No deck can write a name with a blank in it.
  Element ammeter{.name = element.name + " ammeter",
                  .letter = 'v',
                  .nodes = {element.nodes.front(), static_cast<NodeId>(netlist.node_names.size())},
                  .kind = IndependentSource{.dc = 0},
                  .position = element.position};
  netlist.node_names.push_back(ammeter.name);
  element.nodes.front() = ammeter.nodes.back();
  return ammeter;
}

void redirect(Signal& signal, const AmmeterNames& ammeters) {
  const auto found = ammeters.find(signal.element);
  if (found != ammeters.end()) signal.element = found->second;
}

void redirect(Expression& law, const AmmeterNames& ammeters) {
  law = transform(law, [&](const Expression& node) {
    if (!node->signal.is_current()) return node;
    Signal signal = node->signal;
    redirect(signal, ammeters);
    return signal_leaf(std::move(signal));
  });
}

}  // namespace

void insert_ammeters(const std::set<std::size_t>& measured, Netlist& netlist) {
  if (measured.empty()) return;
  AmmeterNames ammeters;
  for (const std::size_t index : measured) {
    netlist.elements.push_back(ammeter_for(netlist.elements[index], netlist));
    ammeters[netlist.elements[index].name] = netlist.elements.back().name;
  }
  for (Element& element : netlist.elements) {
    if (auto* source = std::get_if<ControlledSource>(&element.kind)) {
      redirect(source->control, ammeters);
    } else if (auto* behavioural = std::get_if<BehaviouralSource>(&element.kind)) {
      redirect(behavioural->law, ammeters);
    } else if (auto* passive = std::get_if<Passive>(&element.kind); passive && passive->law) {
      redirect(passive->law, ammeters);
    } else if (auto* device = std::get_if<Device>(&element.kind); device && device->control) {
      redirect(*device->control, ammeters);
    }
  }
}

}  // namespace hiss::netlist
