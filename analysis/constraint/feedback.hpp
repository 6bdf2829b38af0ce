// Turns each constrained source into the solution of an algebraic equation, so that the circuit has
// index 1 again and an ordinary run integrates it. With h the drift of the constraint g,
//   mean:     h + b g = 0,   so that  dg = -b g dt + A dB            (Suthar and Raha, table 2)
//   bounded:  h + b (2 epsilon / pi) w = 0  and  g = (2 epsilon / pi) atan w       (their table 1)
// The second of these is the invariant that table 1 keeps. As an equation of the circuit it holds
// at every step, where an SDE for the control would drift off it. Each further control adds
//   exact:    A[j] = 0,   for one of the Wiener processes                       (their lemma 3.1)
#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/constraint/explicit_form.hpp"

namespace hiss::analysis::constraint {

struct Feedback {
  double gain = 0;          ///< b, in 1/s
  bool is_bounded = false;  ///< by the card's epsilon
  std::vector<std::size_t>
      cancelled;  ///< among the motion's processes; one for each further control
};

/// What decides the equations and their noise, beside the netlist.
struct Setting {
  mna::TimeScale time_scale;
  std::vector<std::string> noise_on, noise_off;
  double noise_scale = 0;
  double noise_start = 0;
};

/// A card that cannot be followed.
struct CardFault : NotExplicit {
  CardFault(const NotExplicit& reason, std::size_t number) : NotExplicit(reason), card(number) {}
  std::size_t card;
};

/// Takes a feedback for each constraint, and gives back its motion. Throws CardFault.
std::vector<Motion> close_loops(netlist::Netlist& netlist, std::span<const Feedback> feedbacks,
                                const Setting& setting);

/// The names of what `close_loops` adds to the outputs: the controls' values, then the
/// constraint's.
std::vector<std::string> signals_for(const netlist::Constraint& card,
                                     const netlist::Netlist& open_netlist);

/// The card's source, and then those that cancel noise.
std::vector<std::string> controls_of(const netlist::Constraint& card);

/// The name of the measure that it adds for whether a path has left epsilon, if the card has one
/// and the run has noise.
inline std::string broken_measure(const netlist::Constraint& card) {
  return card.source + "#broken";
}

}  // namespace hiss::analysis::constraint
