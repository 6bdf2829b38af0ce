// Adds nodes and elements to a flat netlist. Those that are there keep their numbers.
#pragma once

#include <string>
#include <utility>

#include "netlist/netlist.hpp"

namespace hiss::analysis::constraint {

inline netlist::NodeId add_node(netlist::Netlist& netlist, std::string name) {
  netlist.node_names.push_back(std::move(name));
  return static_cast<netlist::NodeId>(netlist.node_names.size() - 1);
}

inline netlist::Expression voltage_at(netlist::NodeId node) { return netlist::signal_leaf({node}); }

/// A B source from the node to ground.
inline void add_law(netlist::Netlist& netlist, std::string name, netlist::NodeId node,
                    netlist::Output output, netlist::Expression law, netlist::Position where) {
  netlist.elements.push_back({.name = std::move(name),
                              .letter = 'b',
                              .nodes = {node, netlist::ground},
                              .kind = netlist::BehaviouralSource{output, std::move(law)},
                              .position = where});
}

}  // namespace hiss::analysis::constraint
