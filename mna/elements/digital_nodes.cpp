#include "mna/elements/digital_nodes.hpp"

#include <algorithm>

#include "mna/elements/elements.hpp"

namespace hiss::mna {
namespace {

bool is_digital_pin(std::string_view type, const netlist::CodeModel& block, std::size_t number) {
  const netlist::CodeModel::Pin& first = block.pins.front();
  const bool is_of_first_port = first.list != 0 ? block.pins[number].list == first.list
                                                : number < (first.is_differential ? 2 : 1);
  if (type == "adc_bridge" || type == "d_osc") return !is_of_first_port;
  if (type == "dac_bridge") return is_of_first_port;
  return type.starts_with("d_") && type != "d_dt";
}

std::vector<netlist::Signal> controls_of(const netlist::Element& element) {
  if (const auto* source = std::get_if<netlist::ControlledSource>(&element.kind))
    return {source->control};
  if (const auto* source = std::get_if<netlist::BehaviouralSource>(&element.kind))
    return netlist::signals_of(source->law);
  return {};
}

}  // namespace

void mark_digital_nodes(Equations& equations) {
  const netlist::Netlist& netlist = *equations.netlist;
  std::vector<int> digital;
  std::vector<bool> is_analog(netlist.node_names.size(), false);
  is_analog[netlist::ground] = true;
  for (const netlist::Element& element : netlist.elements) {
    const auto* const block = std::get_if<netlist::CodeModel>(&element.kind);
    for (std::size_t k = 0; block != nullptr && k < block->pins.size(); ++k) {
      if (block->pins[k].place == netlist::CodeModel::Pin::open) continue;
      const int node = element.nodes[block->pins[k].place];
      if (is_digital_pin(element.model->type, *block, k)) {
        digital.push_back(node);
      } else {
        is_analog[node] = true;
      }
    }
  }
  if (digital.empty()) return;
  for (const netlist::Element& element : netlist.elements) {
    if (std::holds_alternative<netlist::CodeModel>(element.kind)) continue;
    for (const int node : element.nodes) is_analog[node] = true;
    for (const netlist::Signal& control : controls_of(element))
      is_analog[control.positive] = is_analog[control.negative] = true;
  }
  for (const int node : digital) {
    if (!is_analog[node]) equations.unknowns[node].kind = Unknown::Kind::logic;
  }
}

namespace logic {
namespace {

bool is_digital(const Site& site, int node) {
  return site.equations().unknowns[node].kind == Unknown::Kind::logic;
}

}  // namespace

Bit delayed(const Site& site, const Bit& bit, const Times& times) {
  site.construction().diagnostics.note(
      {},
      "a digital delay carries one edge at a time: a pulse shorter than half of it is lost, and "
      "any other lasts at least as long as it");
  const Term is_one = is_set(add_delay(site, bit.is_one, times, ShortPulses::rounded));
  if (bit.may_be_one.tree == bit.is_one.tree) return {is_one, is_one};
  return {is_one, is_set(add_delay(site, bit.may_be_one, times, ShortPulses::rounded))};
}

Bit bit_of(const Term& voltage, double low, double high) {
  const Term may_be_one = low < voltage;
  return {high > low ? high <= voltage : may_be_one, may_be_one};
}

// Each truth has a ramp for its part of the swing. Together they keep to one slope.
Term voltage_of(const Site& site, const Bit& bit, const Levels& levels) {
  const Ramp lower(site, add_wire(site, bit.may_be_one));
  const Ramp upper(site, add_wire(site, bit.is_one));
  const double swing = levels.high - levels.low;
  const double lower_share =
      swing == 0 ? 0.5 : std::clamp((levels.unknown - levels.low) / swing, 0.01, 0.99);
  const auto drive = [&](const Ramp& ramp, const Ramp& other, double share) {
    const Term part = select(other.is_moving(), 1, share);
    ramp.drive(site, {levels.rise * part, levels.fall * part});
    return Term(leaf_of({ramp.place, 0}));
  };
  const Term first = drive(lower, upper, lower_share);
  return levels.low + (levels.unknown - levels.low) * first +
         (levels.high - levels.unknown) * drive(upper, lower, 1 - lower_share);
}

Bit read(const CodeSite& at, const Port& port) {
  const Site& site = at.site;
  const int node = port.nodes.plus;
  Bit bit{0, 0};
  if (node != 0 && is_digital(site, node)) {
    site.couple(Coupling::Kind::conductance, port.nodes, port.nodes, strength::undriven);
    bit = {has_reached(node, 0.95), has_reached(node, 0.05)};
  } else if (node != 0) {
    const double middle = site.options().logic_supply / 2;
    bit = delayed(site, bit_of(leaf_of(port.nodes), middle, middle), {1e-9, 1e-9});
  }
  return port.is_inverted ? inverse(bit) : bit;
}

void write(const CodeSite& at, const Port& port, const Bit& bit, const Term& strength) {
  const Site& site = at.site;
  if (port.is_open) return;
  const Bit given = port.is_inverted ? inverse(bit) : bit;
  if (is_digital(site, port.nodes.plus)) {
    const Term level = (given.is_one + given.may_be_one) / 2;
    return add_behaviour(site, {port.nodes, strength * (Term(leaf_of(port.nodes)) - level)});
  }
  if (strength.tree->operation != netlist::Operation::constant ||
      strength.tree->value != strength::strong)
    return site.error(
        "an output that can float needs a dac_bridge between it and the analog elements");
  const double supply = site.options().logic_supply;
  at.drive({.is_open = false, .nodes = port.nodes},
           voltage_of(site, given, {0, supply / 2, supply}));
}

}  // namespace logic
}  // namespace hiss::mna
