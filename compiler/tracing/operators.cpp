// The analog operators, noise, and what a module asks of the simulator.
#include <fmt/core.h>

#include "compiler/limits.hpp"
#include "compiler/tracing/tracer.hpp"

namespace hiss::compiler {

using syntax::Intrinsic;
using StateKind = Trace::State::Kind;

Quantity Tracer::intrinsic(const Expression& call) {
  const std::vector<Expression>& operands = call.operands;
  const bool has_memory =
      call.intrinsic <= Intrinsic::flicker_noise &&
      (call.intrinsic < Intrinsic::ddx || call.intrinsic > Intrinsic::junction_limit);
  if (has_memory && open_loops_ > 0) {
    throw Fault{
        call.place,
        "a filter or a noise source cannot stand in a loop whose count depends on the bias"};
  }
  switch (call.intrinsic) {
    case Intrinsic::ddt: {
      const Id charge = number(operands[0]);
      return graph_.is_bias(charge) ? Quantity{zero, charge, arm_} : Quantity{};
    }
    case Intrinsic::idt:
    case Intrinsic::idtmod: return {integral(call)};
    case Intrinsic::ddx: return {partial(call)};
    case Intrinsic::limexp: {
      constexpr double usual_onset = 25;  // a junction carries about 1 mA
      const Id argument = number(operands[0]);
      note_junction(argument, one, graph_.literal(usual_onset));
      return {graph_.apply(Op::exp, argument)};
    }
    case Intrinsic::junction_limit: {
      const Id voltage = number(operands[0]), scale = number(operands[1]);
      note_junction(voltage, scale, number(operands[2]));
      return {voltage};
    }
    case Intrinsic::white_noise:
    case Intrinsic::flicker_noise: return {noise(call)};
    case Intrinsic::time: return {graph_.leaf(Op::time)};
    case Intrinsic::is_static: return {graph_.leaf(Op::is_static)};
    case Intrinsic::environment:
      return {environment(static_cast<syntax::Environment>(call.index), inputs_, graph_)};
    case Intrinsic::param_given: {
      const int first = module_.variables[call.index].parameter;
      for (int k = first; k < first + storage_[call.index].size; ++k) {
        const Id given = graph_.input(k, inputs_.values[k], inputs_.varies[k]);
        if (graph_.decide(graph_.apply(Op::equal, given, given)) != 0) return {one};
      }
      return {zero};
    }
    case Intrinsic::port_connected: return {call.index <= inputs_.connected_ports ? one : zero};
    default: return {laplace(call)};
  }
}

Id Tracer::constant(const Expression& expression, std::string_view what) {
  const Id value = number(expression);
  if (graph_.is_bias(value))
    throw Fault{expression.place, fmt::format("{} cannot depend on the bias", what)};
  return value;
}

int Tracer::add_state(StateKind kind) {
  if (numbering_.first_state + std::ssize(trace_.states) >= limits::unknowns) throw TooLarge{};
  trace_.states.push_back({kind});
  return static_cast<int>(trace_.states.size()) - 1;
}

Id Tracer::state(int number) {
  return difference({numbering_.first_state + number}, assumptions_, graph_);
}

/// As a plain value. A charge q needs an unknown y for that, with the row dq/dt - y = 0.
Id Tracer::settle(const Quantity& quantity) {
  if (quantity.charge == zero) return quantity.value;
  const auto [entry, is_new] = rates_.try_emplace({quantity.charge, quantity.arm});
  if (is_new) {
    const int number = add_state(StateKind::rate);
    entry->second = state(number);
    const Id charge = graph_.select(arm_predicates_[quantity.arm], quantity.charge, zero);
    trace_.states[number].row = {graph_.negate(entry->second), charge};
  }
  return graph_.add(quantity.value, entry->second);
}

/// dy/dt - x = 0, but at an operating point y - y0 = 0 if y0 is given.
Id Tracer::integral(const Expression& call) {
  const std::vector<Expression>& operands = call.operands;
  const bool wraps = call.intrinsic == Intrinsic::idtmod;
  const bool is_started = wraps || operands.size() > 1;
  if (!wraps && operands.size() > 2 && !graph_.is(number(operands[2]), 0))
    throw Fault{operands[2].place, "hiss does not have the reset of idt"};
  Id row = graph_.negate(graph_.select(predicate_, number(operands[0]), zero));
  const Id start = operands.size() > 1 ? number(operands[1]) : zero;
  if (row == zero && is_started && !wraps && !graph_.is_bias(start)) return start;
  const int index = add_state(is_started ? StateKind::started_integral : StateKind::integral);
  const Id y = state(index);
  if (is_started) {
    const Id from_start = graph_.subtract(y, start);
    row = graph_.select(graph_.leaf(Op::is_static), from_start, row, graph_.new_number());
  }
  trace_.states[index].row = {row, y};
  if (!wraps || operands.size() < 3) return y;
  const Id modulus = number(operands[2]);
  const Id offset = operands.size() > 3 ? number(operands[3]) : zero;
  const Id turns = graph_.apply(Op::floor, graph_.divide(graph_.subtract(y, offset), modulus));
  return graph_.subtract(y, graph_.multiply(modulus, turns));
}

Id Tracer::partial(const Expression& call) {
  if (open_loops_ > 0)
    throw Fault{call.place, "ddx cannot stand in a loop whose count depends on the bias"};
  const Id value = number(call.operands[0]);
  const Ends ends = unknowns_of(call.operands[1]);
  const auto by = [&](int unknown) {
    if (unknown < numbering_.first_flow) unknown = assumptions_.node_of[unknown];
    return unknown == 0 ? zero : graph_.apply(Op::slope, value, zero, unknown);
  };
  // The standard has no V(a, b) here. Models that write it mean a change of a, with b held.
  return ends.plus != 0 ? by(ends.plus) : graph_.negate(by(ends.minus));
}

/// The coefficients of rising powers of s, up to the last that is not 0. Roots are pairs of a real
/// and an imaginary part; each gives the factor 1 - s / root, or s if it is 0.
std::vector<Id> Tracer::polynomial(const Expression& array, bool has_roots) {
  constexpr std::size_t most_elements = 100;
  Graph& g = graph_;
  const std::vector<Id> given = elements_of(array);
  for (const Id element : given) {
    if (g.is_bias(element)) throw Fault{array.place, "a filter cannot depend on the bias"};
  }
  if (given.size() > most_elements) throw Fault{array.place, "the filter's order is too high"};
  if (has_roots && given.size() % 2 != 0)
    throw Fault{array.place, "each root needs a real and an imaginary part"};
  const auto is_zero = [&](Id value) { return g.decide(g.truth(value)) == 0; };
  std::vector<Id> real = has_roots ? std::vector{one} : given, imaginary{zero};
  for (std::size_t k = 0; has_roots && k < given.size(); k += 2) {
    const Id a_square = g.multiply(given[k], given[k]);
    const Id size = g.add(a_square, g.multiply(given[k + 1], given[k + 1]));
    const bool is_origin = is_zero(size);
    const Id a = is_origin ? one : g.negate(g.divide(given[k], size));  // a + jb = -1 / root
    const Id b = is_origin ? zero : g.divide(given[k + 1], size);
    real.push_back(zero);
    imaginary.push_back(zero);
    for (std::size_t power = real.size(); power-- > 0;) {
      const Id x = power > 0 ? real[power - 1] : zero, y = power > 0 ? imaginary[power - 1] : zero;
      const Id ax = g.multiply(a, x), ay = g.multiply(a, y), bx = g.multiply(b, x);
      real[power] = g.add(is_origin ? zero : real[power], g.subtract(ax, g.multiply(b, y)));
      imaginary[power] = g.add(is_origin ? zero : imaginary[power], g.add(ay, bx));
    }
  }
  while (!real.empty() && is_zero(real.back())) real.pop_back();
  return real;
}

/// y = N(s) / D(s) x. With D(s) w = x, the states are z[k] = (s / omega)^k w, up to a factor; omega
/// is the geometric mean of the poles, which makes the states alike in size.
Id Tracer::laplace(const Expression& call) {
  Graph& g = graph_;
  const Intrinsic form = call.intrinsic;
  const Id x = g.select(predicate_, number(call.operands[0]), zero);
  std::vector<Id> above =
      polynomial(call.operands[1], form == Intrinsic::laplace_zd || form == Intrinsic::laplace_zp);
  std::vector<Id> below =
      polynomial(call.operands[2], form == Intrinsic::laplace_np || form == Intrinsic::laplace_zp);
  if (below.empty()) throw Fault{call.operands[2].place, "the filter's denominator is 0"};
  if (above.size() > below.size())
    throw Fault{call.place, "the filter has more zeros than poles; write its derivative with ddt"};
  const int order = static_cast<int>(below.size()) - 1;
  int lowest = 0;
  while (g.decide(g.truth(below[lowest])) == 0) ++lowest;
  const Id spread = g.apply(Op::abs, g.divide(below[lowest], below[order]));
  const Id omega =
      order == lowest ? one : g.apply(Op::power, spread, g.literal(1.0 / (order - lowest)));
  const Id unit = below[lowest];
  for (std::vector<Id>* side : {&above, &below}) {
    for (int k = 0; k < std::ssize(*side); ++k) {
      const Id ratio = g.divide((*side)[k], unit);
      (*side)[k] = g.multiply(ratio, g.apply(Op::power, omega, g.literal(k - lowest)));
    }
  }

  const int first = static_cast<int>(trace_.states.size());
  std::vector<Id> z;
  Id highest = x;
  for (int k = 0; k < order; ++k) {
    z.push_back(state(add_state(StateKind::filter)));
    highest = g.subtract(highest, g.multiply(below[k], z[k]));
  }
  z.push_back(g.divide(highest, below[order]));
  for (int k = 0; k < order; ++k)
    trace_.states[first + k].row = {g.negate(z[k + 1]), g.divide(z[k], omega)};
  Id y = zero;
  for (std::size_t k = 0; k < above.size(); ++k) y = g.add(y, g.multiply(above[k], z[k]));
  return y;
}

/// The amplitude times a unit process. Of m devices in parallel, one stands for their mean.
Id Tracer::noise(const Expression& call) {
  Graph& g = graph_;
  const Id power = number(call.operands[0]);
  Trace::Source source{module_.strings[call.index], call.place};
  if (g.is(power, 0)) return zero;
  if (call.intrinsic == Intrinsic::flicker_noise) {
    const Id exponent = constant(call.operands[1], "the exponent of flicker noise");
    const Id is_positive = g.apply(Op::less, zero, exponent);
    const Id is_known =
        g.apply(Op::logical_and, is_positive, g.apply(Op::less_equal, exponent, g.literal(2)));
    if (g.decide(is_known) != 0) {
      source.exponent = exponent;
    } else if (g.decide(g.truth(exponent)) != 0) {
      trace_.remarks.push_back(
          {netlist::Severity::warning, call.place, one,
           "this flicker noise is left out, because its exponent is not between 0 and 2"});
      return zero;
    }
  }
  const Id share = g.divide(g.literal(source.exponent ? 1 : 0.5),  // white noise is two-sided
                            environment(syntax::Environment::multiplicity, inputs_, g));
  Id amplitude = g.apply(Op::sqrt, g.multiply(share, g.apply(Op::abs, power)));
  // Models give flicker noise the sign of its current, which matters when that current alternates.
  if (source.exponent) {
    const Id is_negative = g.apply(Op::less, power, zero);
    amplitude = g.select(is_negative, g.negate(amplitude), amplitude);
  }
  trace_.sources.push_back(std::move(source));
  return g.multiply(amplitude, g.leaf(Op::noise, static_cast<int>(trace_.sources.size()) - 1));
}

/// `scale` and `onset` are in the unit of the argument, which must be a multiple of one control.
void Tracer::note_junction(Id argument, Id scale, Id onset) {
  if (graph_.is_bias(scale) || graph_.is_bias(onset)) return;
  Id factor = one;
  for (Node node = graph_[argument]; graph_.is_bias(argument); node = graph_[argument]) {
    if (node.op == Op::control) {
      trace_.junctions.push_back({Graph::ends_of(node), graph_.divide(scale, factor),
                                  graph_.divide(onset, graph_.apply(Op::abs, factor))});
      return;
    }
    if (node.op == Op::negate) {
      factor = graph_.negate(factor);
      argument = node.operands[0];
    } else if (node.op == Op::multiply && !graph_.is_bias(node.operands[0])) {
      factor = graph_.multiply(factor, node.operands[0]);
      argument = node.operands[1];
    } else {
      return;
    }
  }
}

}  // namespace hiss::compiler
