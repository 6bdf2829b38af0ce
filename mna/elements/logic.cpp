#include "mna/elements/logic.hpp"

#include <algorithm>

#include "mna/devices/switches.hpp"

namespace hiss::mna::logic {
namespace {

using netlist::Operation;

/// A ramp slows down over this last share of its way, and counts as ended where that starts. So the
/// comparator's input does pass its level, and Newton's method meets no jump in the ramp's own law.
constexpr double run_out = 1e-4;

/// No ramp is faster than this, in seconds.
constexpr double shortest_time = 1e-15;

Term value_of(int unknown) { return leaf_of({unknown, 0}); }

int add_state(const Site& site, std::string_view role) {
  const int state = site.add_unknown(role, Unknown::Kind::logic);
  site.couple(Coupling::Kind::incidence, {state, 0}, {state, 0}, 1);
  return state;
}

void define(const Site& site, int state, const Term& value) {
  add_behaviour(site, {{0, state}, value});
}

/// The solver watches this comparison, so a state that one of Newton's iterates has set by mistake
/// makes it take the step again.
Term held_in(int latch) { return 0.5 < value_of(latch); }

bool compares(const Term& truth) {
  bool found = false;
  netlist::transform(truth, [&](const netlist::Expression& node) {
    found = found || node->operation == Operation::less || node->operation == Operation::less_equal;
    return node;
  });
  return found;
}

}  // namespace

Term has_reached(int unknown, double level) {
  const Term value = value_of(unknown);
  return equal(call(Operation::max, value, level), value);
}

Term at_start() { return equal(Term(netlist::time_leaf()), 0); }

int add_wire(const Site& site, const Term& value) {
  const int wire = add_state(site, "logic");
  define(site, wire, value);
  return wire;
}

int add_latch(const Site& site, const std::function<Term(const Term&)>& next) {
  const int latch = add_state(site, "latch");
  define(site, latch, next(held_in(latch)));
  return latch;
}

int add_register(const Site& site, const std::function<Term(const Term&)>& next) {
  const int count = add_state(site, "count");
  define(site, count, next(call(Operation::floor, value_of(count) + 0.5)));
  return count;
}

FlipFlop::FlipFlop(const Site& site, Term clock_input, Override override_input,
                   bool is_set_at_start)
    : clock(std::move(clock_input)),
      override(std::move(override_input)),
      starts_set(is_set_at_start),
      master(add_state(site, "master")),
      slave(add_state(site, "slave")) {}

// Both read one iterate of the clock, so the master has closed by the time that the slave opens.
void FlipFlop::load(const Site& site, const Term& next) const {
  const auto unless_forced = [&](const Term& value) {
    return select(override.is_active, override.value,
                  select(at_start(), starts_set ? 1 : 0, value));
  };
  define(site, master, select(clock, unless_forced(is_set(master)), next));
  define(site, slave, unless_forced(select(clock, is_set(master), held_in(slave))));
}

Ramp::Ramp(const Site& site, int aimed_at)
    : aim(aimed_at),
      place(site.add_unknown("ramp", Unknown::Kind::internal)),
      end(devices::add_comparator(site, {place, 0}, run_out, 1 - run_out, false)) {}

void Ramp::drive(const Site& site, const Times& times) const {
  constexpr double outweighing = 1e24;  // 1/s
  const auto rate = [](const Term& time, const Term& way_left) {
    return (1 - run_out) / call(Operation::max, time, shortest_time) *
           call(Operation::min, way_left / run_out, 1);
  };
  const Term way = value_of(place);
  add_behaviour(
      site, {{0, place}, select(is_set(aim), rate(times.rise, 1 - way), -rate(times.fall, way))});
  site.couple(Coupling::Kind::dc_aid, {place, 0}, {place, aim}, outweighing);

  const auto usual = [](const Term& time) {
    const double value = netlist::evaluate(time, [](const netlist::ExpressionNode&) { return 0; });
    return value > 0 ? value : INFINITY;
  };
  std::vector<Trigger>& triggers = site.equations().triggers;
  std::ranges::find(triggers.rbegin(), triggers.rend(), end, &Trigger::state)->ramp_time =
      std::min(usual(times.rise), usual(times.fall));

  // Under uic every charge starts at 0, so this one counts from where the ramp is aimed at first.
  const auto& transient = site.equations().netlist->transient;
  const auto first_aim = [&](const Term& held) { return select(at_start(), is_set(aim), held); };
  const int origin =
      transient && transient->use_initial_conditions ? add_latch(site, first_aim) : 0;
  site.couple(Coupling::Kind::charge, {place, 0}, {place, origin}, 1);
}

int add_ramp(const Site& site, int aim, double rise, double fall) {
  if (rise <= 0 && fall <= 0) return aim;
  const Ramp ramp(site, aim);
  ramp.drive(site, {rise, fall});
  return ramp.place;
}

int add_delay(const Site& site, const Term& truth, const Times& times, ShortPulses pulses) {
  const Ramp timer(site, add_state(site, "aim"));
  timer.drive(site, times);
  // Where the truth may be that of a stray iterate, the solver must see the timer commit to it.
  const Term is_past_half = compares(truth) ? 0.5 < value_of(timer.place) : is_set(timer.place);
  const Term committed =
      select(is_set(timer.end), both(truth, is_past_half), either(truth, is_past_half));
  define(site, timer.aim,
         pulses == ShortPulses::dropped ? truth : select(at_start(), truth, committed));
  return timer.end;
}

}  // namespace hiss::mna::logic
