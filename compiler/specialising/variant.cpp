#include "compiler/specialising/variant.hpp"

#include <algorithm>
#include <unordered_map>

#include <fmt/core.h>

#include "compiler/specialising/controls.hpp"
#include "compiler/specialising/memory.hpp"
#include "compiler/specialising/sums.hpp"

namespace hiss::compiler {
namespace {

using PartRole = Network::Part::Role;
using EdgeKind = Program::Edge::Kind;

std::string with_place(const Fault& fault) {
  const netlist::Position& at = fault.place.position;
  const auto lines = std::ranges::count(std::string_view(at.file->text).substr(0, at.offset), '\n');
  return fmt::format("{} ({}:{})", fault.text, at.file->name, lines + 1);
}

class Specialiser {
 public:
  Specialiser(const syntax::Module& module, const Inputs& inputs)
      : module_(module),
        inputs_(inputs),
        numbering_(module),
        variant_{inputs.varies, inputs.connected_ports},
        program_(variant_.program) {}

  Variant run() {
    find_network();
    linearise();
    const NoiseRows noise =
        solve_noise(parts_, assumptions_.silent, inputs_.connected_ports, graph_);

    number_unknowns();
    for (const LinearisedPart& one : parts_) add_part(one);
    add_noise(noise);
    if (const Id fault = network_.trace.fault; fault != Graph::zero) {
      program_.fault = add_result(fault);
      for (const Fault& one : network_.trace.faults) program_.faults.push_back(with_place(one));
    }
    extract_program();
    add_sums(program_);
    extract_set_up();
    return std::move(variant_);
  }

 private:
  /// A collapse can settle further branches, as when a thermal node becomes ground.
  void find_network() {
    for (const syntax::Net& net : module_.nets)
      assumptions_.node_of.push_back(net.is_ground ? 0
                                                   : static_cast<int>(assumptions_.node_of.size()));
    do {
      network_ = network_of(module_, inputs_, assumptions_, graph_);
    } while (std::exchange(assumptions_.node_of, network_.node_of) != network_.node_of);

    const std::vector<Remark> doubts =
        check_memory(module_, inputs_, assumptions_, network_.trace, graph_);
    assumptions_.silent = silent_unknowns(network_, module_, inputs_, graph_);
    if (!assumptions_.silent.empty()) network_ = network_of(module_, inputs_, assumptions_, graph_);
    variant_.remarks = std::move(network_.trace.remarks);
    variant_.remarks.insert(variant_.remarks.end(), doubts.begin(), doubts.end());
  }

  void linearise() {
    std::vector<Id> roots = network_.roots();
    expand_slopes(graph_, roots);
    const std::size_t count = roots.size();
    std::ranges::copy(steep_arguments(roots, graph_), std::back_inserter(roots));
    const std::vector<Tangent> tangents = differentiate(graph_, roots);
    for (std::size_t k = 0; k < network_.parts.size(); ++k)
      parts_.push_back({network_.parts[k], tangents[2 * k], tangents[2 * k + 1]});
    network_.trace.fault = tangents[count - 1].value;
    facts_ = study_controls(parts_, std::span(tangents).subspan(count), network_.trace, module_,
                            inputs_, graph_);
  }

  void number_unknowns() {
    program_.port_count = inputs_.connected_ports;
    for (int port = 0; port <= inputs_.connected_ports; ++port) numbers_[port];
    for (const LinearisedPart& one : parts_)
      numbers_[one.part.row.plus], numbers_[one.part.row.minus];
    for (auto& [unknown, number] : numbers_) {
      number = static_cast<int>(program_.unknowns.size());
      program_.unknowns.push_back(describe(unknown));
    }
  }

  [[nodiscard]] Program::Unknown describe(int unknown) const {
    using Kind = Program::Unknown::Kind;
    if (unknown < numbering_.first_flow) return {std::string(module_.nets[unknown].name)};
    if (unknown < numbering_.first_port_flow)
      return {module_.branches[unknown - numbering_.first_flow].name, Kind::flow};
    if (unknown < numbering_.first_state) {
      const syntax::Net& port = module_.nets[unknown - numbering_.first_port_flow + 1];
      return {fmt::format("into_{}", port.name), Kind::flow};
    }
    constexpr std::array names{"ddt", "idt", "idt", "laplace"};
    const auto kind = network_.trace.states[unknown - numbering_.first_state].kind;
    return {fmt::format("{}{}", names.at(static_cast<std::size_t>(kind)), program_.unknowns.size()),
            Kind::state};
  }

  /// An unknown with no row is silent, and so was taken for 0.
  [[nodiscard]] Ends renumbered(Ends ends) const {
    const auto number = [&](int old) { return numbers_.contains(old) ? numbers_.at(old) : 0; };
    return {number(ends.plus), number(ends.minus)};
  }

  Program::Slot add_result(Id id) {
    results_.push_back(id);
    return static_cast<int>(results_.size()) - 1;
  }

  Program::Slot constant(Id id) {
    const auto [entry, is_new] = constant_slots_.emplace(id, constants_.size());
    if (is_new) constants_.push_back(id);
    return entry->second;
  }

  int control(Ends ends) {
    const auto [entry, is_new] = control_numbers_.emplace(ends, program_.controls.size());
    if (!is_new) return entry->second;
    const ControlFacts& facts = facts_[ends];
    Program::Control described{renumbered(ends), facts.is_nonlinear, constant(facts.curvature),
                               facts.longest_step};
    if (facts.junction) {
      described.junction_scale = constant(facts.junction->scale);
      described.junction_onset = constant(facts.junction->onset);
    }
    program_.controls.push_back(described);
    return entry->second;
  }

  /// Returns the unknowns that it has slopes by.
  std::set<int> add_term(bool is_charge, Ends row, const Tangent& tangent) {
    if (tangent.value == Graph::zero) return {};
    Program::Term term{is_charge, renumbered(row), add_result(tangent.value)};
    std::set<int> columns;
    for (const auto& [by, slope] : tangent.slopes) {
      if (by.op != Op::control) continue;
      const Ends ends = Graph::ends_of({by.op, by.index});
      term.controls.push_back(control(ends));
      add_result(slope);
      columns.insert({ends.plus, ends.minus});
    }
    program_.terms.push_back(std::move(term));
    columns.erase(0);
    return columns;
  }

  void add_part(const LinearisedPart& one) {
    const Network::Part& part = one.part;
    const auto [plus, minus] = part.row;
    if (plus == minus) return;
    const int state = plus - numbering_.first_state;
    if (state >= 0 && network_.trace.states[state].kind == Trace::State::Kind::started_integral)
      program_.integrals.push_back({numbers_[plus], static_cast<int>(results_.size())});
    const std::set<int> conducts = add_term(false, part.row, one.value);
    const std::set<int> stores = add_term(true, part.row, one.charge);

    if (part.role == PartRole::flow) {
      // What drives an inner node is the model's own affair, and is taken to hold it.
      const bool is_inner = std::max(plus, minus) > inputs_.connected_ports;
      const bool is_path =
          conducts.contains(plus) || conducts.contains(minus) || (is_inner && !conducts.empty());
      const EdgeKind kind = is_path ? EdgeKind::resistive : EdgeKind::flow_source;
      if (one.value.value != Graph::zero) program_.edges.push_back({kind, renumbered(part.row)});
      if (!stores.empty()) program_.edges.push_back({EdgeKind::capacitive, renumbered(part.row)});
    } else if (part.role != PartRole::through && part.role != PartRole::state) {
      EdgeKind kind = part.role == PartRole::wire ? EdgeKind::wire : EdgeKind::resistive;
      if (part.role == PartRole::potential_law && !conducts.contains(plus))
        kind = stores.contains(plus) ? EdgeKind::inductive : EdgeKind::potential_source;
      program_.edges.push_back({kind, renumbered(part.branch), numbers_[plus]});
    }
  }

  void add_noise(const NoiseRows& noise) {
    const std::vector<Trace::Source>& sources = network_.trace.sources;
    for (const auto& [number, rows] : noise.amplitudes) {
      const std::optional<Id> exponent = sources[number].exponent;
      Program::Source source{sources[number].name, exponent ? constant(*exponent) : Program::none,
                             static_cast<int>(results_.size())};
      for (const auto& [row, amplitude] : rows) {
        source.rows.push_back(renumbered(row));
        source.is_filter.push_back(noise.filters.contains(row));
        if (exponent) {
          add_result(amplitude);
        } else {
          add_result(rows.size() == 1
                         ? square_of(amplitude, graph_)
                         : graph_.multiply(amplitude, graph_.apply(Op::abs, amplitude)));
        }
      }
      program_.sources.push_back(std::move(source));
    }
    for (const int number : noise.differentiated) {
      variant_.remarks.push_back(
          {netlist::Severity::note, sources[number].place, Graph::one,
           "the module takes ddt of this noise, which has no finite size in time. That part, whose "
           "density grows with the square of frequency, is left out, and the rest is kept"});
    }
    for (const int number : noise.unloaded) {
      variant_.remarks.push_back({netlist::Severity::error, sources[number].place, Graph::one,
                                  "this noise drives an inner node that has no other branch"});
    }
  }

  /// The nodes that depend on the bias, after leaves for all that they read of the others.
  void extract_program() {
    std::vector<Id> needed = needed_for(graph_.nodes(), results_);
    std::erase_if(needed, [&](Id id) { return !graph_.is_bias(id); });
    if (needed.size() > limits::operations) throw TooLarge{};
    std::vector<Node>& nodes = program_.code.nodes;
    std::unordered_map<Id, Id> moved;
    const auto add_leaf = [&](Id id) {
      if (graph_.is_bias(id) || !moved.emplace(id, nodes.size()).second) return;
      nodes.push_back(graph_.stage(id) == Stage::literal ? graph_[id]
                                                         : Node{Op::input, constant(id)});
    };
    for (const Id id : needed) std::ranges::for_each(graph_.nodes()[id].used(), add_leaf);
    std::ranges::for_each(results_, add_leaf);

    for (Id next = static_cast<Id>(nodes.size()); const Id id : needed) moved[id] = next++;
    std::map<int, int> numbers{{0, 0}};
    for (const Id id : needed) {
      Node node = graph_[id];
      for (int k = 0; k < arity_of(node.op); ++k) node.operands[k] = moved.at(node.operands[k]);
      node.index = node.op == Op::control
                       ? control(Graph::ends_of(node))
                       : numbers.emplace(node.index, numbers.size()).first->second;
      nodes.push_back(node);
    }
    for (const Id result : results_) program_.code.results.push_back(moved.at(result));
  }

  void extract_set_up() {
    std::vector<Id> results = constants_;
    variant_.constant_count = static_cast<int>(results.size());
    for (const Id decision : graph_.decisions()) {
      results.push_back(decision);
      variant_.decisions.push_back(graph_.value(decision));
    }
    const auto keep = [&](Id& id) {
      results.push_back(id);
      id = static_cast<Id>(results.size()) - 1;
    };
    for (Remark& remark : variant_.remarks) {
      keep(remark.condition);
      for (Remark::Argument& argument : remark.arguments) keep(argument.value);
    }
    variant_.ranges = std::move(network_.trace.ranges);
    for (std::vector<Id>& ends : variant_.ranges) std::ranges::for_each(ends, keep);

    std::vector<Id> moved(graph_.nodes().size());
    for (const Id id : needed_for(graph_.nodes(), results)) {
      Node node = graph_[id];
      for (int k = 0; k < arity_of(node.op); ++k) node.operands[k] = moved[node.operands[k]];
      moved[id] = static_cast<Id>(variant_.set_up.nodes.size());
      variant_.set_up.nodes.push_back(node);
    }
    for (const Id result : results) variant_.set_up.results.push_back(moved[result]);
  }

  const syntax::Module& module_;
  const Inputs& inputs_;
  Numbering numbering_;
  Graph graph_;
  Assumptions assumptions_;
  Network network_;

  std::vector<LinearisedPart> parts_;
  std::map<Ends, ControlFacts> facts_;

  Variant variant_;
  Program& program_;
  std::map<int, int> numbers_;  ///< of the unknowns, in the program
  std::map<Ends, int> control_numbers_;
  std::unordered_map<Id, Program::Slot> constant_slots_;
  std::vector<Id> constants_, results_;
};

}  // namespace

Variant specialise(const syntax::Module& module, const Inputs& inputs) {
  try {
    return Specialiser(module, inputs).run();
  } catch (const TooLarge&) {
    throw Fault{
        module.place,
        fmt::format("the module is too large: it may have {} operations with their slopes, "
                    "{} probes and noise sources, {} nodes, branches and states, and ddx to "
                    "the fourth order",
                    limits::operations, limits::variables, limits::unknowns)};
  }
}

}  // namespace hiss::compiler
