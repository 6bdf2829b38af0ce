#include "analysis/constraint/feedback.hpp"

#include <algorithm>
#include <numbers>

#include <fmt/core.h>

#include "analysis/constraint/additions.hpp"
#include "analysis/constraint/shared_noise.hpp"
#include "mna/noise_selection.hpp"
#include "netlist/algebra.hpp"

namespace hiss::analysis::constraint {
namespace {

using netlist::Constraint;
using netlist::Netlist;
using netlist::NodeId;
using netlist::Operation;
using netlist::Output;
using netlist::algebra::Term;

auto& source_named(const std::string& name, auto& netlist) {
  return *std::ranges::find(netlist.elements, name, &netlist::Element::name);
}

Output output_of(const netlist::Element& source) {
  return std::get<netlist::IndependentSource>(source.kind).output;
}

/// Makes the node's voltage the unknown of `residual` = 0.
void add_equation(Netlist& netlist, NodeId node, const Term& residual, netlist::Position where) {
  // A source that reads its own node counts as a path to ground, so gmin is not added there.
  add_law(netlist, netlist.node_names[node] + "#law", node, Output::current,
          residual + 0 * Term(voltage_at(node)), where);
}

void add_output(Netlist& netlist, const Signal& signal) {
  if (netlist.outputs.empty()) {
    for (const NodeId node : netlist.top_level_nodes) netlist.outputs.push_back({node});
  }
  netlist.outputs.push_back(signal);
}

/// Lets the source follow the control's node, whose first guess is the source's own value. A
/// current is shown as one, in an ammeter of its own.
void hand_over(Netlist& netlist, const Constraint& card, const std::string& source_name,
               NodeId control) {
  netlist::Element& source = source_named(source_name, netlist);
  const Output output = output_of(source);
  if (const auto guess = std::get<netlist::IndependentSource>(source.kind).dc)
    netlist.nodesets.push_back({control, *guess});
  source.kind = netlist::ControlledSource{output, {control}, 1};
  if (output == Output::voltage) return add_output(netlist, {control});

  const std::string name = source_name + "#control";
  const NodeId meter = add_node(netlist, name + "#meter");
  add_law(netlist, name + "#meter", meter, Output::current, -Term(voltage_at(control)),
          card.position);
  add_law(netlist, name, meter, Output::voltage, netlist::constant(0), card.position);
  add_output(netlist, {.element = name});
}

void add_observations(Netlist& netlist, const Constraint& card, bool is_noisy) {
  using Kind = netlist::Measure::Kind;
  const std::string name = card.source + "#constraint";
  const NodeId node = add_node(netlist, name);
  add_law(netlist, name, node, Output::voltage, card.expression, card.position);
  add_output(netlist, {node});

  const Term worst = netlist::variable(static_cast<int>(netlist.measures.size()));
  netlist.measures.push_back({.name = card.source + "#worst",
                              .kind = Kind::max,
                              .value = call(Operation::abs, Term(voltage_at(node))),
                              .position = card.position});
  if (!card.epsilon || !is_noisy) return;
  netlist.measures.push_back({.name = broken_measure(card),
                              .kind = Kind::param,
                              .value = *card.epsilon < worst,
                              .is_condition = true,
                              .position = card.position});
}

/// h, the drift of g.
Term drift_of(const Motion& motion, const Netlist& netlist, const Setting& setting) {
  const Term time = netlist::time_leaf();
  Term moving = motion.through_time ? Term(motion.through_time) : 0;
  if (motion.ito) {
    moving = moving + (setting.noise_start <= time) * (setting.noise_scale * setting.noise_scale) *
                          motion.ito;
  }
  // At an operating point the states rest. Only if all else rests too does it lie on g = 0.
  const bool starts_at_rest =
      !netlist.transient->use_initial_conditions && netlist.initial_conditions.empty();
  return motion.through_states + (starts_at_rest ? (0 < time) * moving : moving);
}

/// What the gain multiplies.
Term error_of(Netlist& netlist, const Constraint& card, const Feedback& feedback) {
  if (!feedback.is_bounded) return card.expression;
  const double scale = 2 * card.epsilon.value_or(0) / std::numbers::pi;
  const NodeId barrier = add_node(netlist, card.source + "#barrier");
  const Term w = voltage_at(barrier);
  add_equation(netlist, barrier, call(Operation::atan, w) - card.expression / Term(scale),
               card.position);
  return scale * w;
}

mna::Equations open_equations(const Netlist& netlist, const Setting& setting) {
  netlist::Diagnostics diagnostics;
  mna::Equations equations = mna::build_equations(std::make_shared<const Netlist>(netlist),
                                                  {setting.time_scale}, diagnostics);
  mna::select_noise(equations, setting.noise_on, setting.noise_off, diagnostics);
  link_shared_noise(equations);
  return equations;
}

}  // namespace

std::vector<Motion> close_loops(Netlist& netlist, std::span<const Feedback> feedbacks,
                                const Setting& setting) {
  const std::vector<Constraint>& cards = netlist.constraints;
  if (std::ranges::any_of(cards, [](const Constraint& card) { return !card.cancellers.empty(); }))
    share_noise(netlist);
  const mna::Equations equations = open_equations(netlist, setting);
  std::map<std::string, NodeId> controls;
  for (const Constraint& card : cards) {
    for (const std::string& source : controls_of(card))
      controls[source] = add_node(netlist, source + "#control");
  }

  std::vector<Motion> motions;
  for (std::size_t k = 0; k < cards.size(); ++k) {
    const Constraint& card = cards[k];
    try {
      motions.push_back(motion_of(card.expression, equations, netlist, card.source + "#"));
    } catch (const NotExplicit& reason) {
      throw CardFault(reason, k);
    }
    const Term error = error_of(netlist, card, feedbacks[k]);
    add_equation(netlist, controls[card.source],
                 drift_of(motions.back(), netlist, setting) + feedbacks[k].gain * error,
                 card.position);
    for (std::size_t j = 0; j < feedbacks[k].cancelled.size(); ++j)
      add_equation(netlist, controls[card.cancellers[j]],
                   motions.back().processes[feedbacks[k].cancelled[j]].response, card.position);
    for (const std::string& source : controls_of(card))
      hand_over(netlist, card, source, controls[source]);
    add_observations(netlist, card, setting.noise_scale != 0);
  }
  return motions;
}

std::vector<std::string> controls_of(const Constraint& card) {
  std::vector<std::string> sources = card.cancellers;
  sources.insert(sources.begin(), card.source);
  return sources;
}

std::vector<std::string> signals_for(const Constraint& card, const Netlist& open_netlist) {
  std::vector<std::string> names;
  for (const std::string& source : controls_of(card)) {
    const bool is_current = output_of(source_named(source, open_netlist)) == Output::current;
    names.push_back(fmt::format("{}({}#control)", is_current ? 'i' : 'v', source));
  }
  names.push_back(fmt::format("v({}#constraint)", card.source));
  return names;
}

}  // namespace hiss::analysis::constraint
