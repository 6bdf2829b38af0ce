// A current may be read where there is no branch. As in ngspice, a source of 0 V is then put in
// series with the terminal, which is an element's first unless another is named.
#include <algorithm>

#include "netlist/elaboration/context.hpp"

namespace hiss::netlist {
namespace {

using AmmeterNames = std::unordered_map<std::string, std::string>;

/// Returns the node behind it.
NodeId add_ammeter(const Signal& current, NodeId outer, Position position, Netlist& netlist) {
  const auto inner = static_cast<NodeId>(netlist.node_names.size());
  netlist.node_names.push_back(ammeter_name(current));
  netlist.elements.push_back({.name = ammeter_name(current),
                              .letter = 'v',
                              .nodes = {outer, inner},
                              .kind = IndependentSource{.dc = 0},
                              .position = position});
  return inner;
}

void add_pin_ammeter(const Signal& current, Netlist& netlist) {
  const auto [path, pin] = split_current(current.element);
  const auto instance = std::ranges::find(netlist.instances, path, &SubcircuitInstance::name);
  if (instance == netlist.instances.end()) return;
  const NodeId outer = instance->pins[instance->definition->pin_numbers.at(pin.substr(1))];
  const NodeId inner = add_ammeter(current, outer, instance->definition->name, netlist);
  const std::string prefix = instance->name + '.';
  for (Element& element : netlist.elements) {
    if (element.name.starts_with(prefix)) std::ranges::replace(element.nodes, outer, inner);
  }
  for (SubcircuitInstance& below : netlist.instances) {
    if (below.name.starts_with(prefix)) std::ranges::replace(below.pins, outer, inner);
  }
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

bool has_branch(const Element& element) {
  if (const auto* source = std::get_if<BehaviouralSource>(&element.kind))
    return source->output == Output::voltage;
  return std::string_view("vlehr").find(element.letter) != std::string_view::npos;
}

// No deck can write a name with a blank in it.
std::string ammeter_name(const Signal& current) { return current.element + " ammeter"; }

void add_ammeters(std::span<const Signal> currents, Netlist& netlist) {
  std::unordered_map<std::string, std::size_t> numbers;
  for (std::size_t k = 0; k < netlist.elements.size(); ++k)
    numbers.emplace(netlist.elements[k].name, k);
  for (const Signal& current : currents) {
    const auto [owner, terminal] = split_current(current.element);
    if (!current.is_current() || !numbers.emplace(ammeter_name(current), 0).second) continue;
    if (terminal.starts_with(':')) add_pin_ammeter(current, netlist);
    const auto number = numbers.find(std::string(owner));
    if (terminal.starts_with(':') || number == numbers.end()) continue;
    const Element& element = netlist.elements[number->second];
    const std::optional<std::size_t> place = place_of_terminal(element, terminal);
    if (!place || (terminal.empty() && has_branch(element))) continue;
    const NodeId inner = add_ammeter(current, element.nodes[*place], element.position, netlist);
    netlist.elements[number->second].nodes[*place] = inner;
  }
}

void insert_ammeters(std::span<const Signal> currents, Netlist& netlist) {
  if (currents.empty()) return;
  const std::size_t first = netlist.elements.size();
  add_ammeters(currents, netlist);
  AmmeterNames ammeters;
  for (const Element& ammeter : std::span(netlist.elements).subspan(first))
    ammeters[ammeter.name.substr(0, ammeter.name.rfind(' '))] = ammeter.name;
  if (ammeters.empty()) return;
  for (Element& element : netlist.elements) {
    if (auto* source = std::get_if<ControlledSource>(&element.kind)) {
      redirect(source->control, ammeters);
    } else if (auto* behavioural = std::get_if<BehaviouralSource>(&element.kind)) {
      redirect(behavioural->law, ammeters);
    } else if (auto* passive = std::get_if<Passive>(&element.kind); passive && passive->law) {
      redirect(passive->law, ammeters);
    } else if (auto* device = std::get_if<Device>(&element.kind); device && device->control) {
      redirect(*device->control, ammeters);
    } else if (auto* block = std::get_if<CodeModel>(&element.kind)) {
      for (CodeModel::Pin& pin : block->pins) redirect(pin.sensed, ammeters);
    }
  }
}

}  // namespace hiss::netlist
