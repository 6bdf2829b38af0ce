// XSPICE's analog blocks, one function each. None has noise of its own but the switches and the
// diode.
#include <algorithm>
#include <numbers>

#include "mna/devices/placing.hpp"
#include "mna/elements/code_model.hpp"
#include "mna/elements/transfer.hpp"

namespace hiss::mna {
namespace {
namespace analog_blocks {

using netlist::Operation;
using netlist::algebra::Term;

Term scaled_input(CodeSite& at) {
  const Term input = at.input();
  return at.card.number("gain", 1) * (input + at.card.number("in_offset", 0));
}

std::vector<Term> scaled_inputs(CodeSite& at) {
  const std::vector<Port> ports = at.ports();
  const std::vector<double> offsets = at.card.list("in_offset", ports.size(), 0);
  const std::vector<double> gains = at.card.list("in_gain", ports.size(), 1);
  std::vector<Term> terms;
  terms.reserve(ports.size());
  for (std::size_t k = 0; k < ports.size(); ++k)
    terms.push_back(gains[k] * (at.reading(ports[k]) + offsets[k]));
  return terms;
}

void scaled_output(CodeSite& at, const Term& value) {
  at.output(at.card.number("out_gain", 1) * value + at.card.number("out_offset", 0));
}

Term between(CodeSite& at, const Term& value, const Term& low, const Term& high) {
  const Term range = at.card.non_negative("limit_range", 1e-6);
  const Term reach = at.card.flag("fraction") ? range * (high - low) : range;
  return rounded_max(rounded_min(value, high, reach), low, reach);
}

void gain(CodeSite& at) {
  const Term value = scaled_input(at);
  at.output(value + at.card.number("out_offset", 0));
}

void summer(CodeSite& at) {
  Term sum = 0;
  for (const Term& term : scaled_inputs(at)) sum = sum + term;
  scaled_output(at, sum);
}

void multiplier(CodeSite& at) {
  Term product = 1;
  for (const Term& term : scaled_inputs(at)) product = product * term;
  scaled_output(at, product);
}

void divider(CodeSite& at) {
  BlockParameters& card = at.card;
  const Term numerator = card.number("num_gain", 1) * (at.input() + card.number("num_offset", 0));
  const Term denominator = card.number("den_gain", 1) * (at.input() + card.number("den_offset", 0));
  const double least = card.positive("den_lower_limit", 1e-10);
  const double reach = card.non_negative("den_domain", 1e-10) * (card.flag("fraction") ? least : 1);
  const Term size = rounded_max(call(Operation::abs, denominator), least, reach);
  scaled_output(at, numerator / select(denominator < 0, -size, size));
}

void limiter(CodeSite& at) {
  const Term value = scaled_input(at);
  at.output(between(at, value, at.card.number("out_lower_limit", 0),
                    at.card.number("out_upper_limit", 1)));
}

void controlled_limiter(CodeSite& at) {
  const Term value = scaled_input(at);
  const Term high = at.input() - at.card.number("upper_delta", 0);
  const Term low = at.input() + at.card.number("lower_delta", 0);
  at.output(between(at, value, low, high));
}

void broken_line(CodeSite& at) {
  const Term input = at.input();
  at.output(at.curve(input, "x_array", "y_array", at.card.non_negative("input_domain", 0.01),
                     at.card.flag("fraction", true)));
}

void differentiator(CodeSite& at) {
  const Term slope = call(Operation::derivative, at.input());
  const Term value = at.card.number("gain", 1) * slope + at.card.number("out_offset", 0);
  at.output(between(at, value, at.card.number("out_lower_limit", -1e12),
                    at.card.number("out_upper_limit", 1e12)));
}

/// It stores nothing beyond its limits.
void integrator(CodeSite& at) {
  const Site& site = at.site;
  const Term rate = scaled_input(at);
  const double low = at.card.number("out_lower_limit", -1e12);
  const double high = at.card.number("out_upper_limit", 1e12);
  const Term sum = add_integral(site, rate, at.card.number("out_ic", 0));
  const Term excess = call(Operation::max, sum - high, 0) + call(Operation::min, sum - low, 0);
  add_behaviour(
      site, {{sum.tree->signal.positive, 0}, integral_weight * excess / site.negligible_time()});
  at.output(between(at, sum, low, high));
}

/// As in ngspice, it starts from int_ic and not from the operating point.
void transfer_function(CodeSite& at) {
  const Term input = scaled_input(at);
  const Port output = at.port();
  Filter filter{{at.card.list("num_coeff"), at.card.list("den_coeff")},
                at.card.list("int_ic"),
                at.card.positive("denormalized_freq", 1)};
  auto& [numerator, denominator, delay] = filter.transfer;
  if (numerator.empty() || denominator.empty() || denominator.front() == 0)
    return at.site.error("it needs num_coeff, and a den_coeff whose first number is not 0");
  filter.start.resize(denominator.size() - 1, 0.0);
  std::ranges::reverse(filter.start);
  const double leading = denominator.front();
  for (std::vector<double>* const polynomial : {&numerator, &denominator}) {
    std::ranges::reverse(*polynomial);
    for (double factor = 1 / leading; double& coefficient : *polynomial) {
      coefficient *= factor;
      factor /= filter.start_omega;
    }
  }
  add_filter(at.site, filter, add_value(at.site, input), at.outlet(output), 1);
}

void delay_line(CodeSite& at) {
  const Term input = at.input();
  const Port output = at.port();
  at.port();
  at.card.pass_over({"buffer_size", "delmin", "delmax"});
  if (at.card.flag("has_delay_cnt")) return at.site.error("hiss has no controlled delay");
  add_filter(at.site, {{.delay = at.card.non_negative("delay", 0)}}, add_value(at.site, input),
             at.outlet(output), 1);
}

void slew_limiter(CodeSite& at) {
  const Site& site = at.site;
  const int wanted = add_value(site, at.input()).plus;
  const int value = site.add_unknown("slew", Unknown::Kind::internal);
  const double gain = 1 / site.negligible_time();
  site.couple(Coupling::Kind::charge, {value, 0}, {value, 0}, 1);
  site.couple(Coupling::Kind::dc_aid, {value, 0}, {value, wanted}, gain);
  place<devices::Transconductor>(site, {{wanted, value, 0, 0, value, 0},
                                        {gain, 0, 1, 1 / at.card.positive("rise_slope", 1e9),
                                         1 / at.card.positive("fall_slope", 1e9), 0, 0, 1}});
  at.card.pass_over({"range"});
  at.output(leaf_of({value, 0}));
}

/// Two limiters side by side. It changes between them once the input has passed all of one.
void hysteresis(CodeSite& at) {
  BlockParameters& card = at.card;
  const Term input = at.input();
  const double low = card.number("in_low", 0);
  const double high = card.number("in_high", 1);
  const double shift = card.number("hyst", 0.1);
  const double reach =
      card.non_negative("input_domain", 0.01) * (card.flag("fraction", true) ? high - low : 1);
  if (high <= low) return at.site.error("in_high must lie above in_low");
  const int is_falling = logic::add_latch(at.site, [&](const Term& held) {
    return logic::either(high + shift + reach < input,
                         logic::both(held, low - shift - reach < input));
  });
  const Term shifted = input + select(logic::is_set(is_falling), shift, -shift);
  const Term share =
      (rounded_max(rounded_min(shifted, high, reach), low, reach) - low) / (high - low);
  const double least = card.number("out_lower_limit", 0);
  at.output(least + (card.number("out_upper_limit", 1) - least) * share);
}

void add_resistance(CodeSite& at, const Term& resistance) {
  const Port port = at.port(Port::Type::conductance);
  const Term conductance = at.site.multiplicity() / resistance;
  const double density = 2 * noise::thermal_density(at.site.temperature().actual, 1.0);
  at.site.add_edge(Edge::Kind::resistive, port.nodes);
  add_behaviour(at.site, {port.nodes,
                          conductance * leaf_of(port.nodes) +
                              call(Operation::white_noise, density * conductance),
                          false, noise::Kind::thermal});
}

Term switch_travel(CodeSite& at, const Term& control) {
  const double off = at.card.number("cntl_off", 0);
  return (control - off) / (at.card.number("cntl_on", 1) - off);
}

void add_switch(CodeSite& at, const Term& travel) {
  constexpr double least = 1e-3;  // Ohm
  const double on = std::max(at.card.number("r_on", 1), least);
  const double off = at.card.positive("r_off", 1e12);
  const Term resistance = at.card.flag("log", true)
                              ? off * call(Operation::exp, std::log(on / off) * travel)
                              : off + (on - off) * travel;
  add_resistance(at, call(Operation::max, resistance, 1e-6 * least));
}

Term within_ends(const Term& travel) {
  return call(Operation::min, call(Operation::max, travel, 0), 1);
}

void analog_switch(CodeSite& at) {
  const Term travel = switch_travel(at, at.input());
  add_switch(at, at.card.flag("limit") ? within_ends(travel) : travel);
}

/// PSpice's switch.
void smooth_switch(CodeSite& at) {
  const Port control = at.port(Port::Type::conductance);
  at.site.add_resistor(control.nodes, 1 / at.card.positive("r_cntl_in", 1e12), 0);
  const Term travel = within_ends(switch_travel(at, at.reading(control)));
  add_switch(at, at.card.flag("log", true) ? travel * travel * (3 - 2 * travel) : travel);
}

/// A diode whose thermal voltage is 26 mV at any temperature, with a leak beside it.
void zener(CodeSite& at) {
  using devices::Diode;
  const Site& site = at.site;
  BlockParameters& card = at.card;
  const Port port = at.port(Port::Type::conductance);
  const double voltage = card.positive("v_breakdown", unset);
  const double current = card.positive("i_breakdown", 2e-2);
  card.pass_over({"limit_switch"});
  if (!given(voltage)) return site.error("it needs v_breakdown");
  if (port.nodes != site.nodes()) return;
  const double vt = site.temperature().thermal_voltage();
  Diode::Model model = default_card(Diode::model_table);
  model.is = card.positive("i_sat", 1e-12);
  model.n = card.positive("n_forward", 1) * 0.026 / vt;
  model.bv = voltage;
  model.ibv = current;
  model.nbv = current * card.positive("r_breakdown", 1) / vt;
  model.tnom = site.options().temperature;
  place(site, Diode::set_up(model, default_card(Diode::instance_table), site));
  site.add_resistor(port.nodes, site.multiplicity() * card.non_negative("i_rev", 1e-6) / voltage,
                    site.temperature().actual);
}

void oscillate(CodeSite& at, const Term& share, double usual_low = -1) {
  const double low = at.card.number("out_low", usual_low);
  at.output(low + (at.card.number("out_high", 1) - low) * share);
}

double duty_cycle(CodeSite& at) {
  return std::clamp(at.card.number("duty_cycle", 0.5), 1e-6, 1 - 1e-6);
}

void sine(CodeSite& at) {
  oscillate(at, 0.5 + 0.5 * call(Operation::sin, 2 * std::numbers::pi * at.cycles(1e3)));
}

void triangle(CodeSite& at) {
  const Term cycles = at.cycles(1e3);
  const double duty = duty_cycle(at);
  const Term phase = cycles - call(Operation::floor, cycles);
  logic::add_wire(at.site, phase < duty);  // so that steps end on the corners
  oscillate(at, call(Operation::min, phase / duty, (1 - phase) / (1 - duty)));
}

void pulse_out(CodeSite& at, int state, double usual_low) {
  const int ramp = logic::add_ramp(at.site, state, at.card.non_negative("rise_time", 1e-9),
                                   at.card.non_negative("fall_time", 1e-9));
  oscillate(at, leaf_of({ramp, 0}), usual_low);
}

void square(CodeSite& at) {
  const Term cycles = at.cycles(1e3);
  const Term is_high =
      call(Operation::floor, cycles + duty_cycle(at)) - call(Operation::floor, cycles);
  pulse_out(at, logic::add_wire(at.site, is_high), -1);
}

/// A flip-flop that clears itself after the pulse's length.
void one_shot(CodeSite& at) {
  const Site& site = at.site;
  BlockParameters& card = at.card;
  const double level = card.number("clk_trig", 0.5);
  const Term is_above = level < at.input();
  const Term control = at.input();
  const Term is_cleared = level < at.input();
  if (card.flag("retrig")) site.error("hiss has no one-shot that can be triggered again");
  const std::vector<double> widths = card.list("pw_array");
  const Term width = card.list("cntl_array").size() > 1
                         ? at.curve(control, "cntl_array", "pw_array")
                     : widths.empty() ? 1e-6
                                      : widths.front();
  const Term length = card.non_negative("rise_time", 1e-9) + call(Operation::max, width, 0) +
                      card.non_negative("fall_delay", 1e-9);
  const double lead = card.non_negative("rise_delay", 1e-9);

  logic::FlipFlop busy(site, card.flag("pos_edge_trig", true) ? is_above : logic::is_not(is_above),
                       {}, false);
  const int is_over = logic::add_delay(site, logic::is_set(busy.slave), {length, 1e-3 * length},
                                       logic::ShortPulses::dropped);
  busy.override.is_active = logic::either(is_cleared, logic::is_set(is_over));
  busy.load(site, 1);
  pulse_out(
      at,
      logic::add_delay(site, logic::is_set(busy.slave), {lead, lead}, logic::ShortPulses::rounded),
      0);
}

struct Kind {
  std::string_view type;
  void (*add)(CodeSite&);
};

constexpr auto kinds = std::to_array<Kind>({
    {"gain", gain},
    {"summer", summer},
    {"mult", multiplier},
    {"divide", divider},
    {"limit", limiter},
    {"climit", controlled_limiter},
    {"pwl", broken_line},
    {"d_dt", differentiator},
    {"int", integrator},
    {"s_xfer", transfer_function},
    {"delay", delay_line},
    {"slew", slew_limiter},
    {"hyst", hysteresis},
    {"aswitch", analog_switch},
    {"pswitch", smooth_switch},
    {"zener", zener},
    {"sine", sine},
    {"triangle", triangle},
    {"square", square},
    {"oneshot", one_shot},
});

}  // namespace analog_blocks
}  // namespace

bool add_analog_block(CodeSite& at, std::string_view type) {
  const auto* const kind =
      std::ranges::find(analog_blocks::kinds, type, &analog_blocks::Kind::type);
  if (kind == analog_blocks::kinds.end()) return false;
  kind->add(at);
  return true;
}

}  // namespace hiss::mna
