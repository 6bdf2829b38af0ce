// The faults that a .constrain card can have. Each is reported at its card.
#pragma once

#include "solver/constraint/explicit_form.hpp"
#include "solver/problem.hpp"

namespace hiss::solver::constraint {

/// Of the settings. Throws Stopped.
void review_cards(const netlist::Netlist& netlist, netlist::Diagnostics& diagnostics);

/// The drift must be free of noise, the control must act on it at once, and not on the noise.
/// `open` is the problem without its constraints. Throws NotExplicit.
void review_motion(const Problem& open, const netlist::Constraint& card, const Motion& motion);

}  // namespace hiss::solver::constraint
