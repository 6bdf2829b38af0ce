// The cards that steer the analysis. Those that only ask for output never stop a run: what hiss
// cannot give is named in a warning.
#include <algorithm>
#include <cmath>
#include <utility>

#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

class DirectiveReader {
 public:
  DirectiveReader(const Directive& directive, Scope& scope, Context& context)
      : keyword_(directive.keyword),
        cursor_(directive.arguments),
        scope_(scope),
        context_(context),
        netlist_(context.netlist),
        evaluator_(context, scope, keyword_.text()) {}

  /// v(node)=value ...
  void node_voltages(std::vector<NodeVoltage>& voltages) {
    while (cursor_.more()) {
      const Formula probe = parse_probe(cursor_);
      cursor_.accept('=');
      const double value = single_number();
      try {
        const Signal signal = context_.names.existing_signal(probe, scope_);
        if (signal.is_current() && &voltages == &netlist_.initial_conditions) {
          set_initial_current(probe.operands.front().span, value);
        } else if (signal.is_current() || signal.negative != ground) {
          fail(probe.span, "only a node's voltage to ground can be set");
        } else if (signal.positive != ground) {
          voltages.push_back({signal.positive, value});
        }
      } catch (const Fault& fault) {
        warn(fault.where, fmt::format("this {} is ignored: {}", keyword_.text(), fault.text));
      }
    }
  }

  void outputs() {
    while (cursor_.more()) {
      if (cursor_.at_assignment()) {  // a format, such as Xyce's precision=12
        cursor_.word("a name");
        cursor_.expect('=');
        cursor_.field();
      } else if (cursor_.at_value() && keyword_.text() == ".plot" && !at_expression()) {
        cursor_.field();  // the limits of an axis
      } else {
        output();
      }
    }
  }

  void noise() {
    while (cursor_.more()) {
      if (cursor_.at_assignment()) {
        noise_setting();
      } else {
        output();
      }
    }
  }

  void measure() {
    const Span name = leading_word(cursor_.rest());
    try {
      if (context_.measure_numbers.contains(name.text())) fail(name, "the name is taken");
      netlist_.measures.push_back(make_measure(cursor_, scope_, context_));
      context_.measure_numbers[name.text()] = static_cast<int>(netlist_.measures.size()) - 1;
    } catch (const Fault& fault) {
      warn(fault.where, fmt::format("the measure '{}' is skipped: {}", name.text(), fault.text));
    }
  }

  std::string control_source() {
    const Span source = cursor_.word("the source that is the control");
    const Element& control = context_.names.existing_element(source, scope_);
    if (!std::holds_alternative<IndependentSource>(control.kind)) {
      fail(source, "the control must be an independent source, V or I");
    }
    return control.name;
  }

  void constraint() {
    Constraint constraint{.source = control_source(), .position = keyword_};
    constraint.expression = evaluator_.observation(cursor_.formula());
    while (cursor_.more()) {
      const Span name = cursor_.word("method, epsilon, alpha, gain or cancel");
      cursor_.expect('=');
      if (name.text() == "method") {
        constraint.method = cursor_.word("a method").text();
      } else if (name.text() == "epsilon") {
        constraint.epsilon = single_number();
      } else if (name.text() == "alpha") {
        constraint.alpha = single_number();
      } else if (name.text() == "gain") {
        constraint.gain = single_number();
      } else if (name.text() == "cancel") {
        constraint.cancellers.push_back(control_source());
      } else {
        fail(name, ".constrain takes method, epsilon, alpha, gain and cancel, but no '{}'",
             name.text());
      }
    }
    netlist_.constraints.push_back(std::move(constraint));
  }

 private:
  void warn(Position where, std::string text) {
    context_.diagnostics.warning(where, std::move(text));
  }

  double single_number() { return evaluator_.number(cursor_.single_value()); }

  [[nodiscard]] bool at_expression() const {
    return cursor_.at('{') || cursor_.at('\'') || cursor_.next_word() == "par" ||
           cursor_.rest().text().starts_with("p(");
  }

  /// LTspice's .ic i(l1)=value is the inductor's ic=.
  void set_initial_current(Span where, double value) {
    Element& element = context_.names.existing_element(where, scope_);
    if (element.letter != 'l') fail(where, "only an inductor's current can be set");
    std::erase_if(element.parameters, [](const Parameter& given) { return given.name == "ic"; });
    element.parameters.push_back({"ic", value, where});
  }

  void list(const Signal& signal) {
    if (context_.listed_outputs.insert(name_of(signal, netlist_)).second)
      netlist_.outputs.push_back(signal);
  }

  /// "Everything" means the top-level nodes: a deck has too many currents and inner nodes.
  bool accept_wildcard() {
    const std::string_view word = cursor_.next_word();
    const std::string_view rest = cursor_.rest().text().substr(word.size());
    const bool is_pattern = rest.starts_with("(*)") || rest.starts_with("(alias(");
    if (!is_pattern && !is_one_of(word, {"all", "allv", "alli", "time"})) return false;
    cursor_.field();
    if (is_one_of(word, {"all", "allv", "v"}) && !scope_.caller &&
        !std::exchange(context_.lists_all_nodes, true)) {
      for (const NodeId node : netlist_.top_level_nodes) list({node});
    }
    return true;
  }

  void output() {
    if (accept_wildcard()) return;
    try {
      const Span field = leading_field(cursor_.rest());
      const bool is_expression =
          at_expression() || (field.text().find('(') != std::string_view::npos &&
                              field.text().find(')') + 1 != field.length);
      const Formula formula = is_expression ? parse_formula(cursor_.field()) : parse_probe(cursor_);
      for (const Signal& signal : signals_of(evaluator_.observation(formula))) list(signal);
    } catch (const Fault& fault) {
      warn(fault.where, "this output is ignored: " + fault.text);
    }
  }

  void noise_setting() {
    const Span name = cursor_.word("a name");
    cursor_.expect('=');
    if (!is_one_of(name.text(), {"samples", "seed", "fmin", "fmax", "scale"})) {
      cursor_.field();
      return warn(name, fmt::format(".trannoise has no setting '{}'; it is ignored", name.text()));
    }
    const double value = single_number();
    if (value < 0) fail(name, "{} cannot be negative", name.text());
    NoiseCard& card = netlist_.noise;
    if (name.text() == "scale") {
      card.scale = value;
    } else if (name.text() == "fmin" || name.text() == "fmax") {
      if (value == 0) fail(name, "{} must be positive", name.text());
      (name.text() == "fmin" ? card.fmin : card.fmax) = value;
    } else if (value != std::floor(value) || value >= 0x1p53) {
      fail(name, "{} must be a whole number below 2^53", name.text());
    } else if (name.text() == "seed") {
      card.seed = static_cast<std::uint64_t>(value);
    } else {
      card.samples = static_cast<std::int64_t>(value);
    }
  }

  Span keyword_;
  Cursor cursor_;
  Scope& scope_;
  Context& context_;
  Netlist& netlist_;
  Evaluator evaluator_;
};

}  // namespace

void apply_directive(const Directive& directive, Scope& scope, Context& context) {
  using enum Directive::Kind;
  const Directive::Kind kind = directive.kind;
  if (scope.caller && kind != initial_condition && kind != nodeset && kind != output) {
    return context.diagnostics.warning(
        directive.keyword, fmt::format("{} is ignored in a subcircuit", directive.keyword.text()));
  }
  DirectiveReader reader(directive, scope, context);
  switch (kind) {
    case transient:
    case control_transient: return apply_transient(directive, scope, context);
    case temperature: return apply_temperature(directive, scope, context);
    case initial_condition: return reader.node_voltages(context.netlist.initial_conditions);
    case nodeset: return reader.node_voltages(context.netlist.nodesets);
    case output: return reader.outputs();
    case noise: return reader.noise();
    case measure: return reader.measure();
    case step: return add_sweep(parse_step(Cursor(directive.arguments)), scope, context);
    case constraint: return reader.constraint();
  }
}

}  // namespace hiss::netlist
