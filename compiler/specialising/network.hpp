// The equations that a trace's branches stand for: which nodes collapse, which flows and states are
// unknowns, and what each row holds.
#pragma once

#include "compiler/program.hpp"
#include "compiler/tracing/trace.hpp"

namespace hiss::compiler {

struct Network {
  /// A part of f and of q, in a pair of rows.
  struct Part {
    enum class Role {
      flow,           ///< between two nodes
      through,        ///< likewise, of a branch whose flow is an unknown
      potential_law,  ///< the row of that unknown, if the branch is a source of potential
      wire,           ///< the same, for 0 V between two ports
      switch_law,     ///< if that depends on the bias
      flow_law,       ///< if it is a source of flow
      state,          ///< any other row
    };
    Role role = Role::flow;
    Ends row;
    Id value = Graph::zero, charge = Graph::zero;
    Ends branch;  ///< of a law
  };

  Trace trace;
  std::vector<Part> parts;
  /// The assumptions for the next pass, with the nodes that this one collapses.
  std::vector<int> node_of;

  [[nodiscard]] std::vector<Id> roots() const;
};

/// Traces the module and finds its equations.
Network network_of(const syntax::Module& module, const Inputs& inputs,
                   const Assumptions& assumptions, Graph& graph);

/// The inner unknowns that are 0 but for noise, and have no charge to filter it. Models use such
/// nodes to share a source among branches. As unknowns they would be white, and so make every
/// product with them ambiguous; so they are solved for, and the branches get the source itself.
std::set<int> silent_unknowns(const Network& network, const syntax::Module& module,
                              const Inputs& inputs, const Graph& graph);

}  // namespace hiss::compiler
