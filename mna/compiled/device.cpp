#include "mna/compiled/device.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "mna/compiled/call.hpp"
#include "netlist/text.hpp"

namespace hiss::mna {
namespace {

using Code = compiler::Program;

Pair pair_of(compiler::Ends ends, const DeviceInstance& device) {
  return {device.terminals[ends.plus], device.terminals[ends.minus]};
}

/// Errors stand at the card that caused them, with a note of the place in the module.
void pass_on(const compiler::Instance::Message& message, const Call& call, const Site& site) {
  netlist::Diagnostics& diagnostics = site.construction().diagnostics;
  const netlist::Element& element = site.element();
  const auto given = std::ranges::find(call.given.rbegin(), call.given.rend(), message.parameter,
                                       &std::pair<int, netlist::Position>::first);
  if (given != call.given.rend() && given->second.file != nullptr)
    return report(message.severity, compiler::Place{given->second}, message.text, diagnostics);
  if (call.is_built_in) {
    const compiler::Place card{element.model->position};
    return report(message.severity, card,
                  fmt::format("model {}: {}", element.model->name, message.text), diagnostics);
  }
  const std::string text = fmt::format("{}: {}", call.module->syntax().name, message.text);
  report(message.severity, message.place, text, diagnostics);
  if (message.severity == netlist::Severity::error)
    diagnostics.note(element.position, fmt::format("with the parameters of {}", element.name));
}

/// Cards commonly leave out a thermal port, or one of which the module asks whether it is there.
bool check_ports(const Call& call, const Site& site) {
  const compiler::syntax::Module& module = call.module->syntax();
  std::vector<std::string> ports, open;
  for (int port = 1; port <= module.port_count; ++port) {
    const compiler::syntax::Net& net = module.nets[port];
    ports.emplace_back(net.name);
    const bool is_thermal = net.discipline && net.discipline->potential == "Temp";
    if (port > std::ssize(call.nodes) && !is_thermal && !net.is_optional)
      open.emplace_back(net.name);
  }
  if (call.nodes.size() > ports.size()) {
    site.error(fmt::format("it has {} nodes, and the module {} has {}: {}", call.nodes.size(),
                           module.name, ports.size(), netlist::listed(ports, 20)));
    return false;
  }
  if (!open.empty()) {
    site.warning(fmt::format("the card gives no node for {} of the module {}, which is left open",
                             netlist::listed(open), module.name));
  }
  return true;
}

void add_unknowns(DeviceInstance& device, const Call& call, const Site& site) {
  constexpr std::array kinds{Unknown::Kind::voltage, Unknown::Kind::source_current,
                             Unknown::Kind::internal};
  const Code& program = device.kernel->program();
  device.terminals.push_back(0);
  device.terminals.insert(device.terminals.end(), call.nodes.begin(), call.nodes.end());
  for (const auto& [name, kind] : std::span(program.unknowns).subspan(device.terminals.size())) {
    device.terminals.push_back(
        site.add_unknown(netlist::lower_case(name), kinds.at(static_cast<std::size_t>(kind))));
  }
}

void add_edges(const DeviceInstance& device, const Site& site) {
  using enum Edge::Kind;
  constexpr std::array kinds{resistive,      capacitive,     inductive,
                             voltage_source, current_source, voltage_source};
  for (const auto& [kind, ends, flow] : device.kernel->program().edges) {
    const Pair nodes = pair_of(ends, device);
    const int current = device.terminals[flow];
    if (kind == Code::Edge::Kind::wire && nodes.plus == nodes.minus) {
      // The deck has made the joint that the module asks for, so the wire carries nothing.
      site.couple(Coupling::Kind::incidence, {current, 0}, {current, 0}, 1);
    } else {
      site.add_edge(kinds.at(static_cast<std::size_t>(kind)), nodes, current);
    }
  }
}

noise::Kind kind_of(std::string_view lower_name) {
  for (const noise::Kind kind : {noise::Kind::channel, noise::Kind::thermal, noise::Kind::shot}) {
    if (lower_name.find(noise::name_of(kind)) != std::string_view::npos) return kind;
  }
  return noise::Kind::behavioural;
}

void add_sources(const DeviceInstance& device, const Site& site) {
  using Strength = NoiseSource::Strength;
  for (const Code::Source& own : device.kernel->program().sources) {
    NoiseSource source{.name = netlist::lower_case(own.name)};
    if (own.exponent == Code::none) {
      source.kind = kind_of(source.name);
      source.strength = own.rows.size() == 1 ? Strength::density : Strength::signed_density;
    } else {
      source.kind = noise::Kind::flicker;
      source.process = noise::Flicker{device.constants[own.exponent]};
      source.strength = Strength::amplitude;
    }
    if (source.name.empty()) source.name = source.is_white() ? "white" : "flicker";
    for (std::size_t k = 0; k < own.rows.size(); ++k) {
      NoiseSource in_row = source;
      in_row.row = pair_of(own.rows[k], device);
      in_row.lead = static_cast<int>(k);
      if (own.is_filter[k] && source.is_white()) in_row.strength = Strength::filter_density;
      site.add_noise(std::move(in_row));
    }
  }
}

/// Under uic, an integral starts at its initial value, as that is at zero bias.
void start_integrals(const DeviceInstance& device, const Site& site) {
  const Code& program = device.kernel->program();
  const auto& transient = site.equations().netlist->transient;
  if (program.integrals.empty() || !transient || !transient->use_initial_conditions) return;
  const std::vector<double> at_rest(program.controls.size(), 0.0);
  const std::vector<double> results = interpret(program.code, {device.constants, at_rest, 0, true});
  for (const auto& [unknown, term] : program.integrals)
    site.equations().uic_values.push_back({device.terminals[unknown], -results[term]});
}

}  // namespace

bool add_compiled_device(const Site& site) {
  std::optional<Call> call = call_of(site);
  if (!call) return needs_module(site.element());
  if (!check_ports(*call, site)) return true;
  if (const auto& varying = site.construction().options.varying) {
    const auto found = varying->find(site.element().name);
    if (found != varying->end() && found->second.size() == call->inputs.varies.size())
      call->inputs.varies = found->second;
  }
  compiler::Instance instance = call->module->instantiate(std::move(call->inputs), site.number());
  for (const compiler::Instance::Message& message : instance.messages)
    pass_on(message, *call, site);
  if (!instance.kernel) return true;

  DeviceInstance device{.element = site.number(),
                        .type = DeviceInstance::compiled,
                        .constants = std::move(instance.constants),
                        .first_noise = static_cast<int>(site.equations().noise.size()),
                        .kernel = std::move(instance.kernel)};
  add_unknowns(device, *call, site);
  add_edges(device, site);
  add_sources(device, site);
  start_integrals(device, site);
  site.equations().devices.push_back(std::move(device));
  return true;
}

bool reads_time(const DeviceInstance& device) {
  return device.kernel && std::ranges::count(device.kernel->program().code.nodes,
                                             compiler::Op::time, &compiler::Node::op) > 0;
}

double work_of_compiled(const DeviceInstance& device) {
  const compiler::Code& code = device.kernel->program().code;
  return 30 + 0.4 * static_cast<double>(code.nodes.size()) +
         4.0 * static_cast<double>(code.results.size());
}

std::string text_of_fault(const Equations& equations, int device, int number) {
  const DeviceInstance& faulty = equations.devices[device];
  return fmt::format(
      "{}: {}", equations.element(faulty.element).name,
      number < 0 ? "its module gives a current, a charge or a noise that is not a finite number"
                 : faulty.kernel->program().faults.at(number));
}

std::vector<DeviceOutput> compiled_outputs(const DeviceInstance& device, std::span<const double> x,
                                           double time) {
  const Code& program = device.kernel->program();
  std::vector<double> results(program.code.results.size(), 0.0);
  if (!x.empty()) {
    std::vector<double> controls;
    for (const Code::Control& control : program.controls) {
      const auto [plus, minus] = pair_of(control.ends, device);
      controls.push_back(x[plus] - x[minus]);
    }
    results = interpret(program.code, {device.constants, controls, time});
  }

  std::vector<DeviceOutput> outputs;
  for (const Code::Term& term : program.terms) {
    int result = term.first_result;
    DeviceOutput output{term.is_charge ? DeviceOutput::Kind::charge : DeviceOutput::Kind::current,
                        pair_of(term.row, device), results[result]};
    for (const int number : term.controls) {
      const Pair control = pair_of(program.controls[number].ends, device);
      output.slopes.push_back({control, results[++result]});
      output.columns.insert(output.columns.end(), {control.plus, control.minus});
    }
    outputs.push_back(std::move(output));
  }
  for (const Code::Source& source : program.sources) {
    const auto kind =
        source.exponent == Code::none ? DeviceOutput::Kind::noise : DeviceOutput::Kind::flicker;
    for (int result = source.first_result; const compiler::Ends row : source.rows)
      outputs.push_back({kind, pair_of(row, device), results[result++]});
  }
  return outputs;
}

}  // namespace hiss::mna
