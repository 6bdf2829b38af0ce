// LTspice's OTA: the current limit tanh(g (v(2,1) + ref) v(3,4) / limit) flows into terminal 7,
// whose voltage is clamped between vlow and vhigh. It has a noise voltage en at its input, a noise
// current in between the inputs, and one incm that both inputs share.
#include <algorithm>

#include <fmt/core.h>

#include "mna/devices/placing.hpp"
#include "mna/elements/behaviour.hpp"
#include "mna/elements/noise_shape.hpp"
#include "mna/elements/special_functions.hpp"
#include "netlist/number.hpp"

namespace hiss::mna {
namespace {

/// The law of `name` and its corner of 1/f noise, over somewhat more than the run can see.
NoiseShape noise_named(SpecialSite& at, const std::string& name) {
  constexpr double margin = 3;
  constexpr double tolerated = 1.1;
  const double density = std::pow(at.card.number(name, 0), 2);
  const double corner = at.card.non_negative(name + 'k', 0);
  const auto& spectra = at.function.spectra;
  const auto spectrum = std::ranges::find(spectra, name, &netlist::SpecialFunction::Spectrum::name);
  if (spectrum == spectra.end()) return {density, density * corner};
  if (!at.site.element().noisy) return {};

  const TimeScale& scale = at.site.construction().options.time_scale;
  const double stop = scale.stop > 0 ? scale.stop : 1;
  const double lowest = 1 / (margin * stop);
  const double highest =
      margin * std::clamp(scale.step > 0 ? 0.5 / scale.step : 0, 5e4 / stop, 1e10 / stop);
  NoiseShape shape = fit_noise(
      [&](double frequency) {
        const double amplitude =
            evaluate(spectrum->density, [&](const auto&) { return frequency; });
        return amplitude * amplitude * (1 + corner / frequency);
      },
      lowest, highest);
  if (shape.worst_ratio > tolerated) {
    at.site.construction().diagnostics.warning(
        spectrum->position,
        fmt::format(
            "hiss follows this law of {} only to a factor of {:.3g}, somewhere from {} to {}", name,
            shape.worst_ratio, netlist::engineering(lowest, "Hz", 3),
            netlist::engineering(highest, "Hz", 3)));
  }
  return shape;
}

/// `gain` times the noise enters the row.
void add_shaped_noise(const Site& site, const NoiseShape& shape, double gain, Pair row,
                      const std::string& name) {
  const double power = gain * gain;
  if (shape.gain != 0)
    site.couple(Coupling::Kind::conductance, row, add_filtered_noise(site, shape, name), gain);
  if (shape.white != 0)
    site.add_noise({.row = row,
                    .kind = noise::Kind::behavioural,
                    .density = power * shape.white / 2,
                    .name = name});
  if (shape.flicker == 0) return;
  site.add_noise({.row = row,
                  .kind = noise::Kind::flicker,
                  .process = noise::Flicker{shape.exponent},
                  .density = power * shape.flicker,
                  .name = name + 'k'});
}

/// The current is an unknown, so that both inputs get the same.
void add_common_noise(SpecialSite& at) {
  const Site& site = at.site;
  const NoiseShape shape = noise_named(at, "incm");
  if (shape.white == 0 && shape.flicker == 0 && shape.gain == 0) return;
  const Pair current{site.add_unknown("incm", Unknown::Kind::internal), 0};
  site.couple(Coupling::Kind::incidence, current, current, 1);
  add_shaped_noise(site, shape, std::sqrt(site.multiplicity()), current, "incm");
  for (const int pin : {0, 1})
    site.couple(Coupling::Kind::incidence, at.to_common(pin), current, 1);
}

void add_transconductance(SpecialSite& at, Pair output) {
  const Site& site = at.site;
  BlockParameters& card = at.card;
  const double count = site.multiplicity();
  const double gain = count * card.number("g", 1);
  const double offset = card.number("ref", 0);
  const double limit = card.number("iout", 10e-6);
  const double source = count * std::abs(card.number("isrc", card.number("isource", limit)));
  const double sink = count * std::abs(card.number("isink", limit));
  const bool is_linear = card.flag("linear");
  const bool has_factor = at.uses(2) || at.uses(3);
  const NoiseShape noise = noise_named(at, "en");
  if (gain == 0 || output.plus == output.minus) return;

  const Pair into{output.minus, output.plus};
  if (is_linear && !has_factor) {
    site.add_edge(Edge::Kind::current_source, output);
    site.couple(Coupling::Kind::conductance, into, {site.node(1), site.node(0)}, gain);
    if (offset != 0) add_behaviour(site, {into, netlist::constant(gain * offset)});
    return add_shaped_noise(site, noise, gain / std::sqrt(count), into, "en");
  }
  const auto inverse = [&](double current) { return is_linear ? 0 : 1 / std::max(current, 1e-30); };
  Pair input{site.node(1), site.node(0)};
  if (noise.gain != 0) {
    input = add_value(site, leaf_of(input));
    add_shaped_noise(site, noise, 1 / std::sqrt(count), input, "en");
  }
  place<devices::Transconductor>(
      site, {{input.plus, input.minus, has_factor ? site.node(2) : 0, has_factor ? site.node(3) : 0,
              output.plus, output.minus},
             {gain, offset, has_factor ? 0.0 : 1.0, inverse(source), inverse(sink),
              noise.white / 2 / count, std::sqrt(noise.flicker / count), noise.exponent}});
}

}  // namespace

void add_ota(SpecialSite& at) {
  const Site& site = at.site;
  BlockParameters& card = at.card;
  const double count = site.multiplicity();
  const Pair output = at.to_common(SpecialSite::true_output);
  add_transconductance(at, output);
  add_shaped_noise(site, noise_named(at, "in"), std::sqrt(count), site.nodes(), "in");
  add_common_noise(at);

  const double low = card.number("vlow", 0);
  const double high = card.number("vhigh", 2);
  const auto clamp = devices::IdealDiode::clamp(
      output, low, high, count / card.positive("rclamp", 1), card.non_negative("epsilon", 0));
  const double resistance = card.non_negative("rout", 0);
  const double capacitance = card.non_negative("cout", 0);
  const double bias = card.number("ioffset", 0);
  card.pass_over({"asym"});
  if (!at.uses(SpecialSite::true_output)) return;
  if (std::min(-low, high) < devices::out_of_reach) place(site, clamp);
  if (bias != 0) add_behaviour(site, {output, netlist::constant(-count * bias)});
  site.add_resistor(output,
                    resistance != 0 ? count / resistance : std::max(site.options().gmin, 1e-18), 0);
  site.add_capacitor(output, count * capacitance);
}

}  // namespace hiss::mna
