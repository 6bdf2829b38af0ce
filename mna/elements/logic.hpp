// Logic in the circuit's own equations. A state is an unknown that jumps when a comparison changes,
// and a delay is a ramp that a comparator watches. The solver locates every such jump on each path,
// and the adjoint follows it, so an edge keeps its path's timing through any number of gates.
#pragma once

#include <functional>

#include "mna/elements/behaviour.hpp"
#include "netlist/algebra.hpp"

namespace hiss::mna::logic {

using netlist::algebra::Term;

// A truth is a term that is 1 or 0, and has no slope.
inline Term is_not(const Term& a) { return 1 - a; }
inline Term both(const Term& a, const Term& b) { return a * b; }
inline Term either(const Term& a, const Term& b) { return call(netlist::Operation::max, a, b); }

/// Whether an unknown that only ever jumps has reached a level. The solver does not watch this
/// comparison, since it has located the cause of the jump.
Term has_reached(int unknown, double level);
inline Term is_set(int unknown) { return has_reached(unknown, 0.5); }

/// True while the first point of a run is sought.
Term at_start();

/// An unknown that equals the term.
int add_wire(const Site& site, const Term& value);

/// An unknown that holds a truth: `next` gets the one that it has.
int add_latch(const Site& site, const std::function<Term(const Term& held)>& next);

/// The same for a whole number.
int add_register(const Site& site, const std::function<Term(const Term& held)>& next);

/// What sets a stored truth whatever the clock does.
struct Override {
  Term is_active = 0;
  Term value = 0;
};

/// A master and a slave. `load` makes the slave take its input, so that several can read each
/// other.
struct FlipFlop {
  FlipFlop(const Site& site, Term clock, Override override, bool starts_set);
  void load(const Site& site, const Term& next) const;

  Term clock;
  Override override;
  bool starts_set;
  int master, slave;
};

/// In seconds, for a change to 1 and to 0.
struct Times {
  Term rise, fall;
};

/// An unknown that goes along a straight line to the value of the unknown `aim`, 0 or 1.
struct Ramp {
  Ramp(const Site& site, int aim);
  void drive(const Site& site, const Times& times) const;
  [[nodiscard]] Term is_moving() const { return is_not(equal(is_set(aim), is_set(end))); }

  int aim, place;
  int end;  ///< the one at which it last arrived; its comparator makes a step end on the corner
};

/// The place of such a ramp; `aim` itself if it takes no time.
int add_ramp(const Site& site, int aim, double rise, double fall);

/// What becomes of a pulse that is shorter than the delay, which carries one edge at a time.
enum class ShortPulses {
  dropped,
  rounded,  ///< dropped below half the delay, and else as long as the delay
};

/// An unknown that follows the truth after a delay.
int add_delay(const Site& site, const Term& truth, const Times& times, ShortPulses pulses);

}  // namespace hiss::mna::logic
