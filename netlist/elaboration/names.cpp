// An inner node or element is named by its instance path: x1.x2.n.
#include "netlist/elaboration/names.hpp"

#include <algorithm>

#include "netlist/limits.hpp"
#include "netlist/reading/cards.hpp"
#include "netlist/spelling.hpp"

namespace hiss::netlist {
namespace {

bool is_ground(std::string_view name, const Deck* deck) {
  return name == "0" || name == "gnd" ||
         (name == "gnd!" && deck != nullptr && deck->has_hspice_ground);
}

/// x1:r1 as Xyce and LTspice write it, or r.x1.r1 as ngspice does, in hiss's spelling.
std::string respelt(std::string_view name) {
  if (name.size() > 2 && name.substr(1, 2) == ".x") name.remove_prefix(2);
  std::string spelling(name);
  std::ranges::replace(spelling, ':', '.');
  return spelling;
}

template <class Map>
auto find_in_any_spelling(const Map& map, std::string_view name) {
  const auto found = map.find(std::string(name));
  return found != map.end() ? found : map.find(respelt(name));
}

/// Builds the signal, with `node` and `element` resolving the names in it.
template <class FindNode, class FindElement>
Signal resolve(const Formula& signal, FindNode node, FindElement element) {
  const std::vector<Formula>& names = signal.operands;
  if (signal.name == "v") {
    return {node(names[0].span), names.size() > 1 ? node(names[1].span) : ground};
  }
  if (names.size() > 1) fail(names[1].span, "i() takes the name of one element");
  const Span span = names[0].span;
  if (signal.name == "i") return {.element = element(std::string(span.text()), span)};
  if (!is_one_of(signal.name, {"ix", "isub"}))
    return {.element = element(fmt::format("{} {}", span.text(), signal.name.substr(1)), span)};
  const std::size_t mark = span.text().find_last_of(":.");
  if (mark == std::string_view::npos)
    fail(span, "expected an instance and its pin, as in ix(x1:out)");
  return {
      .element = element(
          fmt::format("{} :{}", span.text().substr(0, mark), span.text().substr(mark + 1)), span)};
}

}  // namespace

void NameIndex::catch_up_with_nodes() {
  for (std::size_t id = nodes_.size(); id < netlist_.node_names.size(); ++id) {
    nodes_.emplace(netlist_.node_names[id], static_cast<NodeId>(id));
  }
}

NodeId NameIndex::reserve_node(const std::string& name) {
  catch_up_with_nodes();
  return nodes_.try_emplace(name, static_cast<NodeId>(nodes_.size())).first->second;
}

// A suggestion looks at every name, so it is not made for messages that nobody will see.
bool NameIndex::may_suggest() { return ++suggestions_ <= limits::messages; }

NodeId NameIndex::node(std::string_view name, Position where) {
  if (is_ground(name, netlist_.deck.get())) return ground;
  catch_up_with_nodes();
  if (const auto found = find_in_any_spelling(nodes_, name); found != nodes_.end()) {
    return found->second;
  }
  NearestName nearest(name);
  if (may_suggest()) {
    for (const std::string& candidate : netlist_.node_names) nearest.consider(candidate);
  }
  fail(where, "there is no node '{}'{}", name, nearest.hint());
}

const Element& NameIndex::element(std::string_view name, Position where) {
  for (; indexed_elements_ < netlist_.elements.size(); ++indexed_elements_) {
    elements_.emplace(netlist_.elements[indexed_elements_].name, indexed_elements_);
  }
  if (const auto found = find_in_any_spelling(elements_, name); found != elements_.end()) {
    return netlist_.elements[found->second];
  }
  NearestName nearest(name);
  if (may_suggest()) {
    for (const Element& candidate : netlist_.elements) nearest.consider(candidate.name);
  }
  fail(where, "there is no element '{}'{}", name, nearest.hint());
}

std::string NameIndex::current(std::string_view name, Position where) {
  const auto [owner, terminal] = split_current(name);
  if (terminal.starts_with(':')) {
    const std::string path = respelt(owner);
    const auto instance = std::ranges::find(netlist_.instances, path, &SubcircuitInstance::name);
    if (instance == netlist_.instances.end())
      fail(where, "there is no subcircuit instance '{}'", path);
    const auto pin = instance->definition->pin_numbers.find(terminal.substr(1));
    if (pin == instance->definition->pin_numbers.end())
      fail(where, "'{}' has no pin '{}'", path, terminal.substr(1));
    const NodeId node = instance->pins[pin->second];
    if (node == ground || std::ranges::count(instance->pins, node) > 1 ||
        netlist_.deck->global_nodes.contains(netlist_.node_names[node]) ||
        netlist_.node_names[node].starts_with("$g_")) {
      fail(where,
           "that pin lies on ground, a global node or another pin; put a source of 0 V in series");
    }
    return fmt::format("{} {}", path, terminal);
  }
  const Element& found = element(owner, where);
  if (found.nodes.empty()) fail(where, "'{}' carries no current", owner);
  if (!place_of_terminal(found, terminal))
    fail(where, "'{}' has no current i{}()", owner, terminal);
  return terminal.empty() ? found.name : fmt::format("{} {}", found.name, terminal);
}

std::optional<std::size_t> place_of_terminal(const Element& element, std::string_view terminal) {
  if (terminal.empty()) return 0;
  const std::string_view names = element.letter == 'q'                            ? "cbes"
                                 : element.letter == 'm' || element.letter == 'j' ? "dgsb"
                                 : element.letter == 'd'                          ? "d"
                                                                                  : "";
  const std::size_t place = std::min(names.find(terminal), std::string_view("1234").find(terminal));
  return place < element.nodes.size() ? std::optional(place) : std::nullopt;
}

std::pair<std::string_view, std::string_view> split_current(std::string_view name) {
  const std::size_t blank = name.find(' ');
  if (blank == std::string_view::npos) return {name, {}};
  return {name.substr(0, blank), name.substr(blank + 1)};
}

Names::Names(const Deck& deck, Netlist& netlist)
    : deck_(deck), netlist_(netlist), index_(netlist) {}

bool Names::is_global(std::string_view name) const {
  return is_ground(name, &deck_) || name.starts_with("$g_") || deck_.global_nodes.contains(name);
}

std::optional<NodeId> Names::ground_or_pin(std::string_view name, const Scope& scope) const {
  if (is_ground(name, &deck_)) return ground;
  const auto pin = scope.definition.pin_numbers.find(name);
  if (pin == scope.definition.pin_numbers.end() || is_global(name)) return std::nullopt;
  return scope.pins[pin->second];
}

std::string Names::flat_node_name(std::string_view name, const Scope& scope) const {
  return is_global(name) ? std::string(name) : scope.flat_name(name);
}

NodeId Names::add_node(std::string_view name, const Scope& scope) {
  if (const std::optional<NodeId> known = ground_or_pin(name, scope)) return *known;
  std::string flat = flat_node_name(name, scope);
  const NodeId id = index_.reserve_node(flat);
  if (static_cast<std::size_t>(id) == netlist_.node_names.size()) {
    netlist_.node_names.push_back(std::move(flat));
    connected_.push_back(false);
    is_top_level_.push_back(false);
  }
  return id;
}

NodeId Names::connect(std::string_view name, const Scope& scope) {
  const NodeId id = add_node(name, scope);
  connected_[id] = true;
  if (!is_top_level_[id] && (!scope.caller || is_global(name))) {
    is_top_level_[id] = true;
    netlist_.top_level_nodes.push_back(id);
  }
  return id;
}

std::pair<NodeId, bool> Names::hidden_node(const std::string& name) {
  const NodeId id = index_.reserve_node(name);
  if (static_cast<std::size_t>(id) < netlist_.node_names.size()) return {id, false};
  netlist_.node_names.push_back(name);
  connected_.push_back(true);
  is_top_level_.push_back(false);
  return {id, true};
}

Signal Names::promised_signal(const Formula& signal, const Scope& scope) {
  const auto node = [&](Span name) {
    const NodeId id = add_node(name.text(), scope);
    if (!connected_[id]) promises_.push_back({Promise::Kind::node, netlist_.node_names[id], name});
    return id;
  };
  const auto element = [&](const std::string& name, Span where) {
    return promises_.emplace_back(Promise{Promise::Kind::branch, scope.flat_name(name), where})
        .name;
  };
  return resolve(signal, node, element);
}

std::string Names::promised_inductor(Span name, const Scope& scope) {
  promises_.push_back({Promise::Kind::inductor, scope.flat_name(name.text()), name});
  return promises_.back().name;
}

void Names::check(const Promise& promise, std::vector<Signal>& currents) {
  const auto& [kind, name, where] = promise;
  if (kind == Promise::Kind::node) {
    if (connected_[index_.node(name, where)]) return;
    NearestName nearest(name);
    for (std::size_t id = 0; id < connected_.size(); ++id) {
      if (connected_[id]) nearest.consider(netlist_.node_names[id]);
    }
    fail(where, "no element is connected to the node '{}'{}", name, nearest.hint());
  }
  if (left_out_.contains(std::string(split_current(name).first))) return;
  if (kind == Promise::Kind::inductor && index_.element(name, where).letter != 'l')
    fail(where, "'{}' is no inductor", where.text());
  const std::string found = index_.current(name, where);
  if (found != name)
    fail(where, "write '{}' as '{}' here", split_current(name).first, split_current(found).first);
  currents.push_back({.element = name});
}

std::vector<Signal> Names::check_promises(Diagnostics& diagnostics) {
  std::vector<Signal> currents;
  int broken = 0;
  for (const Promise& promise : promises_) {
    try {
      check(promise, currents);
    } catch (const Fault& fault) {
      diagnostics.error(fault.where, fault.text);
      if (++broken > limits::messages) break;
    }
  }
  return currents;
}

NodeId Names::existing_node(Span name, const Scope& scope) {
  if (const std::optional<NodeId> known = ground_or_pin(name.text(), scope)) return *known;
  return index_.node(flat_node_name(name.text(), scope), name);
}

Element& Names::existing_element(Span name, const Scope& scope) {
  const Element& found = index_.element(scope.flat_name(name.text()), name);
  return netlist_.elements[&found - netlist_.elements.data()];
}

Signal Names::existing_signal(const Formula& signal, const Scope& scope) {
  return resolve(
      signal, [&](Span name) { return existing_node(name, scope); },
      [&](const std::string& name, Span where) {
        return index_.current(scope.flat_name(name), where);
      });
}

std::optional<Signal> parse_signal(std::string_view text, const Netlist& netlist,
                                   Diagnostics& diagnostics) {
  Source source{{"", std::string(text)}, lower_case(text)};
  try {
    Cursor cursor(Span{&source}.first(text.size()));
    const Formula probe = parse_probe(cursor);
    if (!cursor.at_end()) fail({}, "unexpected '{}'", cursor.rest().text());
    NameIndex index(netlist);
    return resolve(
        probe, [&](Span name) { return index.node(name.text(), {}); },
        [&](const std::string& name, Span /*where*/) { return index.current(name, {}); });
  } catch (const Fault& fault) {
    diagnostics.error({}, fmt::format("cannot probe '{}': {}", text, fault.text));
    return std::nullopt;
  }
}

std::string name_of(const Signal& signal, const Netlist& netlist) {
  if (signal.is_current()) {
    const auto [owner, terminal] = split_current(signal.element);
    if (terminal.starts_with(':')) return fmt::format("ix({}{})", owner, terminal);
    return terminal.size() == 1 ? fmt::format("i{}({})", terminal, owner)
                                : fmt::format("i({})", signal.element);
  }
  const std::string& positive = netlist.node_names.at(signal.positive);
  if (signal.negative == ground) return fmt::format("v({})", positive);
  return fmt::format("v({},{})", positive, netlist.node_names.at(signal.negative));
}

}  // namespace hiss::netlist
