#include "mna/topology.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include <fmt/core.h>

#include "netlist/text.hpp"
#include "numeric/disjoint_sets.hpp"

namespace hiss::mna {
namespace {

using numeric::DisjointSets;
using EdgeKinds = std::initializer_list<Edge::Kind>;
using enum Edge::Kind;

constexpr std::size_t most_groups = 100;

bool is_of(const Edge& edge, EdgeKinds kinds) {
  return std::ranges::find(kinds, edge.kind) != kinds.end();
}

DisjointSets components(const Equations& equations, EdgeKinds kinds) {
  DisjointSets sets(equations.size());
  for (const Edge& edge : equations.edges) {
    if (is_of(edge, kinds)) sets.join(edge.nodes.plus, edge.nodes.minus);
  }
  return sets;
}

/// A spanning forest, grown edge by edge.
class Forest {
 public:
  explicit Forest(int size) : sets_(size), edges_at_(size) {}

  /// False if the edge would close a loop.
  bool add(const Edge& edge) {
    if (!sets_.join(edge.nodes.plus, edge.nodes.minus)) return false;
    edges_at_[edge.nodes.plus].push_back(&edge);
    edges_at_[edge.nodes.minus].push_back(&edge);
    return true;
  }

  /// The elements of the loop that `closing` closes, it last.
  [[nodiscard]] ElementGroup loop(const Edge& closing) const {
    std::unordered_map<int, const Edge*> reached_by{{closing.nodes.plus, nullptr}};
    std::vector<int> queue{closing.nodes.plus};
    for (std::size_t next = 0; !reached_by.contains(closing.nodes.minus); ++next) {
      const int node = queue[next];
      for (const Edge* edge : edges_at_[node]) {
        if (reached_by.emplace(across(*edge, node), edge).second)
          queue.push_back(across(*edge, node));
      }
    }
    ElementGroup group;
    for (int node = closing.nodes.minus; const Edge* edge = reached_by[node];
         node = across(*edge, node)) {
      group.push_back(edge->element);
    }
    group.push_back(closing.element);
    return group;
  }

 private:
  static int across(const Edge& edge, int node) {
    return edge.nodes.plus + edge.nodes.minus - node;
  }

  DisjointSets sets_;
  std::vector<std::vector<const Edge*>> edges_at_;
};

struct Loop {
  const Edge* closing;
  ElementGroup elements;  ///< empty past the first `most_groups` loops
};

/// The loops that edges of one kind close among themselves and edges of another.
std::vector<Loop> loops(const Equations& equations, Edge::Kind among, Edge::Kind closing) {
  Forest forest(equations.size());
  for (const Edge& edge : equations.edges) {
    if (edge.kind == among && among != closing) forest.add(edge);
  }
  std::vector<Loop> found;
  for (const Edge& edge : equations.edges) {
    if (edge.kind != closing || forest.add(edge)) continue;
    found.push_back({&edge, found.size() < most_groups ? forest.loop(edge) : ElementGroup{}});
  }
  return found;
}

std::vector<std::vector<int>> ungrounded_groups(const Equations& equations, DisjointSets& sets) {
  std::map<int, std::vector<int>> by_set;
  for (int node = 1; node < equations.size(); ++node) {
    if (equations.unknowns[node].kind == Unknown::Kind::voltage && sets.find(node) != 0) {
      by_set[sets.find(node)].push_back(node);
    }
  }
  std::vector<std::vector<int>> groups;
  groups.reserve(by_set.size());
  for (auto& [set, nodes] : by_set) groups.push_back(std::move(nodes));
  return groups;
}

/// Ties one node to ground in each part of the circuit whose voltage nothing else defines, even in
/// a transient. Returns those nodes.
std::vector<int> anchor_loose_parts(Equations& equations, netlist::Diagnostics& diagnostics,
                                    const std::vector<int>& element_at) {
  std::vector<int> anchored;
  DisjointSets conducting =
      components(equations, {resistive, capacitive, inductive, voltage_source});
  DisjointSets wired =
      components(equations, {resistive, capacitive, inductive, voltage_source, current_source});
  for (const std::vector<int>& group : ungrounded_groups(equations, conducting)) {
    const int node = group.front();
    // No current can return through a part's only tie to ground, so any conductance will do.
    const bool is_only_tie = wired.join(node, 0);
    equations.couplings.push_back(
        {Coupling::Kind::conductance,
         element_at[node],
         {node, 0},
         {node, 0},
         is_only_tie ? 1 : std::max(equations.netlist->options.gmin, 1e-15)});
    anchored.push_back(node);
    diagnostics.warning(
        equations.element(element_at[node]).position,
        fmt::format(
            fmt::runtime(
                is_only_tie
                    ? "{} has no DC path to ground, nor any other; it is held at 0 V"
                    : "{} has no DC path to ground, only current sources; gmin ties it there"),
            equations.unknowns[node].name));
  }
  return anchored;
}

void tie_floating_nodes(Equations& equations, netlist::Diagnostics& diagnostics, bool needs_dc) {
  std::vector<int> element_at(equations.size(), 0);
  for (int number = static_cast<int>(equations.netlist->elements.size()) - 1; number >= 0;
       --number) {
    for (const int node : equations.element(number).nodes) element_at[node] = number;
  }
  for (const Edge& edge : equations.edges) {
    element_at[edge.nodes.plus] = element_at[edge.nodes.minus] = edge.element;
  }

  DisjointSets direct = components(equations, {resistive, inductive, voltage_source});
  if (const auto& shunt = equations.netlist->options.rshunt) {
    for (int node = 1; node < equations.size(); ++node) {
      if (equations.unknowns[node].kind != Unknown::Kind::voltage) continue;
      equations.couplings.push_back(
          {Coupling::Kind::conductance, element_at[node], {node, 0}, {node, 0}, 1 / *shunt});
    }
    return;
  }
  for (const int node : anchor_loose_parts(equations, diagnostics, element_at))
    direct.join(node, 0);
  for (const Preset& pin : equations.pinned) direct.join(pin.unknown, 0);

  for (const std::vector<int>& group : ungrounded_groups(equations, direct)) {
    std::vector<std::string> names;
    for (const int node : group) {
      equations.couplings.push_back({Coupling::Kind::dc_aid,
                                     element_at[node],
                                     {node, 0},
                                     {node, 0},
                                     std::max(equations.netlist->options.gmin, 1e-15)});
      names.push_back(equations.unknowns[node].name);
    }
    if (!needs_dc) continue;
    diagnostics.warning(
        equations.element(element_at[group.front()]).position,
        fmt::format("no DC path to ground from {}; gmin sets the operating point there",
                    netlist::listed(names)));
  }
}

void open_inductor_loops(Equations& equations, netlist::Diagnostics& diagnostics, bool needs_dc) {
  constexpr double resistance = 1e-9;  // Ohm
  for (const auto& [closing, elements] : loops(equations, voltage_source, inductive)) {
    const Pair current{closing->current, 0};
    equations.couplings.push_back(
        {Coupling::Kind::dc_aid, closing->element, current, current, -resistance});
    if (!needs_dc || elements.empty()) continue;
    diagnostics.warning(
        equations.element(closing->element).position,
        fmt::format("the loop of {} has no resistance; 1 nOhm sets its current at the "
                    "operating point (add rser=, or use uic)",
                    netlist::listed(names_of(elements, equations))));
  }
}

}  // namespace

std::vector<std::string> names_of(const ElementGroup& group, const Equations& equations) {
  ElementGroup distinct = group;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  std::vector<std::string> names;
  for (const int number : distinct) names.push_back(equations.element(number).name);
  return names;
}

Topology topology_of(const Equations& equations) {
  Topology topology;
  DisjointSets direct = components(equations, {resistive, inductive, voltage_source});
  topology.floating_nodes = ungrounded_groups(equations, direct);

  for (Loop& loop : loops(equations, capacitive, voltage_source)) {
    if (!loop.elements.empty()) topology.capacitor_loops.push_back(std::move(loop.elements));
  }

  DisjointSets islands = components(equations, {resistive, capacitive, voltage_source});
  std::map<int, std::vector<const Edge*>> cutsets;
  for (const Edge& edge : equations.edges) {
    const int first = islands.find(edge.nodes.plus);
    const int second = islands.find(edge.nodes.minus);
    if (first == second) continue;
    for (const int island : {first, second}) {
      if (island != 0) cutsets[island].push_back(&edge);
    }
  }
  for (const auto& [island, edges] : cutsets) {
    const bool has_inductor = std::ranges::count(edges, inductive, &Edge::kind) > 0;
    auto& list = has_inductor ? topology.inductor_cutsets : topology.source_cutsets;
    if (list.size() == most_groups) continue;
    ElementGroup& group = list.emplace_back(edges.size());
    std::ranges::transform(edges, group.begin(), &Edge::element);
  }
  return topology;
}

void make_solvable(Equations& equations, netlist::Diagnostics& diagnostics) {
  for (const auto& [closing, elements] : loops(equations, voltage_source, voltage_source)) {
    if (elements.empty()) break;
    diagnostics.error(equations.element(closing->element).position,
                      fmt::format("a loop of voltage sources has no defined current: {}",
                                  netlist::listed(names_of(elements, equations), most_groups)));
  }
  const auto& transient = equations.netlist->transient;
  const bool needs_dc = !(transient && transient->use_initial_conditions);
  tie_floating_nodes(equations, diagnostics, needs_dc);
  open_inductor_loops(equations, diagnostics, needs_dc);
}

}  // namespace hiss::mna
