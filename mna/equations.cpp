#include "mna/equations.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_set>

#include "mna/compiled/device.hpp"
#include "mna/compiled/library.hpp"
#include "mna/devices/device_types.hpp"
#include "mna/elements/elements.hpp"
#include "mna/topology.hpp"

namespace hiss::mna {
namespace {

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// The elements whose currents are probed or control something.
std::unordered_set<std::string> sensed_elements(const netlist::Netlist& netlist,
                                                const BuildOptions& options) {
  std::unordered_set<std::string> names;
  const auto sense = [&](const netlist::Signal& signal) {
    if (signal.is_current()) names.insert(signal.element);
  };
  const auto sense_all = [&](const netlist::Expression& law) {
    if (!law) return;
    for (const netlist::Signal& signal : netlist::signals_of(law)) sense(signal);
  };
  for (const netlist::Signal& signal : options.observed) sense(signal);
  for (const netlist::Element& element : netlist.elements) {
    std::visit(Overloaded{[&](const netlist::Passive& kind) { sense_all(kind.law); },
                          [&](const netlist::BehaviouralSource& kind) { sense_all(kind.law); },
                          [&](const netlist::ControlledSource& kind) { sense(kind.control); },
                          [&](const netlist::Device& kind) {
                            sense(kind.control.value_or(netlist::Signal{}));
                          },
                          [&](const netlist::CodeModel& kind) {
                            for (const netlist::CodeModel::Pin& pin : kind.pins) sense(pin.sensed);
                          },
                          [](const auto&) {}},
               element.kind);
  }
  return names;
}

bool gives_voltage(const netlist::Element& element) {
  return std::visit(
      [](const auto& kind) {
        if constexpr (requires { kind.output; }) return kind.output == netlist::Output::voltage;
        return false;
      },
      element.kind);
}

/// Nodes and branch currents come first, since an element may name the current of a later one.
void add_named_unknowns(Equations& equations, const BuildOptions& options) {
  const netlist::Netlist& netlist = *equations.netlist;
  for (const std::string& node : netlist.node_names)
    equations.unknowns.push_back({"v(" + node + ")"});
  std::unordered_set<std::string> sensed = sensed_elements(netlist, options);
  const auto add_current = [&](const std::string& name, Unknown::Kind kind) {
    equations.currents[name] = equations.size();
    equations.unknowns.push_back({"i(" + name + ")", kind});
  };
  for (const netlist::Element& element : netlist.elements) {
    const bool is_sensed = !sensed.empty() && has_branch(element) && sensed.erase(element.name) > 0;
    if (element.letter == 'l') {
      add_current(element.name, Unknown::Kind::inductor_current);
    } else if (is_sensed || gives_voltage(element)) {
      add_current(element.name, Unknown::Kind::source_current);
    }
  }
  for (const std::string& name : sensed) {
    const auto ammeter = equations.currents.find(netlist::ammeter_name({.element = name}));
    if (ammeter != equations.currents.end()) {
      equations.currents.emplace(name, int{ammeter->second});
    } else {
      // It was left out for an error that is reported already; the rest of the deck is still
      // checked.
      add_current(name, Unknown::Kind::source_current);
    }
  }
}

/// The netlist itself, unless an observed current has no branch yet.
std::shared_ptr<const netlist::Netlist> with_ammeters(
    std::shared_ptr<const netlist::Netlist> netlist, const BuildOptions& options) {
  const auto lacks_branch = [&](const netlist::Signal& signal) {
    if (!signal.is_current()) return false;
    const auto element =
        std::ranges::find(netlist->elements, signal.element, &netlist::Element::name);
    return element == netlist->elements.end() || !has_branch(*element);
  };
  if (std::ranges::none_of(options.observed, lacks_branch)) return netlist;
  auto metered = std::make_shared<netlist::Netlist>(*netlist);
  netlist::add_ammeters(options.observed, *metered);
  return metered;
}

/// .options cshunt
void add_shunt_capacitors(Construction& construction, double capacitance) {
  const Equations& equations = construction.equations;
  const netlist::Netlist& netlist = *equations.netlist;
  std::vector<bool> has_one(netlist.node_names.size(), false);
  for (int number = 0; number < std::ssize(netlist.elements); ++number) {
    for (const int node : netlist.elements[number].nodes) {
      const bool is_hidden = netlist.node_names[node].find(' ') != std::string::npos;
      if (node == 0 || is_hidden || has_one[node] ||
          equations.unknowns[node].kind != Unknown::Kind::voltage)
        continue;
      has_one[node] = true;
      Site(construction, number).add_capacitor({node, 0}, capacitance);
    }
  }
}

void add_element(const Site& site) {
  std::visit(
      Overloaded{[&](const netlist::Passive& kind) { add_passive(site, kind); },
                 [&](const netlist::MutualInductance&) {},
                 [&](const netlist::Device&) {
                   if (site.element().letter == 't') return add_transmission_line(site);
                   if (!add_compiled_device(site)) add_device(site);
                 },
                 [&](const netlist::CodeModel& kind) { add_code_model(site, kind); },
                 [&](const netlist::SpecialFunction& kind) { add_special_function(site, kind); },
                 [&](const auto& source) { add_source(site, source); }},
      site.element().kind);
}

}  // namespace

Equations build_equations(std::shared_ptr<const netlist::Netlist> netlist,
                          const BuildOptions& options, netlist::Diagnostics& diagnostics) {
  Equations equations{.netlist = with_ammeters(std::move(netlist), options)};
  const netlist::Netlist& deck = *equations.netlist;
  add_named_unknowns(equations, options);
  mark_digital_nodes(equations);
  check_modules(deck.deck, diagnostics);

  Construction construction{equations, options, diagnostics};
  const int count = static_cast<int>(deck.elements.size());
  for (int number = 0; number < count; ++number) {
    if (std::holds_alternative<netlist::SpecialFunction>(deck.elements[number].kind))
      construction.ltspice_scopes.insert(Site(construction, number).scope());
  }
  for (int number = 0; number < count; ++number) add_element(Site(construction, number));
  for (int number = 0; number < count; ++number) {
    if (const auto* mutual = std::get_if<netlist::MutualInductance>(&deck.elements[number].kind)) {
      add_mutual_inductance(Site(construction, number), *mutual);
    }
  }
  if (deck.options.cshunt) add_shunt_capacitors(construction, *deck.options.cshunt);

  for (const auto& [node, value] : deck.initial_conditions)
    equations.pinned.push_back({node, value});
  for (const auto& [node, value] : deck.nodesets) equations.guesses.push_back({node, value});
  if (count == 0 && !diagnostics.failed()) diagnostics.error({}, "the deck has no elements");
  if (!diagnostics.failed()) make_solvable(equations, diagnostics);
  return equations;
}

bool same_structure(const Equations& first, const Equations& second) {
  const auto alike = [](const auto& a, const auto& b, auto key) {
    return std::ranges::equal(a, b, {}, key, key);
  };
  return first.size() == second.size() &&
         alike(first.couplings, second.couplings,
               [](const Coupling& t) { return std::tie(t.kind, t.row, t.column); }) &&
         alike(first.edges, second.edges,
               [](const Edge& t) { return std::tie(t.kind, t.nodes); }) &&
         alike(first.drives, second.drives,
               [](const Drive& t) { return std::tie(t.row, t.held); }) &&
         alike(first.noise, second.noise,
               [](const NoiseSource& t) { return std::tie(t.row, t.process, t.active); }) &&
         alike(first.devices, second.devices,
               [](const DeviceInstance& t) { return std::tie(t.type, t.terminals, t.kernel); }) &&
         alike(first.behaviours, second.behaviours, [](const Behaviour& t) {
           return std::tie(t.row, t.controls, t.program.instructions, t.program.results);
         });
}

}  // namespace hiss::mna
