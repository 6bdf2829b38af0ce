// The flat names of nodes and elements, and the signals that refer to them.
#pragma once

#include "netlist/elaboration/scope.hpp"
#include "netlist/netlist.hpp"

namespace hiss::netlist {

/// Finds what a netlist has by name. It keeps up as the netlist grows.
class NameIndex {
 public:
  explicit NameIndex(const Netlist& netlist) : netlist_(netlist) {}

  /// The id of a node. One that the netlist lacks gets the next id, and must be appended to it.
  NodeId reserve_node(const std::string& name);

  // These also know other simulators' spellings of a path. They throw a Fault with the nearest
  // name.
  NodeId node(std::string_view name, Position where);
  const Element& element(std::string_view name, Position where);
  /// A current as `Signal::element` has it, if the netlist can give it.
  std::string current(std::string_view name, Position where);

 private:
  void catch_up_with_nodes();
  [[nodiscard]] bool may_suggest();

  const Netlist& netlist_;
  std::unordered_map<std::string, NodeId> nodes_;
  std::unordered_map<std::string, std::size_t> elements_;
  std::size_t indexed_elements_ = 0;
  int suggestions_ = 0;
};

/// The place among an element's nodes of the terminal that a current's name has, such as the c of
/// ic(q1). Nothing if it has none of that name.
std::optional<std::size_t> place_of_terminal(const Element& element, std::string_view terminal);

/// The element, and the terminal or the pin, of a current.
std::pair<std::string_view, std::string_view> split_current(std::string_view name);

/// Turns the names that a scope uses into the nodes and signals of the netlist.
class Names {
 public:
  Names(const Deck& deck, Netlist& netlist);

  /// Whether the node is the same in every scope: ground, or a global.
  [[nodiscard]] bool is_global(std::string_view name) const;

  /// The node at a terminal of an element.
  NodeId connect(std::string_view name, const Scope& scope);

  /// A node that hiss adds. No deck can write its name, which must hold a blank. Tells if it is
  /// new.
  std::pair<NodeId, bool> hidden_node(const std::string& name);

  /// A signal that an element reads, which may belong to an element further down the deck.
  Signal promised_signal(const Formula& signal, const Scope& scope);
  std::string promised_inductor(Span name, const Scope& scope);
  /// Marks an element that has a fault of its own, so that references to it add no second error.
  void leave_out(std::string name) { left_out_.insert(std::move(name)); }
  /// Reports the promises that the finished netlist does not keep. Returns the currents that are
  /// read.
  std::vector<Signal> check_promises(Diagnostics& diagnostics);

  /// A signal of the elements so far; throws a Fault if there is none.
  Signal existing_signal(const Formula& signal, const Scope& scope);
  Element& existing_element(Span name, const Scope& scope);

 private:
  struct Promise {
    enum class Kind { node, branch, inductor };
    Kind kind = Kind::node;
    std::string name;
    Span where;
  };

  [[nodiscard]] std::optional<NodeId> ground_or_pin(std::string_view name,
                                                    const Scope& scope) const;
  [[nodiscard]] std::string flat_node_name(std::string_view name, const Scope& scope) const;
  NodeId add_node(std::string_view name, const Scope& scope);
  NodeId existing_node(Span name, const Scope& scope);
  void check(const Promise& promise, std::vector<Signal>& currents);

  const Deck& deck_;
  Netlist& netlist_;
  NameIndex index_;
  std::vector<bool> connected_{true};     ///< by NodeId
  std::vector<bool> is_top_level_{true};  ///< by NodeId; ground is never listed
  std::vector<Promise> promises_;
  std::unordered_set<std::string> left_out_;
};

}  // namespace hiss::netlist
