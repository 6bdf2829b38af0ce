// One element card in one scope gives one flat element.
#include <algorithm>
#include <cmath>

#include "netlist/elaboration/evaluator.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

bool is_flag(const Formula& field) {
  return is_one_of(field.span.text(), {"on", "off", "thermal"});
}

class ElementMaker {
 public:
  ElementMaker(const ElementCard& card, Scope& scope, Context& context)
      : card_(card),
        name_(card.name.text()),
        scope_(scope),
        context_(context),
        evaluator_(context, scope, name_),
        element_{.name = scope.flat_name(name_),
                 .letter = card.letter(),
                 .multiplicity = scope.multiplicity,
                 .noisy = scope.noisy,
                 .position = card.name} {}

  Element make() && {
    if (std::holds_alternative<BlockCard>(card_.form)) {
      make_block(card_, element_, scope_, context_);
      return std::move(element_);
    }
    element_.nodes.reserve(card_.nodes.size());
    for (const Span& node : card_.nodes) connect(node.text());
    for (const Assignment& given : card_.parameters) take_parameter(given);

    if (const auto* source = std::get_if<SourceCard>(&card_.form)) {
      auto& made = element_.kind.emplace<IndependentSource>(
          make_independent_source(*source, element_.parameters, evaluator_, context_));
      made.output = element_.letter == 'v' ? Output::voltage : Output::current;
      for (const SteppedPart& part : context_.deck.stepped_parts) {
        if (part.name.text() != element_.name) continue;
        if (made.waveform.shape != Waveform::Shape::none)
          fail(part.name, "this source follows a waveform; step a .param that the waveform uses");
        made.dc = stepped_value(part, scope_, context_);
      }
      if (element_.letter == 'i' && extract(element_.parameters, "load").value_or(0) != 0)
        make_load(made);
    } else if (const auto* controlled = std::get_if<ControlledCard>(&card_.form)) {
      make_controlled_source(*controlled, card_.name, element_, evaluator_, scope_, context_);
    } else if (const auto* instance = std::get_if<InstanceCard>(&card_.form)) {
      make_module_instance(instance->subcircuit_name);
    } else {
      make_part(std::get<PartCard>(card_.form).fields);
    }
    return std::move(element_);
  }

 private:
  using Fields = std::span<const Formula>;

  void connect(std::string_view node) {
    element_.nodes.push_back(context_.names.connect(node, scope_));
  }

  void take_parameter(const Assignment& given) {
    const bool is_passive = is_one_of(name_.substr(0, 1), {"r", "c", "l"});
    if (is_passive && (given.name == "value" || given.name == "charge")) {
      named_value_ = &given;
      return;
    }
    const double value = evaluator_.number(given.value);
    if (given.name == "m") {
      if (value <= 0) fail(given.value.span, "m must be positive");
      element_.multiplicity *= value;
    } else if (is_one_of(given.name, {"noisy", "noise", "noiseless"})) {
      element_.noisy = element_.noisy && (value != 0) != (given.name == "noiseless");
    } else {
      element_.parameters.push_back({std::string(given.name), value, given.position});
    }
  }

  /// LTspice's current source that cannot deliver power: below 0.5 V its current falls to 0 along a
  /// parabola.
  void make_load(IndependentSource source) {
    const NodeId demand = context_.names.hidden_node(element_.name + " demand").first;
    source.output = Output::voltage;
    context_.netlist.elements.push_back({.name = element_.name + " demand",
                                         .letter = 'v',
                                         .nodes = {demand, ground},
                                         .kind = std::move(source),
                                         .noisy = element_.noisy,
                                         .position = element_.position});
    const algebra::Term share =
        algebra::rounded_min(4 * algebra::Term(signal_leaf(own_voltage())), 1, 1);
    element_.kind = BehaviouralSource{Output::current, share * signal_leaf({demand})};
  }

  void make_part(Fields fields) {
    switch (element_.letter) {
      case 'r':
      case 'c':
      case 'l': return make_passive(fields);
      case 'k': return make_coupling(fields);
      case 't':
        if (!fields.empty()) fail(fields.front().span, "expected z0= and td= after the 4 nodes");
        element_.kind = Device{};
        return;
      default: return make_device(fields);
    }
  }

  FoundModel model_named(const Formula& field) { return scope_.find_model(field.span.text()); }

  /// N or X, with the name of a .model or of the module itself.
  void make_module_instance(Span name) {
    element_.kind = Device{};
    if (const FoundModel found = scope_.find_model(name.text()); found.card) {
      return take_model(found, name);
    }
    if (context_.deck.verilog_files.empty()) refuse_model(name);
    const std::string module(name.text());
    element_.model = std::make_shared<const Model>(Model{module, module, {}, name});
  }

  void take_model(FoundModel found, Span named_at) {
    if (found.bins) found = choose_bin(found, element_, named_at, context_);
    for (const ModelCard& namesake : found.card->namesakes) {
      if (letter_for(namesake.type.text()) != element_.letter) continue;
      found.card = &namesake;
      break;
    }
    element_.model = make_model(found, context_);
    const char letter = letter_for(element_.model->type);
    // A module may be named like one of SPICE's types.
    const bool may_be_module =
        std::holds_alternative<InstanceCard>(card_.form) && !context_.deck.verilog_files.empty();
    if (letter != 0 && letter != element_.letter && !may_be_module) {
      fail(named_at, "the model '{}' is of type {}, which is for {} elements and not for {}",
           named_at.text(), element_.model->type, static_cast<char>(letter - 'a' + 'A'), name_);
    }
    if (letter != 0) take_from_model();
  }

  /// What a model says of all its instances: that they have no noise, or their temperature.
  void take_from_model() {
    const bool is_passive = is_one_of(name_.substr(0, 1), {"r", "c", "l"});
    const bool has_temperature =
        std::ranges::count(element_.parameters, "temp", &Parameter::name) > 0;
    for (const auto& [name, value, position] : element_.model->parameters) {
      if (name == "noiseless" && value != 0) element_.noisy = false;
      if (is_passive || has_temperature) continue;
      if (name == "t_abs" && value <= -273) {
        element_.noisy = false;  // which is all that a model at absolute zero can mean
      } else if (name == "t_abs" || name == "t_rel_global") {
        element_.parameters.push_back({name == "t_abs" ? "temp" : "dtemp", value, position});
      }
    }
  }

  [[noreturn]] void refuse_model(Span named_at) {
    const std::string_view name = named_at.text();
    fail(named_at, "unknown model '{}'{}", name, scope_.model_hint(name));
  }

  /// The value and the model, in either order.
  void make_passive(Fields fields) {
    const Formula* value = named_value_ ? &named_value_->value : nullptr;
    for (const Formula& field : fields) {
      const bool is_number = field.kind == Formula::Kind::number;
      if (const FoundModel found = is_number || element_.model ? FoundModel{} : model_named(field);
          found.card) {
        take_model(found, field.span);
      } else if (is_undefined_name(field)) {
        if (value || fields.size() > 1 || !scope_.model_hint(field.name).empty()) {
          refuse_model(field.span);
        }
        fail(field.span, "'{}' is no number, parameter or model{}", field.name,
             scope_.parameter_hint(field.name));
      } else if (value) {
        fail(field.span, "unexpected '{}': {} takes 2 nodes and one value", field.span.text(),
             name_);
      } else {
        value = &field;
      }
    }
    if (!value && extract(element_.parameters, "hc"))
      fail(card_.name, "{}: magnetic core models are not supported", name_);
    if (!value && !element_.model) fail(card_.name, "{} needs 2 nodes and a value", name_);
    element_.kind = value ? passive_of(*value) : Passive{};
  }

  bool is_undefined_name(const Formula& field) {
    return field.kind == Formula::Kind::name && field.span.length == field.name.size() &&
           !scope_.find_parameter(field.name);
  }

  Passive passive_of(const Formula& value) {
    if (value.kind == Formula::Kind::number && !named_value_) {
      // Makers' models are written in capitals, and mean milliohms.
      std::string doubt = doubt_about(value.span, element_.letter == 'r' && !scope_.caller);
      if (!doubt.empty()) context_.diagnostics.warning(value.span, std::move(doubt));
      return {value.number};
    }
    if (named_value_ && named_value_->name == "charge") {
      // LTspice calls the element's own voltage, or an inductor's current, x.
      evaluator_.define("x", signal_leaf(element_.letter == 'l' ? Signal{.element = element_.name}
                                                                : own_voltage()));
      return {.law = evaluator_.value(value), .law_is_charge = true};
    }
    Expression law = evaluator_.value(value);
    if (law->operation == Operation::constant) return {law->value};
    return {.law = std::move(law)};
  }

  [[nodiscard]] Signal own_voltage() const { return {element_.nodes[0], element_.nodes[1]}; }

  void make_coupling(Fields fields) {
    if (!fields.empty() && model_named(fields.back()).card) {
      fail(fields.back().span, "{}: magnetic core models are not supported", name_);
    }
    if (fields.size() < 3) fail(card_.name, "{} needs two inductors and a coefficient", name_);
    MutualInductance coupling{.coefficient = evaluator_.number(fields.back())};
    if (std::abs(coupling.coefficient) > 1) {
      fail(fields.back().span, "a coupling coefficient lies between -1 and 1");
    }
    std::unordered_set<std::string_view> listed;
    for (const Formula& inductor : fields.first(fields.size() - 1)) {
      if (!listed.insert(inductor.span.text()).second) {
        fail(inductor.span, "'{}' cannot be coupled to itself", inductor.span.text());
      }
      coupling.inductors.push_back(context_.names.promised_inductor(inductor.span, scope_));
    }
    element_.kind = std::move(coupling);
  }

  /// [further nodes, or W's source] model [area] [flags]
  void make_device(Fields fields) {
    Device device;
    if (element_.letter == 'w' && !fields.empty()) {
      const Formula current{
          .kind = Formula::Kind::signal, .name = "i", .operands = {fields.front()}};
      device.control = context_.names.promised_signal(current, scope_);
      fields = fields.subspan(1);
    }
    const std::size_t place = place_of_model(fields);
    for (const Formula& field : fields.first(place)) {
      std::string_view node = field.span.text();
      // PSpice puts a named substrate node in square brackets.
      if (node.starts_with('[') && node.ends_with(']')) node = node.substr(1, node.size() - 2);
      connect(node);
    }
    take_model(model_named(fields[place]), fields[place].span);

    const bool has_area = is_one_of(name_.substr(0, 1), {"d", "j", "q"});
    fields = fields.subspan(place + 1);
    for (const Formula& field : fields) {
      if (is_flag(field)) {
        element_.parameters.push_back({std::string(field.span.text()), 1, field.span});
      } else if (has_area &&
                 std::ranges::count(element_.parameters, "area", &Parameter::name) == 0) {
        element_.parameters.push_back({"area", evaluator_.number(field), field.span});
      } else {
        fail(field.span, "unexpected '{}'; parameters are written name=value", field.span.text());
      }
    }
    element_.kind = std::move(device);
  }

  /// How many nodes come before the model, beyond those that every such element has.
  std::size_t place_of_model(Fields fields) {
    // A bipolar transistor may have a substrate and a thermal node, and a MOSFET a bulk, or the
    // two thermal nodes of a VDMOS.
    const bool is_thermal = std::ranges::any_of(
        fields, [](const Formula& field) { return field.span.text() == "thermal"; });
    const std::size_t optional_nodes = element_.letter == 'q' || is_thermal ? 2
                                       : element_.letter == 'm'             ? 1
                                                                            : 0;
    // A bulk or substrate node may well have a model's name, so the later place is tried first.
    for (std::size_t place = std::min(optional_nodes + 1, fields.size()); place-- > 0;) {
      const bool is_area = place > 0 && element_.letter == 'q' &&
                           model_named(fields[place - 1]).card &&
                           fields[place].kind == Formula::Kind::number;
      if (!is_area && model_named(fields[place]).card) return place;
    }

    const std::size_t least = card_.nodes.size();
    const std::string wanted = optional_nodes == 2   ? "3, 4 or 5"
                               : optional_nodes == 1 ? "3 or 4"
                                                     : std::to_string(least);
    for (std::size_t place = 0; place < fields.size(); ++place) {
      if (!model_named(fields[place]).card) continue;
      fail(card_.name, "{} takes {} nodes, but has {}", name_, wanted, least + place);
    }
    if (fields.empty() || scope_.find_model(card_.nodes.back().text()).card) {
      fail(card_.name, "{} needs {} nodes and a model", name_, wanted);
    }
    const auto could_be_model = [&](const Formula& field) {
      const bool is_plain_number =
          field.span.text().find_first_not_of("0123456789.e+-") == std::string_view::npos;
      return !is_plain_number && !is_flag(field) && !field.span.text().starts_with('{');
    };
    std::size_t likeliest = std::min(optional_nodes, fields.size() - 1);
    while (likeliest > 0 && !could_be_model(fields[likeliest])) --likeliest;
    refuse_model(fields[likeliest].span);
  }

  const ElementCard& card_;
  std::string_view name_;
  Scope& scope_;
  Context& context_;
  Evaluator evaluator_;
  Element element_;
  const Assignment* named_value_ = nullptr;  ///< r=, c=, l=, q= or flux=
};

}  // namespace

Element make_element(const ElementCard& card, Scope& scope, Context& context) {
  return ElementMaker(card, scope, context).make();
}

}  // namespace hiss::netlist
