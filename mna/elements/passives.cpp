// R, C, L and K.
#include <algorithm>

#include <fmt/core.h>

#include "mna/elements/behaviour.hpp"
#include "mna/elements/elements.hpp"
#include "mna/elements/passive_parameters.hpp"
#include "netlist/algebra.hpp"

namespace hiss::mna {
namespace {

using netlist::Operation;
using netlist::algebra::Term;

/// An element's cards, and what all three kinds derive from them.
struct Part {
  PassiveModel model;
  PassiveInstance instance;
  Temperature temperature;
  double factor = 1;  ///< on the value, from scale= and the temperature
  double width = 0, length = 0;
};

template <class Kind>
Part read_part(const Site& site) {
  const PassiveModel model = site.model_card<Kind>();
  const PassiveInstance instance = site.instance_card<Kind>();
  Temperature temperature = site.temperature(unset, instance.dtemp + model.dtemp, model.tnom);
  // Macromodels silence their resistors by putting them at absolute zero.
  if (const double own = given_or(instance.temp, model.temp); given(own)) {
    if (instance.temp < -274) site.error("the temperature must not be below absolute zero");
    temperature.actual = std::max(own + noise::zero_celsius, 0.0);
  }
  const double tce = instance.tce != 0 ? instance.tce : model.tce;
  const double drift = tce != 0 ? std::pow(1.01, tce * temperature.rise())
                                : temperature.factor(given_or(instance.tc1, model.tc1),
                                                     given_or(instance.tc2, model.tc2));
  const double scale = site.options().scale;
  return {model,
          instance,
          temperature,
          instance.scale * drift,
          given_or(instance.width * scale, model.width),
          given_or(instance.length * scale, model.length)};
}

/// The instance's value, else the one that the model gives. PSpice, whose model types are RES, CAP
/// and IND, multiplies the instance's value by the model's.
double value_of(const Site& site, const netlist::Passive& passive, const Part& part,
                double from_model) {
  const auto& model = site.element().model;
  const bool multiplies = model && model->type.size() > 1;
  const double value = passive.value
                           ? *passive.value * (multiplies ? given_or(part.model.value, 1) : 1)
                           : from_model;
  if (!given(value)) site.error("it has no value, and its model gives none");
  return given_or(value, 1) * part.factor;
}

/// The charge or flux of an element that an expression gives, as a term in `row`.
void add_storage_law(const Site& site, const netlist::Passive& passive, Pair row, Pair state,
                     double factor) {
  const Term law = factor * Term(passive.law);
  if (passive.law_is_charge) return add_behaviour(site, {row, law, true});
  add_behaviour(site, {row, law * call(Operation::derivative, Term(leaf_of(state)))});
}

void add_resistor_flicker(const Site& site, const Part& part, Pair nodes, const Term& conductance) {
  const PassiveModel& model = part.model;
  const bool has_size = given(part.instance.width) || given(part.instance.length);
  const double area = has_size ? std::pow(part.length - 2 * model.shorten, model.lf) *
                                     std::pow(part.width - 2 * model.narrow, model.wf)
                               : 1;
  const Term current = conductance * Term(leaf_of(nodes));  // of one of the m resistors
  const Term density = site.multiplicity() * model.kf / area *
                       call(Operation::power, call(Operation::abs, current), model.af);
  add_behaviour(site, {nodes, call(Operation::sign, current) *
                                  call(Operation::flicker_noise, density, model.ef)});
}

void add_resistor(const Site& site, const netlist::Passive& passive) {
  const Part part = read_part<Resistor>(site);
  Pair nodes = site.nodes();
  if (const int current = site.own_current(); current != 0) {
    const int inner = site.add_unknown("sense");
    site.add_branch({nodes.plus, inner}, current, Edge::Kind::voltage_source);
    nodes.plus = inner;
  }

  if (passive.law) {
    const Term conductance = site.multiplicity() / part.factor / Term(passive.law);
    const Term one_sided = 2 * noise::thermal_density(part.temperature.actual, 1.0) * conductance;
    const Term current = conductance * leaf_of(nodes) + call(Operation::white_noise, one_sided);
    site.add_edge(Edge::Kind::resistive, nodes);
    add_behaviour(site, {nodes, current, false, noise::Kind::thermal});
    if (part.model.kf != 0)
      add_resistor_flicker(site, part, nodes, 1 / part.factor / Term(passive.law));
    return;
  }

  const double squares =
      (part.length - 2 * part.model.shorten) / (part.width - 2 * part.model.narrow);
  double resistance =
      value_of(site, passive, part, given_or(part.model.per_area * squares, part.model.value));
  if (resistance == 0) {
    site.warning("a resistance of 0 is taken as 1 mOhm, as in ngspice");
    resistance = 1e-3;
  }
  site.add_resistor(nodes, site.multiplicity() / resistance, part.temperature.actual);
  if (part.model.kf != 0) add_resistor_flicker(site, part, nodes, 1 / resistance);
}

/// Adds rpar, cpar and rser, and returns the nodes of the element within them.
Pair inside_parasitics(const Site& site, const Part& part) {
  const double count = site.multiplicity();
  const double temperature = part.temperature.actual;
  if (part.instance.rpar != 0)
    site.add_resistor(site.nodes(), count / part.instance.rpar, temperature);
  site.add_capacitor(site.nodes(), count * part.instance.cpar);
  return {site.behind(site.node(0), part.instance.rser / count, "rser", temperature), site.node(1)};
}

void add_capacitor(const Site& site, const netlist::Passive& passive) {
  const Part part = read_part<Capacitor>(site);
  Pair nodes = inside_parasitics(site, part);
  const int outer = nodes.plus;
  nodes.plus = site.behind_inductance(outer, part.instance.lser / site.multiplicity());
  if (part.instance.rlshunt != 0)
    site.add_resistor({outer, nodes.plus}, site.multiplicity() / part.instance.rlshunt,
                      part.temperature.actual);

  if (passive.law) {
    site.ignore_initial_condition(part.instance.ic);
    site.add_edge(Edge::Kind::capacitive, nodes);
    return add_storage_law(site, passive, nodes, nodes, site.multiplicity() * part.factor);
  }

  const PassiveModel& model = part.model;
  const double width = part.width - (model.narrow != 0 ? model.narrow : 2 * model.etch);
  const double length = part.length - (model.shorten != 0 ? model.shorten : 2 * model.etch);
  const double per_area =
      given_or(model.per_area, model.permittivity * vacuum_permittivity / model.thickness);
  const double from_geometry = per_area * width * length + 2 * model.per_edge * (width + length);
  const double capacitance =
      site.multiplicity() * value_of(site, passive, part, given_or(model.value, from_geometry));
  site.add_capacitor(nodes, capacitance);
  if (given(part.instance.ic)) {
    site.equations().uic_charges.push_back({nodes, capacitance, part.instance.ic});
  }
}

void add_inductor(const Site& site, const netlist::Passive& passive) {
  const Part part = read_part<Inductor>(site);
  const int current = site.own_current();
  site.add_branch(inside_parasitics(site, part), current, Edge::Kind::inductive);
  if (given(part.instance.ic)) site.equations().uic_values.push_back({current, part.instance.ic});
  if (passive.law) {
    return add_storage_law(site, passive, {0, current}, {current, 0},
                           part.factor / site.multiplicity());
  }
  const double inductance = value_of(site, passive, part, part.model.value) / site.multiplicity();
  site.couple(Coupling::Kind::charge, {0, current}, {current, 0}, inductance);
  site.construction().inductances[site.element().name] = inductance;
}

}  // namespace

void add_passive(const Site& site, const netlist::Passive& passive) {
  switch (site.element().letter) {
    case 'r': return add_resistor(site, passive);
    case 'c': return add_capacitor(site, passive);
    default: return add_inductor(site, passive);
  }
}

void add_mutual_inductance(const Site& site, const netlist::MutualInductance& mutual) {
  const auto& inductances = site.construction().inductances;
  for (const std::string& name : mutual.inductors) {
    if (!inductances.contains(name)) {
      return site.error(fmt::format("{} must have a constant inductance to be coupled", name));
    }
  }
  for (const std::string& first : mutual.inductors) {
    for (const std::string& second : mutual.inductors) {
      if (first == second) continue;
      const double product = std::abs(inductances.at(first) * inductances.at(second));
      site.couple(Coupling::Kind::charge, {0, site.equations().currents.at(first)},
                  {site.equations().currents.at(second), 0},
                  mutual.coefficient * std::sqrt(product));
    }
  }
}

std::vector<ParameterPage> passive_pages() {
  return {page_of<Resistor>(), page_of<Capacitor>(), page_of<Inductor>()};
}

}  // namespace hiss::mna
