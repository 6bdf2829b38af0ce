// LTspice's rand, random and white take a new value at each whole number of their argument. Decks
// use them for two things. Added to a signal they stand for noise, which each path must have of its
// own. Compared or rounded they make a pattern of bits, which all paths must share.
#include <algorithm>

#include "netlist/elaboration/evaluator.hpp"
#include "netlist/number.hpp"

namespace hiss::netlist {
namespace {

/// In units of the interval. Held values behind this time constant have the variance of values that
/// a cubic joins, 26/35 of their own, and both have the same density at low frequencies.
constexpr double smoothing_time = 0.263;

struct Clock {
  double rate = 0, offset = 0;
};

/// If the argument is rate * time + offset.
std::optional<Clock> clock_of(const Expression& argument) {
  bool is_plain = true;
  transform(argument, [&](const Expression& node) {
    const auto varies = [](const Expression& operand) {
      return operand->operation != Operation::constant;
    };
    is_plain = is_plain && node->operation != Operation::signal &&
               node->operation != Operation::select &&
               (node->operands.empty() || is_linear_in(*node, varies));
    return node;
  });
  const Expression rate = is_plain ? differentiate(argument, time_leaf()) : nullptr;
  if (!rate || rate->value == 0) return std::nullopt;
  return Clock{std::abs(rate->value), evaluate(argument, [](const ExpressionNode&) { return 0; })};
}

bool enters_linearly(const Expression& law, const Expression& part) {
  std::unordered_set<const ExpressionNode*> holders{part.get()};
  bool is_linear = true;
  transform(law, [&](const Expression& node) {
    const auto holds = [&](const Expression& operand) { return holders.contains(operand.get()); };
    if (std::ranges::none_of(node->operands, holds)) return node;
    holders.insert(node.get());
    is_linear = is_linear && is_linear_in(*node, holds);
    return node;
  });
  return is_linear;
}

/// Uniform on [-0.5, 0.5]. As in LTspice, calls with one argument have the same values.
Expression random_source(const Clock& clock, bool is_smooth, const Element& owner,
                         Context& context) {
  const auto add = [&](const std::string& name, char letter, auto kind) {
    const auto [node, is_new] = context.names.hidden_node(name);
    if (is_new) {
      context.netlist.elements.push_back({.name = name,
                                          .letter = letter,
                                          .nodes = {node, ground},
                                          .kind = std::move(kind),
                                          .position = owner.position});
    }
    return signal_leaf({node});
  };
  const std::string argument =
      fmt::format("({}*time + {})", spice_number(clock.rate, 12), spice_number(clock.offset, 12));
  constexpr double uniform = 1;
  const Waveform steps{Waveform::Shape::trrandom, {uniform, 1 / clock.rate, 0, 0.5, 0}};
  Expression held = add("rand" + argument, 'v', IndependentSource{.waveform = steps});
  if (!is_smooth) return held;
  const Transfer lag{.denominator = {1, smoothing_time / clock.rate}};
  return add("white" + argument, 'b', BehaviouralSource{Output::voltage, held, {lag}});
}

}  // namespace

Expression with_random_sources(const Expression& law, std::span<const Evaluator::RandomCall> calls,
                               const Element& owner, Context& context) {
  std::unordered_map<const ExpressionNode*, Expression> sources;
  for (const auto& [pattern, argument, name] : calls) {
    const std::optional<Clock> clock = clock_of(argument);
    if (!clock || !enters_linearly(law, pattern)) {
      context.diagnostics.note(name,
                               "this is a fixed pattern, the same on every path; only a call of a "
                               "multiple of time that is just scaled and added counts as noise");
      continue;
    }
    const algebra::Term mean = name.text() == "white" ? 0 : 0.5;
    sources[pattern.get()] =
        owner.noisy ? mean + random_source(*clock, name.text() != "rand", owner, context) : mean;
  }
  if (sources.empty()) return law;
  return transform(law, [&](const Expression& node) {
    const auto source = sources.find(node.get());
    return source != sources.end() ? source->second : node;
  });
}

}  // namespace hiss::netlist
