#include "mna/site.hpp"

#include <fmt/core.h>

namespace hiss::mna {

int Site::node(std::size_t pin) const {
  return pin < element().nodes.size() ? element().nodes[pin] : 0;
}

double Site::negligible_time() const {
  const auto [step, stop] = construction_.options.time_scale;
  return step > 0 ? 1e-3 * std::min(step, 1e-3 * stop) : 1e-12;
}

Temperature Site::temperature(double own, double offset, double nominal) const {
  const Temperature kelvin{given_or(own, options().temperature + offset) + noise::zero_celsius,
                           given_or(nominal, options().nominal_temperature) + noise::zero_celsius};
  if (kelvin.actual > 0 && kelvin.nominal > 0) return kelvin;
  error("the temperature must be above absolute zero");
  return {noise::zero_celsius, noise::zero_celsius};
}

const std::vector<double>& Site::model_values(std::span<const ParameterSpec> specs) const {
  // Without a model, the entry is the defaults of whichever table asks.
  const netlist::Model* model = element().model.get();
  std::vector<double>& values = construction_.model_values[model];
  if (model == nullptr) {
    values = read_parameters(specs, {}, construction_.diagnostics);
  } else if (values.empty()) {
    values = read_parameters(specs, model->parameters, construction_.diagnostics);
  }
  return values;
}

void Site::error(std::string_view text) const {
  construction_.diagnostics.error(element().position, fmt::format("{}: {}", element().name, text));
}

void Site::warning(std::string_view text) const {
  construction_.diagnostics.warning(element().position, std::string(text));
}

void Site::ignore_initial_condition(double value) const {
  const auto& transient = equations().netlist->transient;
  if (given(value) && transient && transient->use_initial_conditions) {
    warning("ic= of this element is ignored; set its nodes with .ic");
  }
}

int Site::add_unknown(std::string_view role, Unknown::Kind kind) const {
  const std::string name = fmt::format("{}#{}", element().name, role);
  const bool is_current = kind == Unknown::Kind::source_current;
  equations().unknowns.push_back({kind == Unknown::Kind::internal || kind == Unknown::Kind::logic
                                      ? name
                                      : fmt::format("{}({})", is_current ? 'i' : 'v', name),
                                  kind});
  return equations().size() - 1;
}

void Site::couple(Coupling::Kind kind, Pair row, Pair column, double value, double delay) const {
  if (!std::isfinite(value)) error("its value is not a finite number");
  if (row.plus == row.minus || column.plus == column.minus) return;
  equations().couplings.push_back({kind, number_, row, column, value, delay});
}

void Site::add_edge(Edge::Kind kind, Pair nodes, int current) const {
  equations().edges.push_back({kind, number_, nodes, current});
}

int Site::add_noise(NoiseSource source) const {
  source.element = number_;
  source.active = element().noisy && source.row.plus != source.row.minus;
  equations().noise.push_back(source);
  return static_cast<int>(equations().noise.size()) - 1;
}

void Site::add_resistor(Pair nodes, double conductance, double temperature) const {
  couple(Coupling::Kind::conductance, nodes, nodes, conductance);
  add_edge(Edge::Kind::resistive, nodes);
  if (temperature == 0) return;
  add_noise({.row = nodes, .density = noise::thermal_density(temperature, std::abs(conductance))});
}

void Site::add_capacitor(Pair nodes, double capacitance) const {
  if (capacitance == 0) return;
  couple(Coupling::Kind::charge, nodes, nodes, capacitance);
  add_edge(Edge::Kind::capacitive, nodes);
}

int Site::behind(int outer, double resistance, std::string_view role, double temperature) const {
  // Makers write 1e-20 for none, and such a conductance would swamp the rest of the node's row.
  if (std::abs(resistance) < 1e-10) return outer;
  const int inner = add_unknown(role);
  add_resistor({outer, inner}, 1 / resistance, temperature);
  return inner;
}

int Site::behind_inductance(int outer, double inductance) const {
  if (inductance == 0) return outer;
  const int inner = add_unknown("lser");
  const int current = add_unknown("lser", Unknown::Kind::source_current);
  add_branch({outer, inner}, current, Edge::Kind::inductive);
  couple(Coupling::Kind::charge, {0, current}, {current, 0}, inductance);
  return inner;
}

void Site::add_branch(Pair nodes, int current, Edge::Kind kind) const {
  couple(Coupling::Kind::incidence, nodes, {current, 0}, 1);
  couple(Coupling::Kind::incidence, {current, 0}, nodes, 1);
  add_edge(kind, nodes, current);
}

int Site::own_current() const {
  const auto found = equations().currents.find(element().name);
  return found == equations().currents.end() ? 0 : found->second;
}

}  // namespace hiss::mna
