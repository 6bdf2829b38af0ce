// What a module does at each bias, once its parameters have settled its structure. Instances that
// differ only in their constants share one program.
//
// Its equations are d q / dt + f + noise = 0, one row for each unknown; a node's row is the sum of
// the flows that leave it. Unknown 0 is ground, then come the connected ports, then its own.
#pragma once

#include <string>
#include <vector>

#include "compiler/ir/graph.hpp"

namespace hiss::compiler {

struct Program {
  /// The place of a number among an instance's constants, or among the results of `code`.
  using Slot = int;
  static constexpr Slot none = -1;

  struct Unknown {
    enum class Kind { potential, flow, state };
    std::string name;
    Kind kind = Kind::potential;

    bool operator==(const Unknown&) const = default;
  };

  /// An input of the code.
  struct Control {
    Ends ends;
    bool is_nonlinear = false;  ///< more than a factor of a product
    Slot curvature = none;      ///< a bound on half of f''/f'; infinite for a law that may jump
    double longest_step = 0;    ///< of a Newton iteration near 0; 0 if there is no limit
    /// For a junction: the voltage that multiplies its current by e, negative if it conducts
    /// backwards; and the size of the voltage at which it starts to conduct.
    Slot junction_scale = none, junction_onset = none;

    bool operator==(const Control&) const = default;
  };

  /// A part of f or q. Its results are its value, and its slope by each of its controls.
  struct Term {
    bool is_charge = false;
    Ends row;
    Slot first_result = 0;
    std::vector<int> controls;

    bool operator==(const Term&) const = default;
  };

  /// All that the terms add to a row, or that their slopes add to an entry of the matrix.
  struct Sum {
    int row = 0, column = 0;
    Slot of_currents = none, of_charges = none;

    bool operator==(const Sum&) const = default;
  };

  /// One random process. It has a result for each row that it enters: of flicker noise the
  /// amplitude at 1 Hz, and of white noise the two-sided density, with the amplitude's sign if
  /// there are several rows.
  struct Source {
    std::string name;
    Slot exponent = none;  ///< of flicker noise
    Slot first_result = 0;
    std::vector<Ends> rows;
    std::vector<bool>
        is_filter;  ///< for each row: whether it is an inner node that only charges read

    bool operator==(const Source&) const = default;
  };

  /// A branch, as the circuit's graph sees it.
  struct Edge {
    enum class Kind { resistive, capacitive, inductive, potential_source, flow_source, wire };
    Kind kind = Kind::resistive;
    Ends ends;
    int flow = 0;  ///< its unknown, if it has one

    bool operator==(const Edge&) const = default;
  };

  /// An idt with an initial value. At an operating point, the term is the unknown less that value.
  struct Integral {
    int unknown = 0;
    Slot term = 0;

    bool operator==(const Integral&) const = default;
  };

  int port_count = 0;
  std::vector<Unknown> unknowns;
  std::vector<Control> controls;
  std::vector<Term> terms;
  std::vector<Sum> rows, entries;
  std::vector<Source> sources;
  std::vector<Edge> edges;
  std::vector<Integral> integrals;

  /// A result that is 0, or 1 more than the number of what went wrong at this bias.
  Slot fault = none;
  std::vector<std::string> faults;  ///< each with its file and line

  Code code;

  bool operator==(const Program&) const = default;
};

}  // namespace hiss::compiler
