// XSPICE's bridges, gates and flip-flops, one function for each family.
#include <algorithm>

#include "mna/elements/digital_nodes.hpp"
#include "netlist/text.hpp"

namespace hiss::mna {
namespace {
namespace digital_blocks {

using namespace logic;
using netlist::is_one_of;
using netlist::Operation;

constexpr Port::Type digital = Port::Type::digital;
constexpr double usual_delay = 1e-9;

Bit next_input(CodeSite& at) { return read(at, at.port(digital)); }

Times delays(CodeSite& at) {
  return {at.card.non_negative("rise_delay", usual_delay),
          at.card.non_negative("fall_delay", usual_delay)};
}

void give(CodeSite& at, const Bit& bit) {
  write(at, at.port(digital), delayed(at.site, bit, delays(at)));
}

Bit differ(const Bit& a, const Bit& b) { return either(both(a, inverse(b)), both(inverse(a), b)); }

bool have_equal_size(CodeSite& at, const std::vector<Port>& inputs,
                     const std::vector<Port>& outputs) {
  if (inputs.size() != outputs.size()) at.site.error("a bridge needs as many outputs as inputs");
  return inputs.size() == outputs.size();
}

void analog_to_digital(CodeSite& at) {
  const std::vector<Port> inputs = at.ports();
  const std::vector<Port> outputs = at.ports(digital);
  const double low = at.card.number("in_low", 1);
  const double high = at.card.number("in_high", 2);
  const Times times = delays(at);
  if (!have_equal_size(at, inputs, outputs)) return;
  for (std::size_t k = 0; k < inputs.size(); ++k)
    write(at, outputs[k], delayed(at.site, bit_of(at.reading(inputs[k]), low, high), times));
}

void digital_to_analog(CodeSite& at) {
  const std::vector<Port> inputs = at.ports(digital);
  const std::vector<Port> outputs = at.ports();
  BlockParameters& card = at.card;
  const double low = card.number("out_low");
  const double high = card.number("out_high");
  const Levels levels{given_or(low, 0), card.number("out_undef", given_or((low + high) / 2, 0.5)),
                      given_or(high, 1), card.non_negative("t_rise", 1e-9),
                      card.non_negative("t_fall", 1e-9)};
  if (!have_equal_size(at, inputs, outputs)) return;
  for (std::size_t k = 0; k < inputs.size(); ++k)
    at.drive(outputs[k], voltage_of(at.site, read(at, inputs[k]), levels));
}

void oscillator(CodeSite& at) {
  const double turns = at.card.number("init_phase", 0) / 360;
  const Term cycles = at.cycles(1e6, turns - std::floor(turns));
  const double duty = std::clamp(at.card.number("duty_cycle", 0.5), 1e-6, 1 - 1e-6);
  const Term is_high = call(Operation::floor, cycles + duty) - call(Operation::floor, cycles);
  give(at, {is_high, is_high});
}

void gate(CodeSite& at, std::string_view type) {
  const std::vector<Port> inputs = at.ports(digital);
  Bit result = read(at, inputs.front());
  for (const Port& port : std::span(inputs).subspan(1)) {
    const Bit bit = read(at, port);
    result = type.ends_with("and")     ? both(result, bit)
             : type.starts_with("d_x") ? differ(result, bit)
                                       : either(result, bit);
  }
  give(at, is_one_of(type, {"d_inverter", "d_nand", "d_nor", "d_xnor"}) ? inverse(result) : result);
}

void tristate(CodeSite& at) {
  const double delay = at.card.non_negative("delay", usual_delay);
  const Bit data = delayed(at.site, next_input(at), {delay, delay});
  const Bit enable = delayed(at.site, next_input(at), {delay, delay});
  // While it may be enabled, it is a match for a pull-up.
  write(at, at.port(digital), data,
        select(enable.is_one, strength::strong,
               select(enable.may_be_one, strength::resistive, strength::floating)));
}

/// It drives only the one level, and else floats.
void open_stage(CodeSite& at, bool pulls_up) {
  const double opening = at.card.non_negative("open_delay", usual_delay);
  const double closing = at.card.non_negative(pulls_up ? "rise_delay" : "fall_delay", usual_delay);
  const Bit bit = delayed(at.site, next_input(at),
                          pulls_up ? Times{closing, opening} : Times{opening, closing});
  write(
      at, at.port(digital), bit,
      select(pulls_up ? bit.may_be_one : is_not(bit.is_one), strength::strong, strength::floating));
}

void pull(CodeSite& at, double level) {
  at.card.pass_over({"load"});
  write(at, at.port(digital), {level, level}, strength::resistive);
}

/// The next level of a flip-flop or a latch, from the one that it has.
std::function<Bit(const Bit&)> read_data_inputs(CodeSite& at, std::string_view type) {
  const Bit first = next_input(at);
  if (type == "d_dff" || type == "d_dlatch") return [=](const Bit&) { return Bit(first); };
  if (type == "d_tff") return [=](const Bit& held) { return differ(first, held); };
  const Bit second = next_input(at);
  if (type == "d_jkff") {
    return [=](const Bit& held) {
      return either(either(both(first, inverse(held)), both(inverse(second), held)),
                    both(first, inverse(second)));
    };
  }
  return [=](const Bit& held) {  // both at once make it unknown
    return Bit{both(is_not(second.may_be_one), either(first.is_one, held.is_one)),
               either(first.may_be_one, both(held.may_be_one, is_not(second.is_one)))};
  };
}

/// Its two truths depend on each other only through the data.
Bit transparent_latch(const Site& site, const Term& is_open,
                      const std::function<Bit(const Bit&)>& next,
                      const std::array<Override, 2>& overrides, const Bit& start) {
  const auto hold = [&](Term Bit::*truth, const Override& override) {
    return is_set(add_latch(site, [&](const Term& held) {
      const Term before = select(at_start(), start.*truth, held);
      return select(override.is_active, override.value,
                    select(is_open, next({before, before}).*truth, before));
    }));
  };
  const Term is_one = hold(&Bit::is_one, overrides[0]);
  return {is_one, hold(&Bit::may_be_one, overrides[1])};
}

void storage(CodeSite& at, std::string_view type) {
  const Site& site = at.site;
  BlockParameters& card = at.card;
  const std::function<Bit(const Bit&)> next = read_data_inputs(at, type);
  const Term clock = next_input(at).is_one;
  const Term set = next_input(at).is_one;
  const Term reset = next_input(at).is_one;
  const std::array overrides{Override{either(set, reset), is_not(reset)},
                             Override{either(set, reset), set}};
  const double start = card.number("ic", 0);  // 2 is unknown

  Bit stored{0, 0};
  double delay = 0;
  Term is_clocked = clock;  // while the clock is what changes the state
  if (type.ends_with("latch")) {
    stored =
        transparent_latch(site, clock, next, overrides, {start == 1 ? 1 : 0, start != 0 ? 1 : 0});
    delay = card.non_negative("enable_delay", usual_delay);
    if (card.non_negative(type == "d_dlatch" ? "data_delay" : "sr_delay", usual_delay) != delay)
      site.warning("hiss gives this latch's data the delay of its enable input");
  } else {
    const FlipFlop is_one(site, clock, overrides[0], start == 1);
    const FlipFlop may_be_one(site, clock, overrides[1], start != 0);
    stored = {is_set(is_one.slave), is_set(may_be_one.slave)};
    const Bit loaded = next(stored);
    is_one.load(site, loaded.is_one);
    may_be_one.load(site, loaded.may_be_one);
    delay = card.non_negative("clk_delay", usual_delay);
    const auto is_changing = [](const FlipFlop& flop) {
      return is_not(equal(is_set(flop.master), is_set(flop.slave)));
    };
    is_clocked = both(clock, either(is_changing(is_one), is_changing(may_be_one)));
  }

  const double set_delay = card.non_negative("set_delay", usual_delay);
  const double reset_delay = card.non_negative("reset_delay", usual_delay);
  Term lead = delay;
  if (set_delay != delay || reset_delay != delay) {
    // The delay is that of the input which last changed the state, however short its pulse was.
    const int cause = add_register(site, [&](const Term& held) {
      const Term forcing =
          select(both(set, reset), set_delay > reset_delay ? 1 : 2, select(set, 1, 2));
      return select(either(set, reset), forcing, select(is_clocked, 0, held));
    });
    lead = select(has_reached(cause, 1.5), reset_delay, select(is_set(cause), set_delay, delay));
  }
  const Times own = delays(at);
  for (const Bit& bit : {stored, inverse(stored)}) {
    const Port port = at.port(digital);
    if (!port.is_open) write(at, port, delayed(site, bit, {lead + own.rise, lead + own.fall}));
  }
}

/// It counts rising edges from 1 to div_factor, and is high for the first high_cycles of them.
void frequency_divider(CodeSite& at) {
  const Term clock = next_input(at).is_one;
  const double factor = at.card.positive("div_factor", 2);
  const double start = std::min(at.card.non_negative("i_count", 0), factor);
  Term count = 0;
  add_register(at.site, [&](const Term& held) {
    count = held;
    const int master = add_register(at.site, [&](const Term& waiting) {
      return select(clock, select(at_start(), start, waiting),
                    select(equal(held, factor), 1, held + 1));
    });
    return select(at_start(), start,
                  select(clock, call(Operation::floor, Term(leaf_of({master, 0})) + 0.5), held));
  });
  const Term is_high = both(0.5 < count, count < at.card.number("high_cycles", 1) + 0.5);
  give(at, {is_high, is_high});
}

}  // namespace digital_blocks
}  // namespace

bool add_digital_block(CodeSite& at, std::string_view type) {
  using namespace digital_blocks;
  if (type == "adc_bridge") {
    analog_to_digital(at);
  } else if (type == "dac_bridge") {
    digital_to_analog(at);
  } else if (is_one_of(type, {"d_buffer", "d_inverter", "d_and", "d_nand", "d_or", "d_nor", "d_xor",
                              "d_xnor"})) {
    gate(at, type);
  } else if (is_one_of(type, {"d_dff", "d_jkff", "d_tff", "d_srff", "d_dlatch", "d_srlatch"})) {
    storage(at, type);
  } else if (type == "d_tristate") {
    tristate(at);
  } else if (type == "d_open_c" || type == "d_open_e") {
    open_stage(at, type == "d_open_e");
  } else if (type == "d_pullup" || type == "d_pulldown") {
    pull(at, type == "d_pullup" ? 1 : 0);
  } else if (type == "d_osc") {
    oscillator(at);
  } else if (type == "d_fdiv") {
    frequency_divider(at);
  } else {
    return false;
  }
  return true;
}

}  // namespace hiss::mna
