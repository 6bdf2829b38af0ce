// One pass through a module with the parameters of one instance. What they decide is decided, and
// what depends on the bias is left in the graph.
#pragma once

#include <set>

#include "compiler/syntax.hpp"

namespace hiss::compiler {

/// The numbers that an instance is made from: each of `Module::parameters`, NaN where no card gives
/// it, and then each syntax::Environment.
struct Inputs {
  std::vector<double> values;
  std::vector<bool> varies;  ///< from path to path, so that nothing may be concluded from it
  int connected_ports = 0;
};

/// Numbers all that could be an unknown: nets, flows of branches, flows of ports, and states.
struct Numbering {
  explicit Numbering(const syntax::Module& module)
      : first_flow(static_cast<int>(module.nets.size())),
        first_port_flow(first_flow + static_cast<int>(module.branches.size())),
        first_state(first_port_flow + module.port_count) {}

  int first_flow, first_port_flow, first_state;
};

/// What earlier passes have found.
struct Assumptions {
  std::vector<int> node_of;  ///< for each net, the one that it has collapsed into
  std::set<int> silent;      ///< unknowns that are nothing but noise; see `silent_leaf`
  std::set<int> remembered;  ///< slots of variables that start as `memory`
};

/// The index of the noise leaf that stands for a silent unknown, and the other way round.
constexpr int silent_leaf(int unknown) { return -unknown; }

/// value + d charge / dt
struct Quantity {
  Id value = Graph::zero;
  Id charge = Graph::zero;
  int arm = 0;  ///< the side of a branch on the bias in which the charge's ddt stands

  bool operator==(const Quantity&) const = default;
};

/// A message for an instance whose parameters make the condition hold.
struct Remark {
  struct Argument {
    Id value = Graph::zero;
    syntax::Type type = syntax::Type::real;
  };
  netlist::Severity severity = netlist::Severity::note;
  Place place;
  Id condition = Graph::one;
  std::string text;                 ///< the compiler's own words
  std::vector<Argument> arguments;  ///< or those of a $strobe
};

struct Trace {
  struct Branch {
    Quantity potential, flow;
    Id is_potential = Graph::zero;
  };

  /// An unknown of an analog operator, and its row.
  struct State {
    enum class Kind { rate, integral, started_integral, filter };
    Kind kind = Kind::rate;
    Quantity row;
  };

  struct Source {
    std::string name;
    Place place;
    std::optional<Id> exponent;
  };

  /// An exponential of a control, as limexp or $limit announce it; see Program::Control.
  struct Junction {
    Ends ends;
    Id scale = Graph::zero, onset = Graph::zero;
  };

  struct Variable {
    int variable = 0;
    int slot = 0;
    bool depends_on_bias = false;
  };

  std::vector<Branch> branches;
  std::vector<State> states;
  std::vector<Source> sources;  ///< source k is the noise leaf k
  std::vector<Junction> junctions;
  std::vector<Remark> remarks;
  Id fault = Graph::zero;
  std::vector<Fault> faults;
  std::vector<std::vector<Id>> ranges;  ///< by variable: low, high, low, high...
  std::vector<Variable> changed;        ///< those that end with another value than they start with
};

/// Throws a Fault, or TooLarge.
Trace trace(const syntax::Module& module, const Inputs& inputs, const Assumptions& assumptions,
            Graph& graph);

/// The difference of two unknowns, under the assumptions.
Id difference(Ends ends, const Assumptions& assumptions, Graph& graph);

Id environment(syntax::Environment what, const Inputs& inputs, Graph& graph);

/// The text of a remark. `value_of` gives the value of an argument, NaN if it is not known.
std::string text_of(const Remark& remark, const syntax::Module& module,
                    std::span<const double> arguments);

}  // namespace hiss::compiler
