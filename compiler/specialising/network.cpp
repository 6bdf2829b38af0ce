#include "compiler/specialising/network.hpp"

#include <algorithm>

#include "numeric/disjoint_sets.hpp"

namespace hiss::compiler {
namespace {

using Role = Network::Part::Role;

class NetworkBuilder {
 public:
  NetworkBuilder(const syntax::Module& module, const Inputs& inputs, const Assumptions& assumptions,
                 Graph& graph)
      : module_(module),
        inputs_(inputs),
        assumptions_(assumptions),
        graph_(graph),
        numbering_(module),
        network_{trace(module, inputs, assumptions, graph)},
        collapsed_(numbering_.first_flow),
        wired_(numbering_.first_flow) {}

  Network run() {
    find_read_unknowns();
    for (int net = 0; net < numbering_.first_flow; ++net) join(net, assumptions_.node_of[net]);
    for (int branch = 0; branch < std::ssize(module_.branches); ++branch) add_branch(branch);
    for (const int unknown : read_) {
      if (unknown >= numbering_.first_state) {
        const Quantity row = network_.trace.states[unknown - numbering_.first_state].row;
        add(Role::state, {unknown}, row);
      } else if (unknown >= numbering_.first_port_flow) {
        add_port_flow(unknown);
      }
    }
    const Id count = environment(syntax::Environment::multiplicity, inputs_, graph_);
    for (Network::Part& part : network_.parts) {
      if (part.role > Role::through) continue;
      part.value = graph_.multiply(count, part.value);
      part.charge = graph_.multiply(count, part.charge);
    }
    for (int net = 0; net < numbering_.first_flow; ++net)
      network_.node_of.push_back(collapsed_.find(net));
    return std::move(network_);
  }

 private:
  /// A flow or a state that only an output variable reads is no unknown.
  void find_read_unknowns() {
    const Trace& trace = network_.trace;
    std::vector<Id> roots{trace.fault};
    for (const Trace::Branch& branch : trace.branches) {
      roots.insert(roots.end(), {branch.potential.value, branch.potential.charge, branch.flow.value,
                                 branch.flow.charge, branch.is_potential});
    }
    const auto read = [&](int unknown) {
      if (!read_.insert(unknown).second || unknown < numbering_.first_state) return;
      const Quantity row = trace.states[unknown - numbering_.first_state].row;
      roots.insert(roots.end(), {row.value, row.charge});
    };
    while (!roots.empty()) {
      for (const Id id : needed_for(graph_.nodes(), std::exchange(roots, {}))) {
        const Node node = graph_[id];
        if (node.op == Op::noise && node.index < 0) read(silent_leaf(node.index));
        if (node.op != Op::control) continue;
        read(Graph::ends_of(node).plus);
        read(Graph::ends_of(node).minus);
      }
    }
  }

  void join(int a, int b) {
    collapsed_.join(a, b);
    wired_.join(a, b);
  }

  Id value_of(Ends ends) { return difference(ends, assumptions_, graph_); }

  void add_branch(int number) {
    const Trace::Branch& law = network_.trace.branches[number];
    const Ends nets = module_.branches[number].ends;
    const Ends ends{assumptions_.node_of[nets.plus], assumptions_.node_of[nets.minus]};
    const int unknown = numbering_.first_flow + number;
    const bool is_read = read_.contains(unknown);
    // A branch whose flow is read and never given is an ammeter.
    Id is_potential =
        is_read && !module_.branches[number].is_driven ? Graph::one : law.is_potential;
    if (!graph_.is_bias(is_potential)) is_potential = graph_.literal(graph_.decide(is_potential));
    if (is_potential == Graph::zero && !is_read) return add(Role::flow, ends, law.flow);

    Role role = is_potential == Graph::one    ? Role::potential_law
                : is_potential == Graph::zero ? Role::flow_law
                                              : Role::switch_law;
    if (role == Role::potential_law && law.potential.charge == Graph::zero &&
        graph_.is(law.potential.value, 0)) {
      const bool are_outer = std::max(collapsed_.find(ends.plus), collapsed_.find(ends.minus)) <=
                             inputs_.connected_ports;
      if (!is_read && !are_outer && wired_.find(ends.plus) != wired_.find(ends.minus))
        return join(ends.plus, ends.minus);
      if (!is_read && !are_outer) return static_cast<void>(collapsed_.join(ends.plus, ends.minus));
      if (!is_read && !wired_.join(ends.plus, ends.minus)) return;
      role = Role::wire;
    }

    const Id flow = value_of({unknown});
    const Id excess_potential = graph_.subtract(value_of(ends), law.potential.value);
    const Id excess_flow = graph_.subtract(law.flow.value, flow);
    const Id value = graph_.select(is_potential, excess_potential, excess_flow);
    const Id charge =
        graph_.select(is_potential, graph_.negate(law.potential.charge), law.flow.charge);
    add(Role::through, ends, {flow});
    network_.parts.push_back({role, {unknown}, value, charge, ends});
  }

  void add_port_flow(int unknown) {
    const int node = assumptions_.node_of[unknown - numbering_.first_port_flow + 1];
    Quantity row{graph_.negate(value_of({unknown}))};
    for (const Network::Part& part : network_.parts) {
      if (node == 0 || (part.row.plus != node && part.row.minus != node)) continue;
      const Op op = part.row.plus == node ? Op::add : Op::subtract;
      row = {graph_.apply(op, row.value, part.value), graph_.apply(op, row.charge, part.charge)};
    }
    add(Role::state, {unknown}, row);
  }

  /// Parallel flows become one part.
  void add(Role role, Ends row, const Quantity& quantity) {
    if (row.plus == row.minus) return;
    const Op op = row.plus > row.minus ? Op::add : Op::subtract;
    if (op == Op::subtract) std::swap(row.plus, row.minus);
    auto part = std::ranges::find_if(network_.parts, [&](const Network::Part& one) {
      return role == Role::flow && one.role == role && one.row == row;
    });
    if (part == network_.parts.end()) part = network_.parts.insert(part, {role, row});
    part->value = graph_.apply(op, part->value, quantity.value);
    part->charge = graph_.apply(op, part->charge, quantity.charge);
  }

  const syntax::Module& module_;
  const Inputs& inputs_;
  const Assumptions& assumptions_;
  Graph& graph_;
  Numbering numbering_;
  Network network_;
  std::set<int> read_;
  numeric::DisjointSets collapsed_;
  numeric::DisjointSets wired_;  ///< collapsed, or joined by 0 V between ports
};

/// Which nodes are 0 when the noise and these unknowns are.
std::vector<bool> vanishing_nodes(const Graph& graph, std::span<const Id> needed,
                                  const std::set<int>& unknowns) {
  std::vector<bool> vanishes(graph.nodes().size(), false);
  vanishes[Graph::zero] = true;
  const auto is_zero = [&](int unknown) { return unknown == 0 || unknowns.contains(unknown); };
  for (const Id id : needed) {
    const Node node = graph[id];
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::noise: vanishes[id] = true; break;
      case Op::control:
        vanishes[id] = is_zero(Graph::ends_of(node).plus) && is_zero(Graph::ends_of(node).minus);
        break;
      case Op::negate: vanishes[id] = vanishes[a]; break;
      case Op::add:
      case Op::subtract: vanishes[id] = vanishes[a] && vanishes[b]; break;
      case Op::multiply: vanishes[id] = vanishes[a] != vanishes[b]; break;  // and linear
      case Op::select: vanishes[id] = vanishes[b] && vanishes[c]; break;
      default: break;
    }
  }
  return vanishes;
}

}  // namespace

std::vector<Id> Network::roots() const {
  std::vector<Id> roots;
  for (const Part& part : parts) roots.insert(roots.end(), {part.value, part.charge});
  roots.push_back(trace.fault);
  return roots;
}

Network network_of(const syntax::Module& module, const Inputs& inputs,
                   const Assumptions& assumptions, Graph& graph) {
  return NetworkBuilder(module, inputs, assumptions, graph).run();
}

std::set<int> silent_unknowns(const Network& network, const syntax::Module& module,
                              const Inputs& inputs, const Graph& graph) {
  const Numbering numbering(module);
  const std::vector<Id> needed = needed_for(graph.nodes(), network.roots());
  std::set<int> silent;
  const auto consider = [&](Ends ends) {
    for (const int unknown : {ends.plus, ends.minus}) {
      if (unknown > inputs.connected_ports) silent.insert(unknown);
    }
  };
  for (const Network::Part& part : network.parts) consider(part.row);
  for (const Id id : needed) {
    if (graph[id].op == Op::control) consider(Graph::ends_of(graph[id]));
  }

  for (std::size_t count = 0; std::exchange(count, silent.size()) != silent.size();) {
    const std::vector<bool> vanishes = vanishing_nodes(graph, needed, silent);
    for (const Network::Part& part : network.parts) {
      const int state = part.row.plus - numbering.first_state;
      const bool is_rate =
          state >= 0 && network.trace.states[state].kind == Trace::State::Kind::rate;
      if (vanishes[part.value] && (is_rate ? vanishes[part.charge] : part.charge == Graph::zero))
        continue;
      silent.erase(part.row.plus);
      silent.erase(part.row.minus);
    }
  }
  return silent;
}

}  // namespace hiss::compiler
