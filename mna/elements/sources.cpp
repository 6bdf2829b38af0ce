// Independent, controlled and behavioural sources. A current flows from the first node through the
// source to the second; the row of a voltage source is v(first, second) - value = 0.
#include <algorithm>
#include <numbers>

#include "mna/elements/behaviour.hpp"
#include "mna/elements/elements.hpp"
#include "mna/elements/transfer.hpp"
#include "netlist/algebra.hpp"

namespace hiss::mna {
namespace {

using netlist::Output;
using netlist::algebra::Term;
using Shape = netlist::Waveform::Shape;

struct Source {
  struct Model {};
  struct Instance {
    double rser, rpar, cpar, tc1, tc2, temp, dtemp, unused;
  };
  static constexpr std::string_view title = "Sources (V, I, E, F, G, H, B)";
  static constexpr std::array<Row<Model>, 0> model_table{};
  static constexpr auto instance_table = std::to_array<Row<Instance>>({
      {&Instance::rser, {"rser", 0, "Ohm", "series resistance", Range::non_negative}},
      {&Instance::rpar, {"rpar", 0, "Ohm", "parallel resistance", Range::non_negative}},
      {&Instance::cpar, {"cpar", 0, "F", "parallel capacitance", Range::non_negative}},
      {&Instance::tc1, {"tc1", 0, "1/K", "linear temperature coefficient"}},
      {&Instance::tc2, {"tc2", 0, "1/K^2", "quadratic temperature coefficient"}},
      {&Instance::temp, {"temp", unset, "C", "temperature"}},
      {&Instance::dtemp, {"dtemp", 0, "K", "rise above the circuit's temperature"}},
      {&Instance::unused,
       {"tripdv tripdt nojacob window nfft mtol", 0, "", "hints for LTspice's solver; unused"}},
  });
};

/// Where a source's value goes: `gain` times it is a term in `row`.
struct Outlet {
  Pair nodes;
  Pair row;
  double gain = 1;
};

bool depends_on_itself(const Site& site, Output output,
                       const std::vector<netlist::Signal>& controls) {
  return std::ranges::any_of(controls, [&](const netlist::Signal& control) {
    if (output == Output::voltage) return control.is_current();
    const auto is_own = [&](int node) {
      return node != 0 && (node == site.node(0) || node == site.node(1));
    };
    return is_own(control.positive) || is_own(control.negative);
  });
}

/// A source that may follow its own voltage or current counts as a resistor in the graph.
Outlet connect(const Site& site, Output output, const std::vector<netlist::Signal>& controls = {}) {
  const Source::Instance card = site.instance_card<Source>();
  const Temperature temperature = site.temperature(card.temp, card.dtemp);
  const double count = site.multiplicity();
  if (card.rpar != 0) site.add_resistor(site.nodes(), count / card.rpar, temperature.actual);
  site.add_capacitor(site.nodes(), count * card.cpar);
  const Pair nodes{site.behind(site.node(0), card.rser / count, "rser", temperature.actual),
                   site.node(1)};

  const double gain = temperature.factor(card.tc1, card.tc2);
  const bool resistive = depends_on_itself(site, output, controls);
  if (output == Output::current) {
    site.add_edge(resistive ? Edge::Kind::resistive : Edge::Kind::current_source, nodes);
    return {nodes, nodes, gain * count};
  }
  site.add_branch(nodes, site.own_current(),
                  resistive ? Edge::Kind::resistive : Edge::Kind::voltage_source);
  return {nodes, {0, site.own_current()}, gain};
}

void add_process(const Site& site, const Outlet& outlet, double amplitude, noise::Process process) {
  if (amplitude == 0) return;
  amplitude *= outlet.gain;
  site.add_noise({.row = amplitude > 0 ? outlet.row : Pair{outlet.row.minus, outlet.row.plus},
                  .kind = noise::Kind::source,
                  .process = process,
                  .density = amplitude * amplitude});
}

/// The mean of so many copies of a law, each with noise of its own.
Term mean_of_copies(const netlist::Expression& law, double count) {
  if (count == 1) return law;
  return netlist::transform(law, [&](const netlist::Expression& node) -> netlist::Expression {
    return is_noise(node->operation) ? Term(node) / std::sqrt(count) : Term(node);
  });
}

/// TRNOISE(rms period exponent flicker trap capture emission)
void add_trnoise(const Site& site, const Outlet& outlet, std::vector<double> arguments) {
  arguments.resize(7, 0.0);
  const double period = arguments[1];
  const double exponent = arguments[2];
  if (period < 0 || exponent < 0 || exponent > 2) {
    return site.error("TRNOISE needs a period that is not negative and an exponent from 0 to 2");
  }
  if (period > 0) add_process(site, outlet, arguments[0], noise::Held{.period = period});
  if (period > 0 && exponent > 0) {
    // Samples of this rms through the filter (1 - 1/z)^(-exponent/2), as Kasdin (1995) defines it.
    const double at_one_hertz = 2 * period / std::pow(2 * std::numbers::pi * period, exponent);
    add_process(site, outlet, arguments[3] * std::sqrt(at_one_hertz), noise::Flicker{exponent});
  }
  if (arguments[4] != 0 && !(arguments[5] > 0 && arguments[6] > 0)) {
    if (arguments[5] != 0 || arguments[6] != 0)
      return site.error("telegraph noise needs capture and emission times above 0");
    return site.warning("this telegraph noise has no capture and emission times, and is left out");
  }
  add_process(site, outlet, arguments[4], noise::Telegraph{arguments[5], arguments[6]});
}

/// TRRANDOM(law period delay size offset)
void add_trrandom(const Site& site, const Outlet& outlet, std::vector<double> arguments) {
  const double size = arguments.size() > 3 ? arguments[3] : 1;
  arguments.resize(3, 0.0);
  const double law = arguments[0];
  if ((law != 1 && law != 2 && law != 3 && law != 4) || !(arguments[1] > 0) || size < 0) {
    return site.error("TRRANDOM needs a type from 1 to 4, a period above 0 and no negative size");
  }
  const noise::Held held{static_cast<noise::Held::Law>(law - 1), arguments[1], arguments[2], size};
  add_process(site, outlet, held.law == noise::Held::Law::poisson ? 1 : size, held);
}

}  // namespace

void add_source(const Site& site, const netlist::IndependentSource& source) {
  const Outlet outlet = connect(site, source.output);
  const Shape shape = source.waveform.shape;
  if (shape == Shape::trnoise) add_trnoise(site, outlet, source.waveform.arguments);
  if (shape == Shape::trrandom) add_trrandom(site, outlet, source.waveform.arguments);

  const auto& transient = site.equations().netlist->transient;
  const Waveform waveform(source, site.construction().options.time_scale,
                          transient ? transient->source_ramp : 0);
  if (!(waveform.period() > 0)) site.error("its period must be above 0");
  const bool is_exact =
      source.output == Output::voltage && shape != Shape::trnoise && shape != Shape::trrandom;
  site.equations().drives.push_back(
      {site.number(), outlet.row, outlet.gain, waveform, is_exact ? outlet.nodes : Pair{}});
}

void add_source(const Site& site, const netlist::ControlledSource& source) {
  const Outlet outlet = connect(site, source.output, {source.control});
  site.couple(Coupling::Kind::conductance, outlet.row, site.equations().locate(source.control),
              outlet.gain * source.gain);
}

void add_source(const Site& site, const netlist::BehaviouralSource& source) {
  const Outlet outlet = connect(site, source.output, netlist::signals_of(source.law));
  const Term law = mean_of_copies(source.law, site.multiplicity());
  if (source.transfers.empty()) return add_behaviour(site, {outlet.row, outlet.gain * law});
  const Pair input = add_value(site, law);
  for (const netlist::Transfer& transfer : source.transfers)
    add_filter(site, {transfer}, input, outlet.row, outlet.gain);
}

ParameterPage source_page() { return page_of<Source>(); }

}  // namespace hiss::mna
