// LTspice's A devices but the OTA: gates, Schmitt triggers, flip-flops and a few analog ones.
#include "mna/elements/special_functions.hpp"

#include <numbers>

#include <fmt/core.h>

#include "mna/devices/switches.hpp"
#include "mna/elements/elements.hpp"
#include "mna/elements/logic.hpp"
#include "netlist/text.hpp"

namespace hiss::mna {
namespace {

using netlist::Operation;
using netlist::algebra::Term;

class SpecialGate {
 public:
  explicit SpecialGate(SpecialSite& at)
      : at_(at),
        site_(at.site),
        card_(at.card),
        high_(card_.number("vhigh", 1)),
        low_(card_.number("vlow", 0)),
        threshold_(card_.number("ref", (high_ + low_) / 2)),
        starts_set_(card_.number("ic", 0) > 0.5) {}

  /// False if the type is no gate.
  bool add(std::string_view type) {
    if (netlist::is_one_of(type, {"buf", "inv"})) {
      drive(input(0));
    } else if (netlist::is_one_of(type, {"and", "or", "xor"})) {
      drive(combined(type));
    } else if (netlist::is_one_of(type, {"schmitt", "schmtbuf", "schmtinv"})) {
      drive(schmitt_trigger());
    } else if (type == "dflop") {
      drive(d_flip_flop());
    } else if (type == "srflop") {
      drive(set_reset_latch());
    } else {
      return false;
    }
    return true;
  }

 private:
  [[nodiscard]] Term input(int pin, double if_unused = 0) const {
    return at_.uses(pin) ? threshold_ < Term(leaf_of(at_.to_common(pin))) : if_unused;
  }

  /// Its exclusive or is true for exactly one input, however many there are.
  [[nodiscard]] Term combined(std::string_view type) const {
    Term count = 0;
    double used = 0;
    for (int pin = 0; pin < SpecialSite::input_count; ++pin) {
      count = count + input(pin);
      used += at_.uses(pin) ? 1 : 0;
    }
    return type == "or" ? logic::is_not(equal(count, 0)) : equal(count, type == "and" ? used : 1);
  }

  Term schmitt_trigger() {
    const double middle = card_.number("vt", threshold_);
    const double half = std::abs(card_.number("vh", 0));
    return logic::is_set(
        devices::add_comparator(site_, site_.nodes(), middle - half, middle + half, starts_set_));
  }

  /// Data, clock, preset and clear are the terminals 1, 3, 4 and 5.
  Term d_flip_flop() {
    const Term clear = input(4);
    const logic::FlipFlop flop(site_, input(2),
                               {logic::either(input(3), clear), logic::is_not(clear)}, starts_set_);
    flop.load(site_, input(0, 1));
    return logic::is_set(flop.slave);
  }

  Term set_reset_latch() {
    return logic::is_set(logic::add_latch(site_, [&](const Term& held) {
      const Term before = select(logic::at_start(), starts_set_ ? 1 : 0, held);
      return logic::both(logic::either(input(0), before), logic::is_not(input(1)));
    }));
  }

  void drive(const Term& truth) {
    const double delay = card_.non_negative("td", 0);
    const double rise = card_.non_negative("trise", 0);
    const double fall = card_.non_negative("tfall", rise);
    const int state =
        delay > 0 ? logic::add_delay(site_, truth, {delay, delay}, logic::ShortPulses::dropped)
                  : logic::add_wire(site_, truth);
    const Stage stage = read_stage();
    const bool shares_ramp = rise == fall && at_.uses(SpecialSite::true_output);
    const int ramp =
        at_.uses(SpecialSite::true_output) ? logic::add_ramp(site_, state, rise, fall) : 0;
    drive_output(SpecialSite::true_output, ramp, false, stage);
    if (!at_.uses(SpecialSite::inverted_output)) return;
    drive_output(SpecialSite::inverted_output,
                 shares_ramp ? ramp : logic::add_ramp(site_, state, fall, rise), true, stage);
  }

  struct Stage {
    double high_conductance, low_conductance, capacitance;
  };

  Stage read_stage() {
    const double count = site_.multiplicity();
    const double resistance = card_.positive("rout", 1);
    return {count / card_.positive("rhigh", resistance), count / card_.positive("rlow", resistance),
            count * (card_.non_negative("cout", 0) + card_.non_negative("tau", 0) / resistance)};
  }

  /// A source behind a resistance without noise, between the levels as the unknown `share` says.
  void drive_output(int pin, int share, bool is_inverted, const Stage& stage) {
    if (!at_.uses(pin)) return;
    const Pair nodes = at_.to_common(pin);
    const Term up = is_inverted ? 1 - Term(leaf_of({share, 0})) : Term(leaf_of({share, 0}));
    const Term voltage = leaf_of(nodes);
    site_.add_capacitor(nodes, stage.capacitance);
    site_.add_edge(Edge::Kind::resistive, nodes);
    add_behaviour(site_,
                  {nodes, stage.high_conductance == stage.low_conductance
                              ? stage.low_conductance * (voltage - low_ - (high_ - low_) * up)
                              : stage.high_conductance * up * (voltage - high_) +
                                    stage.low_conductance * (1 - up) * (voltage - low_)});
  }

  SpecialSite& at_;
  const Site& site_;
  BlockParameters& card_;
  double high_, low_, threshold_;
  bool starts_set_;
};

/// The first input sets the frequency, from `space` at 0 V to `mark` at 1 V, and the second the
/// amplitude. The second kind has the cosine too.
void add_modulator(SpecialSite& at, bool has_cosine) {
  const Site& site = at.site;
  const double mark = at.card.number("mark");
  const double space = at.card.number("space");
  if (!given(mark) || !given(space)) return site.error("it needs mark= and space=");
  const double conductance = site.multiplicity() / at.card.positive("rout", 1);
  const Term turns = add_integral(site, space + (mark - space) * Term(leaf_of(at.to_common(0))), 0);
  const Term amplitude = at.uses(1) ? Term(leaf_of(at.to_common(1))) : 1;
  const auto drive = [&](int pin, Operation wave) {
    if (!at.uses(pin)) return;
    site.add_resistor(at.to_common(pin), conductance, 0);
    add_behaviour(site, {at.to_common(pin),
                         -conductance * amplitude * call(wave, 2 * std::numbers::pi * turns)});
  };
  drive(SpecialSite::true_output, Operation::sin);
  if (has_cosine) drive(SpecialSite::inverted_output, Operation::cos);
}

/// It clamps the output at the voltage between the first two inputs, in both directions.
void add_varistor(SpecialSite& at) {
  const Pair output = at.to_common(SpecialSite::true_output);
  const Term level = call(Operation::abs, Term(leaf_of(at.site.nodes())));
  const Term voltage = leaf_of(output);
  const Term excess =
      call(Operation::max, voltage - level, 0) + call(Operation::min, voltage + level, 0);
  at.site.add_resistor(output, at.site.options().gmin, 0);
  add_behaviour(at.site, {output, at.site.multiplicity() / at.card.positive("rclamp", 1) * excess});
}

/// An unknown that follows the value while the truth holds, and starts at it.
Term add_follower(const Site& site, const Term& value, const Term& follows) {
  const Pair held{site.add_unknown("held", Unknown::Kind::internal), 0};
  site.couple(Coupling::Kind::charge, held, held, 1);
  const Term is_open =
      logic::either(logic::is_set(logic::add_wire(site, follows)), logic::at_start());
  add_behaviour(site, {held, is_open * (Term(leaf_of(held)) - value) / site.negligible_time()});
  return leaf_of(held);
}

/// It takes the first two inputs' difference as the third rises, or follows it while the fourth is
/// high.
void add_sample_and_hold(SpecialSite& at) {
  const Site& site = at.site;
  const double threshold = at.card.number("vt", 0.5);
  const auto is_high = [&](int pin) { return threshold < Term(leaf_of(at.to_common(pin))); };
  const Term input = leaf_of(site.nodes());
  const Term held =
      at.uses(2)
          ? add_follower(site, add_follower(site, input, logic::is_not(is_high(2))), is_high(2))
          : add_follower(site, input, is_high(3));
  const Term level = call(Operation::min, call(Operation::max, held, at.card.number("vlow", -10)),
                          at.card.number("vhigh", 10));
  const double conductance = site.multiplicity() / at.card.positive("rout", 1e3);
  const Pair output = at.to_common(SpecialSite::true_output);
  site.add_resistor(output, conductance, 0);
  site.add_capacitor(output, site.multiplicity() * at.card.non_negative("cout", 0));
  add_behaviour(site, {output, -conductance * level});
}

}  // namespace

void add_special_function(const Site& site, const netlist::SpecialFunction& function) {
  SpecialSite at{site, function};
  const std::string& type = site.element().model->type;
  if (type == "ota") {
    add_ota(at);
  } else if (type == "varistor") {
    add_varistor(at);
  } else if (type == "samplehold") {
    add_sample_and_hold(at);
  } else if (type.starts_with("modulat")) {
    add_modulator(at, type.ends_with('2'));
  } else if (!SpecialGate(at).add(type)) {
    return site.error(fmt::format("hiss does not have LTspice's {}", type));
  }
  at.card.pass_over({"tripdt", "noiseless", "noisy"});
  at.card.warn_of_the_rest();
}

}  // namespace hiss::mna
