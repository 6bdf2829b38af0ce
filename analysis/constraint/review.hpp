// The faults that a .constrain card can have. Each is reported at its card.
#pragma once

#include "analysis/constraint/explicit_form.hpp"
#include "analysis/setup/problem.hpp"

namespace hiss::analysis::constraint {

/// Of the settings. Throws Stopped.
void review_cards(const netlist::Netlist& netlist, netlist::Diagnostics& diagnostics);

/// The drift must be free of noise, the control must act on it at once, and not on the noise.
/// `open` is the problem without its constraints. Throws NotExplicit.
void review_motion(const Problem& open, const netlist::Constraint& card, const Motion& motion);

/// The places, among the motion's processes, of those that the card's further controls cancel.
/// Throws Stopped unless there is one for each.
std::vector<std::size_t> cancelled_processes(const Problem& open, const netlist::Constraint& card,
                                             const Motion& motion,
                                             netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis::constraint
