#include "mna/devices/built_in.hpp"

#include <algorithm>
#include <array>

#include "netlist/text.hpp"

namespace hiss::mna {
namespace {

using netlist::is_one_of;
using Parameters = std::vector<netlist::Parameter>;

struct EmbeddedFile {
  std::string_view name, text;
};

constexpr auto embedded_files = std::to_array<EmbeddedFile>({
#include "mna/devices/built_in_files.inc"
});

enum class Family { bsim4, bsim3, vbic, diode, vdmos };

struct FamilySource {
  std::string_view file, module;
  std::size_t ports;
};

constexpr std::array<FamilySource, 5> family_sources = {{{"bsim4.va", "bsim4", 4},
                                                         {"bsim3.va", "bsim3", 4},
                                                         {"vbic.va", "vbic", 5},
                                                         {"diode.va", "diode", 2},
                                                         {"vdmos.va", "vdmos", 5}}};

double last_value(const Parameters& parameters, std::string_view name, double value = unset) {
  for (const netlist::Parameter& parameter : parameters) {
    if (parameter.name == name) value = parameter.value;
  }
  return value;
}

/// What a diode of level 1 can ask for that only the module has.
bool asks_for_kit_diode(const netlist::Parameter& parameter) {
  return is_one_of(parameter.name, {"tlev", "tlevc", "jtun", "jtunsw"}) && parameter.value != 0;
}

std::optional<Family> family_of(const netlist::Model& model) {
  const double level = last_value(model.parameters, "level", 1);
  if (is_one_of(model.type, {"nmos", "pmos"})) {
    if (level == 14 || level == 54) return Family::bsim4;
    if (level == 7 || level == 8 || level == 49 || level == 53) return Family::bsim3;
  } else if (is_one_of(model.type, {"npn", "pnp"})) {
    if (level == 4 || level == 9) return Family::vbic;
  } else if (model.type == "vdmos") {
    return Family::vdmos;
  } else if (model.type == "d") {
    if (level == 3 || (level == 1 && std::ranges::any_of(model.parameters, asks_for_kit_diode))) {
      return Family::diode;
    }
  }
  return std::nullopt;
}

/// What no equation of the module reads: what chose it or its bin, ratings, hints for another
/// simulator's solver, and the parameters of modes that are refused.
bool is_inert(const netlist::Parameter& parameter, Family family) {
  const std::string_view name = parameter.name;
  if (name.ends_with("_max") || is_one_of(name, {"off", "minr", "dtemp", "ic", "ic2", "ic3",
                                                 "noiseless", "t_abs", "t_rel_global"})) {
    return true;
  }
  switch (family) {
    case Family::diode:
      return is_one_of(name, {"gap1", "gap2"}) || (name == "xw" && parameter.value == 0);
    case Family::vdmos:
      return is_one_of(name, {"pchan", "nchan", "vds", "ron", "qg", "phi", "icvds", "icvgs",
                              "rth_ext", "derating"});
    case Family::vbic: return is_one_of(name, {"level", "vers", "vref", "ebbe"});
    case Family::bsim4:
      if (is_one_of(name, {"version", "mtrlcompatmod", "eot", "vddeot", "tempeot", "leffeot",
                           "weffeot", "phig", "epsrgate", "easub", "epsrsub", "ni0sub", "bg0sub",
                           "tbgasub", "tbgbsub"})) {
        return true;
      }
      [[fallthrough]];
    case Family::bsim3:
      return is_one_of(name, {"level", "paramchk", "lmin", "lmax", "wmin", "wmax"});
  }
  return false;
}

/// Only a MOSFET's sizes: the diode's module scales its own, those of its model too.
void scale_sizes(std::span<netlist::Parameter> of_instance, double scale) {
  for (netlist::Parameter& size : of_instance) {
    if (is_one_of(size.name, {"l", "w", "ps", "pd", "sa", "sb", "sd", "sc"})) size.value *= scale;
    if (is_one_of(size.name, {"as", "ad"})) size.value *= scale * scale;
  }
}

void settle_temperatures(Parameters& parameters, const Site& site) {
  const Temperature temperature =
      site.temperature(last_value(parameters, "temp"), last_value(parameters, "dtemp", 0),
                       last_value(parameters, "tnom"));
  parameters.push_back({"temp", temperature.actual - noise::zero_celsius});
  parameters.push_back({"tnom", temperature.nominal - noise::zero_celsius});
}

/// LTspice's netlists give it a fourth node, which is the source again.
void settle_vdmos(BuiltInCall& call, const Site& site) {
  const netlist::Element& element = site.element();
  const bool is_thermal = last_value(element.parameters, "thermal", 0) != 0;
  if (is_thermal && element.nodes.size() != 5) site.error("with 'thermal' it takes five nodes");
  if (!is_thermal) call.nodes[3] = netlist::ground;
  // Its own op-amps are biased for LTspice's sharp threshold.
  if (!site.scope().empty() && site.construction().ltspice_scopes.contains(site.scope()))
    call.parameters.insert(call.parameters.begin(), {"ksubthres", 0});
  const bool is_p_channel = last_value(call.parameters, "pchan", 0) != 0;
  call.parameters.push_back({"type", is_p_channel ? -1.0 : 1.0});
}

/// Says where a card that is followed gives less than its user may expect.
void explain_limits(const Parameters& parameters, Family family, const Site& site) {
  netlist::Diagnostics& diagnostics = site.construction().diagnostics;
  if (family == Family::vbic && site.element().nodes.size() < 5 &&
      last_value(parameters, "rth", 0) > 0) {
    diagnostics.note(
        {},
        "a VBIC transistor heats itself only if its card has a fifth, thermal node, as in ngspice");
  }
  if (family != Family::bsim3) return;
  if (last_value(parameters, "version", 3.3) < 3.2) {
    diagnostics.warning(site.element().model->position,
                        "hiss has BSIM3 from version 3.2 on, and runs this older card with those "
                        "equations; its charges and junctions differ a little");
  }
  const double noise_mode = last_value(parameters, "noimod", 1);
  if (site.element().noisy && (noise_mode == 1 || noise_mode == 3)) {
    diagnostics.note(
        {},
        "BSIM3's noimod=1, the default, and noimod=3 give a closed switch two "
        "thirds of its thermal noise; hiss follows the card, and noimod=2 or 4 gives all of it");
  }
}

}  // namespace

std::optional<std::string_view> built_in_file(std::string_view name) {
  const auto* const file = std::ranges::find(embedded_files, name, &EmbeddedFile::name);
  if (file == embedded_files.end()) return std::nullopt;
  return file->text;
}

bool is_built_in(const netlist::Model& model) { return family_of(model).has_value(); }

BuiltInCall built_in_call(const Site& site) {
  const netlist::Element& element = site.element();
  const netlist::Model& model = *element.model;
  const Family family = family_of(model).value_or(Family::diode);
  const bool is_mos = family == Family::bsim4 || family == Family::bsim3;
  const FamilySource& source = family_sources.at(static_cast<std::size_t>(family));

  BuiltInCall call{source.file, source.module, model.parameters, element.nodes};
  // A missing bulk is the source; a missing substrate or thermal node is ground.
  call.nodes.resize(source.ports, is_mos ? element.nodes.back() : netlist::ground);

  Parameters& parameters = call.parameters;
  parameters.insert(parameters.end(), element.parameters.begin(), element.parameters.end());
  if (is_mos)
    scale_sizes(std::span(parameters).subspan(model.parameters.size()), site.options().scale);
  for (netlist::Parameter& parameter : parameters) {
    if (is_one_of(parameter.name, {"tref", "t_measured"})) parameter.name = "tnom";
    if (std::string_view(parameter.name) == "min") parameter.name = "minsd";  // a word of Verilog-A
  }
  settle_temperatures(parameters, site);
  if (family == Family::diode) {
    parameters.push_back({"level", last_value(model.parameters, "level", 1)});
    parameters.push_back({"scale", site.options().scale});
  } else if (family == Family::vdmos) {
    settle_vdmos(call, site);
  } else {
    parameters.push_back({"type", model.type.front() == 'n' ? 1.0 : -1.0});
  }

  site.ignore_initial_condition(last_value(element.parameters, "ic"));
  explain_limits(parameters, family, site);
  std::erase_if(parameters, [&](const netlist::Parameter& one) { return is_inert(one, family); });
  return call;
}

}  // namespace hiss::mna
