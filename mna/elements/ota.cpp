// LTspice's OTA: the current limit tanh(g (v(2,1) + ref) v(3,4) / limit) flows into terminal 7,
// whose voltage is clamped between vlow and vhigh. It has a noise voltage en at its input, a noise
// current in between the inputs, and one incm that both inputs share.
#include <algorithm>

#include <fmt/core.h>

#include "mna/devices/placing.hpp"
#include "mna/elements/behaviour.hpp"
#include "mna/elements/special_functions.hpp"
#include "netlist/number.hpp"

namespace hiss::mna {
namespace {

/// The one-sided density white + flicker / f.
struct InputNoise {
  double white = 0, flicker = 0;
};

/// The law that comes nearest, in relative terms, over the frequencies that the run can see.
InputNoise fitted(const netlist::SpecialFunction::Spectrum& spectrum, const Site& site) {
  constexpr int points = 41;
  constexpr double tolerated = 0.1;
  const TimeScale& scale = site.construction().options.time_scale;
  const double lowest = scale.stop > 0 ? 1 / scale.stop : 1;
  const double highest = std::max(500 * lowest, scale.step > 0 ? 0.5 / scale.step : 0);
  std::vector<std::array<double, 2>> shares;  // of the density, for a unit of either part
  double ww = 0, wf = 0, ff = 0, w = 0, f = 0;
  for (int k = 0; k < points; ++k) {
    const double frequency = lowest * std::pow(highest / lowest, k / (points - 1.0));
    const double density =
        std::pow(evaluate(spectrum.density, [&](const auto&) { return frequency; }), 2);
    if (density < 1e-60) continue;
    const auto [white, flicker] =
        shares.emplace_back(std::array{1 / density, 1 / (density * frequency)});
    ww += white * white, wf += white * flicker, ff += flicker * flicker, w += white, f += flicker;
  }
  if (shares.empty()) return {};
  const double determinant = ww * ff - wf * wf;
  InputNoise fit{(w * ff - f * wf) / determinant, (f * ww - w * wf) / determinant};
  if (!(fit.flicker >= 0)) fit = {w / ww, 0};
  if (!(fit.white >= 0)) fit = {0, f / ff};

  double least = shares.size() < points ? 0 : 1, most = 1;
  for (const auto& [white, flicker] : shares) {
    const double ratio = std::sqrt(fit.white * white + fit.flicker * flicker);
    least = std::min(least, ratio), most = std::max(most, ratio);
  }
  if (site.element().noisy && (least < 1 - tolerated || most > 1 + tolerated)) {
    site.construction().diagnostics.warning(
        spectrum.position,
        fmt::format("{} is taken as white and 1/f noise, which is {:.2g} to {:.2g} times this law "
                    "from {} to {}",
                    spectrum.name, least, most, netlist::engineering(lowest, "Hz", 3),
                    netlist::engineering(highest, "Hz", 3)));
  }
  return fit;
}

InputNoise noise_named(SpecialSite& at, std::string_view name, std::string_view corner_name) {
  const double density = std::pow(at.card.number(name, 0), 2);
  const double corner = at.card.non_negative(corner_name, 0);
  const auto& spectra = at.function.spectra;
  const auto spectrum = std::ranges::find(spectra, name, &netlist::SpecialFunction::Spectrum::name);
  InputNoise found = spectrum == spectra.end() ? InputNoise{density} : fitted(*spectrum, at.site);
  found.flicker += found.white * corner;
  return found;
}

void add_input_noise(const Site& site, const InputNoise& noise, double factor, Pair row,
                     const std::string& name) {
  if (noise.white != 0)
    site.add_noise({.row = row,
                    .kind = noise::Kind::behavioural,
                    .density = factor * noise.white / 2,
                    .name = name});
  if (noise.flicker == 0) return;
  site.add_noise({.row = row,
                  .kind = noise::Kind::flicker,
                  .process = noise::Flicker{1},
                  .density = factor * noise.flicker,
                  .name = name + 'k'});
}

/// The current is an unknown, so that both inputs get the same.
void add_common_noise(SpecialSite& at) {
  const Site& site = at.site;
  const InputNoise noise = noise_named(at, "incm", "incmk");
  if (noise.white == 0 && noise.flicker == 0) return;
  const Pair current{site.add_unknown("incm", Unknown::Kind::internal), 0};
  site.couple(Coupling::Kind::incidence, current, current, 1);
  add_input_noise(site, noise, site.multiplicity(), current, "incm");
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
  const InputNoise noise = noise_named(at, "en", "enk");
  if (gain == 0 || output.plus == output.minus) return;

  const Pair into{output.minus, output.plus};
  if (is_linear && !has_factor) {
    site.add_edge(Edge::Kind::current_source, output);
    site.couple(Coupling::Kind::conductance, into, {site.node(1), site.node(0)}, gain);
    if (offset != 0) add_behaviour(site, {into, netlist::constant(gain * offset)});
    return add_input_noise(site, noise, gain * gain / count, into, "en");
  }
  const auto inverse = [&](double current) { return is_linear ? 0 : 1 / std::max(current, 1e-30); };
  place<devices::Transconductor>(
      site, {{site.node(1), site.node(0), has_factor ? site.node(2) : 0,
              has_factor ? site.node(3) : 0, output.plus, output.minus},
             {gain, offset, has_factor ? 0.0 : 1.0, inverse(source), inverse(sink),
              noise.white / 2 / count, std::sqrt(noise.flicker / count)}});
}

}  // namespace

void add_ota(SpecialSite& at) {
  const Site& site = at.site;
  BlockParameters& card = at.card;
  const double count = site.multiplicity();
  const Pair output = at.to_common(SpecialSite::true_output);
  add_transconductance(at, output);
  add_input_noise(site, noise_named(at, "in", "ink"), count, site.nodes(), "in");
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
