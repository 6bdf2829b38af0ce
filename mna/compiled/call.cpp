#include "mna/compiled/call.hpp"

#include <cmath>

#include <fmt/core.h>

#include "mna/compiled/library.hpp"
#include "mna/devices/built_in.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::mna {
namespace {

using compiler::syntax::Environment;

/// Takes a card's parameters. Those of the simulator count unless the module has their names.
class Binder {
 public:
  Binder(Call& call, const Site& site) : call_(call), site_(site) {}

  void take(std::span<const netlist::Parameter> parameters) {
    netlist::Diagnostics& diagnostics = site_.construction().diagnostics;
    for (const netlist::Parameter& parameter : parameters) {
      const int input = call_.module->find_parameter(parameter.name);
      if (!std::isfinite(parameter.value)) {
        diagnostics.error(parameter.position,
                          fmt::format("{} must be a finite number", parameter.name));
      } else if (input >= 0) {
        call_.inputs.values[input] = parameter.value;
        call_.given.emplace_back(input, parameter.position);
      } else if (input == compiler::Module::ambiguous) {
        diagnostics.error(
            parameter.position,
            fmt::format("two parameters of {} differ from '{}' only in their capitals, "
                        "which a deck cannot tell apart",
                        call_.module->syntax().name, parameter.name));
      } else if (parameter.name == "temp") {
        own_temperature_ = parameter.value;
      } else if (parameter.name == "dtemp") {
        temperature_offset_ = parameter.value;
      } else if (!netlist::is_one_of(parameter.name, {"level", "lmin", "lmax", "wmin", "wmax"})) {
        unknown_.push_back(&parameter);
      }
    }
  }

  /// One line for a card, since a kit's may have dozens.
  void report_unknown() {
    if (unknown_.empty()) return;
    std::vector<std::string> names;
    for (const netlist::Parameter* parameter : unknown_)
      names.push_back("'" + parameter->name + "'");
    netlist::NearestName nearest(unknown_.front()->name);
    std::deque<std::string> known;
    for (const auto& parameter : call_.module->syntax().parameters)
      nearest.consider(known.emplace_back(netlist::lower_case(parameter.name)));
    site_.construction().diagnostics.warning(
        unknown_.front()->position,
        names.size() == 1
            ? fmt::format("unknown parameter {} is ignored{}", names[0], nearest.hint())
            : fmt::format("unknown parameters {} are ignored", netlist::listed(names, 20)));
    unknown_.clear();
  }

  void set_environment() {
    compiler::Inputs& inputs = call_.inputs;
    const netlist::Options& options = site_.options();
    // A built-in module reads the card's temperature from a parameter, and the compiler from here.
    if (const int input = call_.module->find_parameter("temp"); call_.is_built_in && input >= 0)
      own_temperature_ = inputs.values[input];
    input_of(inputs, Environment::temperature) =
        site_.temperature(own_temperature_, temperature_offset_).actual;
    input_of(inputs, Environment::multiplicity) = site_.multiplicity();
    input_of(inputs, Environment::gmin) = options.gmin;
    input_of(inputs, Environment::tnom) = options.nominal_temperature;
    input_of(inputs, Environment::scale) = options.scale;
  }

 private:
  Call& call_;
  const Site& site_;
  double own_temperature_ = unset, temperature_offset_ = 0;
  std::vector<const netlist::Parameter*> unknown_;
};

bool has_spice_type(const netlist::Element& element) {
  return !needs_module(element) &&
         netlist::is_one_of(element.model->type, {"d", "npn", "pnp", "nmos", "pmos", "vdmos", "njf",
                                                  "pjf", "sw", "csw", "vswitch", "iswitch"});
}

void refuse_unknown_module(const Site& site) {
  const netlist::Element& element = site.element();
  const DeckPointer& deck = site.equations().netlist->deck;
  const std::string& name = element.model->type;
  netlist::Diagnostics& diagnostics = site.construction().diagnostics;
  netlist::Diagnostics faults;
  find_module(deck, name, faults);
  if (faults.failed()) return;  // it may well be in the file that could not be read
  std::string hint = module_hint(deck, name);
  if (hint.empty() && element.letter == 'x') hint = netlist::subcircuit_hint(*deck, name);
  if (netlist::verilog_files_of(*deck).empty()) hint = "; name its file with .hdl";
  diagnostics.error(
      element.model->position,
      fmt::format("there is no {} '{}'{}",
                  element.letter == 'x' ? "subcircuit or module" : "Verilog-A module", name, hint));
}

}  // namespace

bool needs_module(const netlist::Element& element) {
  return element.letter == 'n' || element.letter == 'x';
}

bool may_call_module(const netlist::Element& element) {
  if (!element.model || !std::holds_alternative<netlist::Device>(element.kind)) return false;
  return !has_spice_type(element) || is_built_in(*element.model);
}

std::optional<Call> call_of(const Site& site) {
  if (!may_call_module(site.element())) return std::nullopt;
  const netlist::Element& element = site.element();
  const netlist::Model& model = *element.model;
  Call call{.is_built_in = has_spice_type(element), .nodes = element.nodes};
  BuiltInCall built_in;
  if (call.is_built_in) {
    built_in = built_in_call(site);
    call.module = &built_in_module(built_in.file, built_in.module);
    call.nodes = built_in.nodes;
  } else {
    call.module =
        find_module(site.equations().netlist->deck, model.type, site.construction().diagnostics);
  }
  if (call.module == nullptr) {
    if (needs_module(element)) refuse_unknown_module(site);
    return std::nullopt;
  }

  call.inputs = call.module->default_inputs();
  call.inputs.connected_ports = static_cast<int>(call.nodes.size());
  Binder binder(call, site);
  if (call.is_built_in) {
    binder.take(built_in.parameters);
  } else {
    binder.take(model.parameters);
    binder.report_unknown();
    binder.take(element.parameters);
  }
  binder.report_unknown();
  binder.set_environment();
  return call;
}

std::shared_ptr<const VaryingInputs> varying_inputs(std::span<const netlist::Netlist> netlists) {
  const auto varying = std::make_shared<VaryingInputs>();
  std::unordered_map<std::string, std::vector<double>> first;
  for (const netlist::Netlist& netlist : netlists) {
    Equations equations{.netlist = {std::shared_ptr<void>(), &netlist}};
    const BuildOptions options;
    netlist::Diagnostics ignored;
    Construction construction{equations, options, ignored};
    for (int number = 0; number < std::ssize(netlist.elements); ++number) {
      const netlist::Element& element = netlist.elements[number];

      const std::optional<Call> call = call_of(Site(construction, number));
      if (!call) continue;
      const std::vector<double>& values = call->inputs.values;
      const std::vector<double>& known = first.try_emplace(element.name, values).first->second;
      std::vector<bool>& varies = (*varying)[element.name];
      varies.resize(known.size());
      for (std::size_t k = 0; k < known.size() && k < values.size(); ++k) {
        if (values[k] != known[k] && !(std::isnan(values[k]) && std::isnan(known[k])))
          varies[k] = true;
      }
    }
  }
  return varying;
}

}  // namespace hiss::mna
