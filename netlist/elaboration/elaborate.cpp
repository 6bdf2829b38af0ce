// Flattens a deck: each scope chooses its branches, applies its options, makes its elements, and
// then reads the cards that refer to them.
#include <algorithm>

#include "netlist/elaboration/evaluator.hpp"
#include "netlist/limits.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

class Flattener {
 public:
  explicit Flattener(Context& context) : context_(context), is_whole_(context.deck.is_whole) {}

  void flatten(const std::map<std::string, double>& overrides) {
    std::deque<std::string> names;  // in lower case; the scope keeps views of them
    Scope top{context_.deck.top};
    for (const auto& [name, value] : overrides) {
      top.parameters[names.emplace_back(lower_case(name))] = {
          .scope = &top, .is_given = true, .value = constant(value)};
    }
    expand(top);
    for (const std::string& name : names) require_parameter(name, top);
    // Where parts of the circuit are unknown, every reference to them would be a second error.
    if (!is_whole_ || has_given_up()) return;
    insert_ammeters(context_.names.check_promises(context_.diagnostics), context_.netlist);
  }

 private:
  [[nodiscard]] bool has_given_up() const {
    return faults_ > 10 * limits::messages || context_.budget.is_exhausted();
  }

  /// Does the work of one card, or reports its fault and returns false.
  template <class Work>
  bool attempt(Work work) {
    if (has_given_up()) return false;
    context_.budget.start_card();
    try {
      work();
      return true;
    } catch (const Fault& fault) {
      report(fault);
      return false;
    }
  }

  void report(const Fault& fault) {
    ++faults_;
    const Fault told = blank_before_unit(fault.where).value_or(fault);
    context_.diagnostics.error(told.where, told.text);
  }

  void expand(Scope& scope) {
    choose_branches(scope.definition.body, scope);
    if (scope.blocks.size() > 1) refuse_duplicates_across_branches(scope);
    for (const Block* block : scope.blocks) {
      for (const Fault& fault : block->faults) report(fault);
      for (const Fault& doubt : block->warnings)
        context_.diagnostics.warning(doubt.where, doubt.text);
      if (!block->faults.empty()) is_whole_ = false;
      for (const Assignment& option : block->options) {
        attempt([&] { apply_option(option, scope, context_); });
      }
    }
    using enum Directive::Kind;
    apply_directives(scope, [](auto kind) { return kind == temperature; });
    if (!scope.caller) attempt([&] { apply_chosen_temperature(scope, context_); });
    for (const Block* block : scope.blocks) {
      for (const ElementCard& card : block->elements) add(card, scope);
    }
    apply_directives(scope,
                     [](auto kind) { return kind != temperature && kind != control_transient; });
    apply_directives(scope, [](auto kind) { return kind == control_transient; });
  }

  void apply_directives(Scope& scope, bool (*is_due)(Directive::Kind)) {
    for (const Block* block : scope.blocks) {
      for (const Directive& directive : block->directives) {
        if (is_due(directive.kind)) attempt([&] { apply_directive(directive, scope, context_); });
      }
    }
  }

  void choose_branches(const Block& block, Scope& scope) {
    for (const std::vector<Branch>& branches : block.conditionals) {
      const bool has_chosen = attempt([&] {
        const auto taken = std::ranges::find_if(
            branches, [&](const Branch& branch) { return holds(branch.condition, scope); });
        if (taken == branches.end()) return;
        scope.take(*taken->block);
        choose_branches(*taken->block, scope);
      });
      if (!has_chosen) is_whole_ = false;
    }
  }

  bool holds(const Formula& condition, Scope& scope) {
    Evaluator evaluator(context_, scope, ".if");
    const double value = evaluator.number(condition);
    if (evaluator.is_random()) {
      fail(condition.span,
           "an .if cannot depend on a random parameter: all paths share one circuit");
    }
    return value != 0;
  }

  void refuse_duplicates_across_branches(const Scope& scope) {
    std::unordered_set<std::string_view> names;
    for (const Block* block : scope.blocks) {
      for (const ElementCard& card : block->elements) {
        if (!names.insert(card.name.text()).second)
          report({card.name, duplicate_name_message(card)});
      }
    }
  }

  void add(const ElementCard& card, Scope& scope) {
    const auto* const instance = std::get_if<InstanceCard>(&card.form);
    if (instance && !may_be_module(card, *instance)) {
      if (!attempt([&] { instantiate(card, *instance, scope); })) is_whole_ = false;
    } else if (!attempt([&] {
                 context_.netlist.elements.push_back(make_element(card, scope, context_));
               }) &&
               !has_given_up()) {
      context_.names.leave_out(scope.flat_name(card.name.text()));
    }
  }

  /// Which modules there are is known only once their files are compiled.
  [[nodiscard]] bool may_be_module(const ElementCard& card, const InstanceCard& instance) const {
    return card.letter() == 'n' || (!instance.subcircuit && !context_.deck.verilog_files.empty());
  }

  void instantiate(const ElementCard& card, const InstanceCard& instance, Scope& caller) {
    const std::string_view name = instance.subcircuit_name.text();
    std::span<const Span> written = card.nodes;
    // Some of LTspice's symbols write the subcircuit's name twice.
    if (instance.subcircuit && written.size() == instance.subcircuit->pins.size() + 1 &&
        written.back().text() == name)
      written = written.first(written.size() - 1);
    std::vector<NodeId> nodes;
    nodes.reserve(written.size());
    for (const Span& node : written) nodes.push_back(context_.names.connect(node.text(), caller));

    if (!instance.subcircuit) {
      fail(instance.subcircuit_name, "unknown subcircuit '{}'{}", name,
           caller.subcircuit_hint(name));
    }
    const Subcircuit& definition = *instance.subcircuit;
    if (definition.header_fault) throw Fault(*definition.header_fault);
    const std::size_t missing = definition.pins.size() - nodes.size();
    if (nodes.size() < definition.pins.size() && missing <= definition.default_nodes.size()) {
      for (const Span& node : std::span(definition.default_nodes).last(missing))
        nodes.push_back(context_.names.connect(node.text(), caller));
    }
    if (nodes.size() != definition.pins.size()) {
      fail(card.name, "{} has {} nodes, but the subcircuit '{}' has {} pins", card.name.text(),
           nodes.size(), name, definition.pins.size());
    }
    Scope scope{definition,
                &caller,
                caller.flat_name(card.name.text()) + '.',
                std::move(nodes),
                caller.multiplicity,
                caller.noisy};
    if (scope.prefix.size() > limits::instance_path_bytes) {
      fail(card.name, "the instance path is longer than {} bytes", limits::instance_path_bytes);
    }
    context_.netlist.instances.push_back(
        {caller.flat_name(card.name.text()), &definition, scope.pins});
    warn_of_dead_pins(card, scope);
    for (const Assignment& given : card.parameters) pass(given, card, scope);
    expand(scope);
    warn_of_unused_multiplier(card, scope);
  }

  /// gf180's subcircuits declare m and never use it, so that m=4 gives one transistor.
  void warn_of_unused_multiplier(const ElementCard& card, Scope& scope) {
    const auto given = std::ranges::find(card.parameters, "m", &Assignment::name);
    if (given == card.parameters.end() || !scope.definition.body.parameters.contains("m")) return;
    if (scope.find_parameter("m")->value) return;
    const Formula name{.kind = Formula::Kind::name, .span = given->position, .name = "m"};
    if (Evaluator(context_, scope, "m").number(name) == 1) return;
    context_.diagnostics.warning(
        given->position,
        fmt::format("m has no effect here, as in ngspice: the subcircuit '{}' declares it and "
                    "never uses it; put m on a subcircuit around this one",
                    scope.definition.name.text()));
  }

  /// As in ngspice, a pin that is named like ground or a global node, or like an earlier pin, leads
  /// nowhere.
  void warn_of_dead_pins(const ElementCard& card, const Scope& scope) {
    for (std::size_t i = 0; i < std::min(card.nodes.size(), scope.pins.size()); ++i) {
      const std::string_view pin = scope.definition.pins[i].text();
      if (context_.names.connect(pin, scope) == scope.pins[i]) continue;
      const char* const reason =
          context_.names.is_global(pin) ? "is a global node" : "is listed twice";
      context_.diagnostics.warning(
          card.nodes[i],
          fmt::format("'{}' is not connected here: the pin '{}' of '{}' {}", card.nodes[i].text(),
                      pin, scope.definition.name.text(), reason));
    }
  }

  /// m and noisy act on the whole instance, unless the subcircuit has parameters of those names.
  void pass(const Assignment& given, const ElementCard& card, Scope& scope) {
    const bool is_declared = scope.definition.body.parameters.contains(given.name);
    if (is_declared || !is_one_of(given.name, {"m", "noisy", "noiseless"})) {
      scope.parameters[given.name] = {.scope = &scope, .formula = &given.value, .is_given = true};
      if (is_declared) return;
      return context_.diagnostics.warning(
          given.position, fmt::format("the subcircuit '{}' declares no parameter '{}'",
                                      scope.definition.name.text(), given.name));
    }
    const double value = Evaluator(context_, *scope.caller, card.name.text()).number(given.value);
    if (given.name == "m") {
      if (value <= 0) fail(given.value.span, "m must be positive");
      scope.multiplicity *= value;
    } else {
      scope.noisy = scope.noisy && (value != 0) != (given.name == "noiseless");
    }
  }

  void require_parameter(const std::string& name, const Scope& top) {
    const auto defines = [&](const Block* block) { return block->parameters.contains(name); };
    if (name == "temp" || std::ranges::any_of(top.blocks, defines)) return;
    context_.diagnostics.error(
        {}, fmt::format("the deck has no .param '{}'{}", name, top.parameter_hint(name)));
  }

  Context& context_;
  bool is_whole_;
  int faults_ = 0;
};

}  // namespace

Netlist elaborate(const std::shared_ptr<const Deck>& deck, const Choices& choices,
                  Diagnostics& diagnostics) {
  Netlist netlist{.deck = deck, .node_names = {"0"}};
  if (!deck) return netlist;
  netlist.title = deck->title;
  netlist.verilog_files = deck->verilog_files;
  if (!deck->can_flatten) return netlist;
  netlist.elements.reserve(deck->flat_size);
  Context context{*deck, choices.draws, netlist, diagnostics};
  Flattener(context).flatten(choices.parameters);
  return netlist;
}

}  // namespace hiss::netlist
