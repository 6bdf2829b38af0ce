// Reads off a circuit how a function of its states moves, in the explicit form of Suthar and Raha:
//   dg = (drift + ito) dt + sum over the noise sources of loading * amplitude * dB.
#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "mna/equations.hpp"

namespace hiss::analysis::constraint {

using netlist::Expression;
using netlist::Signal;

/// The circuit is outside the explicit form. The text is the reason.
struct NotExplicit : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

struct Motion {
  Expression through_states;  ///< Dg f
  Expression through_time;    ///< the rate of g with the states held
  Expression ito;             ///< tr(sigma' D2g sigma) / 2

  struct State {
    Signal signal;
    Expression slope;  ///< of g
  };
  std::vector<State> states;
  std::map<int, Expression> loadings;  ///< by the number of the noise source

  /// A Wiener process that reaches the states of g.
  struct Process {
    int source = 0;              ///< the first of its noise sources
    std::string element;         ///< of that
    Expression response;         ///< Dg sigma; null if a compact model gives its strength
    std::vector<Signal> inputs;  ///< what its strength reads
  };
  std::vector<Process> processes;

  std::vector<Signal> drift_inputs;  ///< what f reads in the circuit
  std::vector<std::string> drivers;  ///< the independent sources that stand in f
  std::vector<int> devices;          ///< the elements in f that are compact models
};

/// Whether some card sets that source.
bool is_control(const netlist::Netlist& netlist, const std::string& source);

/// `equations` are those of the circuit without constraints. The drift may read helper elements,
/// which are added to `netlist` with names that start with `prefix`. Throws NotExplicit.
Motion motion_of(const Expression& g, const mna::Equations& equations, netlist::Netlist& netlist,
                 const std::string& prefix);

}  // namespace hiss::analysis::constraint
