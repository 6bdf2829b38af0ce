#include "mna/elements/code_model.hpp"

#include <algorithm>
#include <functional>

#include <fmt/core.h>

#include "mna/devices/device_types.hpp"
#include "mna/elements/elements.hpp"

namespace hiss::mna {
namespace {

using netlist::algebra::Term;

Term sum_of(std::span<const Term> terms) {
  if (terms.size() == 1) return terms.front();
  return sum_of(terms.first(terms.size() / 2)) + sum_of(terms.subspan(terms.size() / 2));
}

}  // namespace

Port CodeSite::port(Port::Type usual) {
  const auto take_node = [&] {
    lacks_pins_ = lacks_pins_ || pins_.empty();
    if (pins_.empty()) return 0;
    const int place = pins_.front().place;
    pins_ = pins_.subspan(1);
    return place == netlist::CodeModel::Pin::open ? 0 : site.node(place);
  };
  const netlist::CodeModel::Pin first = pins_.empty() ? netlist::CodeModel::Pin{} : pins_.front();
  const bool is_stated = first.type != Port::Type::unstated;
  Port taken{is_stated ? first.type : usual,
             first.place == netlist::CodeModel::Pin::open && !first.sensed.is_current(),
             first.is_inverted,
             {take_node()},
             first.sensed};
  if (!taken.is_open && (is_stated ? first.is_differential : usual == Port::Type::conductance))
    taken.nodes.minus = take_node();
  if ((taken.type == Port::Type::digital) != (usual == Port::Type::digital))
    site.error("a port cannot be changed between analog and digital");
  return taken;
}

std::vector<Port> CodeSite::ports(Port::Type usual) {
  const int list = pins_.empty() ? 0 : pins_.front().list;
  std::vector<Port> taken{port(usual)};
  while (list != 0 && !pins_.empty() && pins_.front().list == list) taken.push_back(port(usual));
  return taken;
}

Term CodeSite::reading(const Port& port) const {
  if (port.is_open) return 0;
  if (port.type == Port::Type::source_current) return netlist::signal_leaf(port.sensed);
  if (port.type != Port::Type::current) return leaf_of(port.nodes);
  const int current = site.add_unknown("in", Unknown::Kind::source_current);
  site.add_branch(port.nodes, current, Edge::Kind::voltage_source);
  return leaf_of({current, 0});
}

Pair CodeSite::outlet(const Port& port) const {
  if (port.is_open) return {};
  if (port.type == Port::Type::source_current) site.error("an output cannot be a source's current");
  if (port.type != Port::Type::voltage) {
    site.add_edge(
        port.type == Port::Type::current ? Edge::Kind::current_source : Edge::Kind::resistive,
        port.nodes);
    return port.nodes;
  }
  const int current = site.add_unknown("out", Unknown::Kind::source_current);
  site.add_branch(port.nodes, current, Edge::Kind::voltage_source);
  return {0, current};
}

void CodeSite::drive(const Port& port, const Term& value) const {
  if (!port.is_open)
    add_behaviour(site, {outlet(port),
                         port.type == Port::Type::voltage ? value : site.multiplicity() * value});
}

Term CodeSite::curve(const Term& input, std::string_view xs, std::string_view ys, double reach,
                     bool is_share) {
  const std::vector<double> x = card.list(xs);
  const std::vector<double> y = card.list(ys);
  if (x.size() < 2 || x.size() != y.size() ||
      std::ranges::adjacent_find(x, std::greater_equal()) != x.end()) {
    site.error(fmt::format(
        "{} and {} need equally many numbers, two at least, and the first must rise", xs, ys));
    return 0;
  }
  const auto slope = [&](std::size_t k) { return (y[k + 1] - y[k]) / (x[k + 1] - x[k]); };
  std::vector<Term> terms{y[0] + slope(0) * (input - x[0])};
  for (std::size_t k = 1; k + 1 < x.size(); ++k) {
    const double width = is_share ? reach * std::min(x[k] - x[k - 1], x[k + 1] - x[k]) : reach;
    terms.push_back((slope(k) - slope(k - 1)) * rounded_max(input - x[k], 0, width));
  }
  return sum_of(terms);
}

Term CodeSite::cycles(double usual_frequency, double start) {
  const Term control = input();
  const bool has_curve = card.list("cntl_array").size() > 1;
  const std::vector<double> frequencies = card.list("freq_array");
  const Term frequency =
      has_curve ? call(netlist::Operation::max, curve(control, "cntl_array", "freq_array"), 0)
      : frequencies.empty() ? usual_frequency
                            : frequencies.front();
  return add_integral(site, frequency, start);
}

void CodeSite::finish() {
  if (lacks_pins_ || !pins_.empty())
    site.error(fmt::format("it has too {} nodes for a block of type {}",
                           lacks_pins_ ? "few" : "many", site.element().model->type));
  card.pass_over({"family", "noiseless"});
  card.warn_of_the_rest();
}

void add_code_model(const Site& site, const netlist::CodeModel& block) {
  const netlist::Model& model = *site.element().model;
  if (model.type == "sidiode") {
    if (site.element().nodes.size() != 2) return site.error("a sidiode takes 2 nodes");
    return add_device(site);
  }
  CodeSite at(site, block);
  if (add_analog_block(at, model.type) || add_digital_block(at, model.type)) return at.finish();
  site.construction().diagnostics.error(
      model.position,
      fmt::format("model {}: hiss does not have the code model {}", model.name, model.type));
}

}  // namespace hiss::mna
