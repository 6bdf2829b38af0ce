#include "analysis/constraint/review.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "analysis/constraint/feedback.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis::constraint {
namespace {

/// Empty if there is none.
std::string fault_of(const netlist::Constraint& card, const netlist::Element& source) {
  using Shape = netlist::Waveform::Shape;
  const bool is_bounded = card.method == "bounded";
  if (!is_bounded && !card.method.empty() && card.method != "mean")
    return fmt::format("the method must be mean or bounded, not '{}'", card.method);
  if (card.epsilon && !(*card.epsilon > 0)) return "epsilon must be above 0";
  if (card.gain && !(*card.gain > 0)) return "the gain must be above 0";
  if (card.alpha && !(*card.alpha > 0 && *card.alpha < 1))
    return "alpha is a probability, and must be between 0 and 1";
  if (is_bounded && card.alpha) return "method=bounded holds on every path, so it takes no alpha";
  if (is_bounded && !card.epsilon) return "method=bounded needs the bound, epsilon";
  if (card.alpha && !card.epsilon) return "alpha needs the bound, epsilon";
  if (card.alpha && card.gain) return "alpha decides the gain, so give only one of them";
  const Shape shape = std::get<netlist::IndependentSource>(source.kind).waveform.shape;
  if (shape == Shape::trnoise || shape == Shape::trrandom)
    return "the control's own value is replaced, so put its noise in another source";
  return "";
}

/// The same circuit with white noise in the control and nowhere else. What carries that noise
/// follows the control at once.
mna::Equations shaken_by(const std::string& control, mna::Equations equations) {
  for (mna::NoiseSource& source : equations.noise) source.active = false;
  for (const mna::Drive& drive : equations.drives) {
    if (equations.element(drive.element).name == control)
      equations.noise.push_back({.element = drive.element, .row = drive.row, .density = 1});
  }
  return equations;
}

/// The name of the first signal that carries white noise; empty if none does.
std::string first_reached(const Problem& open, const mna::Diagnosis& diagnosis,
                          const std::vector<Signal>& signals) {
  const auto found = std::ranges::find_if(signals, [&](const Signal& signal) {
    return diagnosis.degree(open.equations->locate(signal)) >= 0;
  });
  return found == signals.end() ? "" : netlist::name_of(*found, open.netlist());
}

}  // namespace

void review_cards(const netlist::Netlist& netlist, netlist::Diagnostics& diagnostics) {
  std::set<std::string> controls;
  bool is_sound = true;
  for (const netlist::Constraint& card : netlist.constraints) {
    for (const std::string& source : controls_of(card)) {
      const std::string fault =
          controls.insert(source).second
              ? fault_of(card,
                         *std::ranges::find(netlist.elements, source, &netlist::Element::name))
              : fmt::format("{} is the control of another constraint already", source);
      if (fault.empty()) continue;
      diagnostics.error(card.position, fault);
      is_sound = false;
      break;
    }
  }
  if (!is_sound) throw Stopped(true);
}

void review_motion(const Problem& open, const netlist::Constraint& card, const Motion& motion) {
  if (const std::string name = first_reached(open, *open.diagnosis, motion.drift_inputs);
      !name.empty()) {
    throw NotExplicit(
        fmt::format("{} acts on the states, and carries white noise itself; a capacitance would "
                    "make it a state",
                    name));
  }

  const mna::Equations shaken = shaken_by(card.source, *open.equations);
  const mna::Diagnosis response(shaken, lane_of(open.start.x, 0));
  if (std::ranges::count(motion.drivers, card.source) == 0 &&
      first_reached(open, response, motion.drift_inputs).empty()) {
    throw NotExplicit(
        fmt::format("{} has no direct effect on the rate of the expression; constrain the state "
                    "that it drives, "
                    "such as a velocity instead of a position",
                    card.source));
  }
  for (const Motion::Process& process : motion.processes) {
    const std::string name = first_reached(open, response, process.inputs);
    if (!name.empty() && card.cancellers.empty())
      throw NotExplicit(
          fmt::format("the strength of the noise follows the control, through {}", name));
  }
}

std::vector<std::size_t> cancelled_processes(const Problem& open, const netlist::Constraint& card,
                                             const Motion& motion,
                                             netlist::Diagnostics& diagnostics) {
  std::set<std::size_t> reached;
  for (const std::string& source : card.cancellers) {
    const mna::Equations shaken = shaken_by(source, *open.equations);
    const mna::Diagnosis response(shaken, lane_of(open.start.x, 0));
    bool has_effect = false;
    for (std::size_t k = 0; k < motion.processes.size(); ++k) {
      if (first_reached(open, response, motion.processes[k].inputs).empty()) continue;
      reached.insert(k);
      has_effect = true;
    }
    if (!has_effect) {
      refuse(diagnostics,
             fmt::format(
                 "{} cannot cancel noise: it sets the strength of none that reaches the expression",
                 source),
             card.position);
    }
  }
  if (reached.size() != card.cancellers.size()) {
    std::vector<std::string> names;
    names.reserve(reached.size());
    for (const std::size_t k : reached) names.push_back(motion.processes[k].element);
    refuse(diagnostics,
           fmt::format("the controls are too {}: cancelling the noise of {} takes {} beside {}, "
                       "one for each noise "
                       "source, and the card names {}",
                       reached.size() > card.cancellers.size() ? "few" : "many",
                       netlist::listed(names), reached.size(), card.source, card.cancellers.size()),
           card.position);
  }
  return {reached.begin(), reached.end()};
}

}  // namespace hiss::analysis::constraint
