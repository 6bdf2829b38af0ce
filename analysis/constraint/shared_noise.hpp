// A control cancels noise by adding a copy of it elsewhere. A deck says so with a node that carries
// the noise, and B sources that read it:
//
//   bn n 0 v=white_noise(1e-16)      b1 0 x i=v(n)      b2 0 y i=v(k)*v(n)
//
// A step would take v(k) at its end, where it already knows the noise. So each such term becomes a
// noise source of its own, whose strength is taken at the step's start as Ito's integral has it,
// and all of them share one process.
#pragma once

#include "mna/equations.hpp"

namespace hiss::analysis::constraint {

void share_noise(netlist::Netlist& netlist);

/// Gives the sources that `share_noise` has made the process of their node.
void link_shared_noise(mna::Equations& equations);

}  // namespace hiss::analysis::constraint
