#include "tests/mna/comparison.hpp"

#include <algorithm>
#include <numbers>

#include <fmt/format.h>

#include "tests/mna/circuits.hpp"
#include "tests/support/ngspice.hpp"

namespace hiss::mna::testing {
namespace {

constexpr double tracer_frequency = 1e3;  // Hz; far below every pole
constexpr double least_current = 1e-8;
constexpr double least_capacitance = 1e-16;

/// A voltage for each pin.
using Bias = std::vector<double>;

std::vector<Bias> biases_of(const std::vector<Pin>& pins) {
  std::vector<Bias> biases{{}};
  for (const Pin& pin : pins) {
    std::vector<Bias> longer;
    for (const Bias& bias : biases) {
      for (const double voltage : pin.voltages) longer.emplace_back(bias).push_back(voltage);
    }
    biases = std::move(longer);
  }
  return biases;
}

/// One copy of the subcircuit `tested`, with a source v<pin>_<copy> at each pin.
std::string fixture_of(const std::vector<Pin>& pins, const Bias& bias, std::size_t copy) {
  std::string sources;
  std::string nodes;
  for (std::size_t k = 0; k < pins.size(); ++k) {
    sources += fmt::format("v{0}_{1} {0}_{1} 0 dc {2} ac {3}\n.save i(v{0}_{1})\n", pins[k].node,
                           copy, bias[k], pins[k].phasor);
    nodes += fmt::format(" {}_{}", pins[k].node, copy);
  }
  return fmt::format("{}x{}{} tested\n", sources, copy, nodes);
}

}  // namespace

void Mismatch::include(double ours, double reference, double floor, const std::string& place) {
  const double difference = std::abs(ours - reference) / std::max(std::abs(reference), floor);
  if (difference <= size || std::isnan(size)) return;
  size = difference;
  where = fmt::format("{}: {:.7g} against {:.7g}", place, ours, reference);
}

std::ostream& operator<<(std::ostream& stream, const Mismatch& mismatch) {
  return stream << fmt::format("{:.2g} in {}", mismatch.size, mismatch.where);
}

std::vector<double> sweep(double first, double last, int count) {
  std::vector<double> values(count);
  for (int k = 0; k < count; ++k) values[k] = std::lerp(first, last, k / (count - 1.0));
  return values;
}

std::vector<Pin> mirrored(std::vector<Pin> pins) {
  for (Pin& pin : pins) {
    for (double& voltage : pin.voltages) voltage = -voltage;
  }
  return pins;
}

Traces trace(const std::string& elements, const std::string& cards, const std::vector<Pin>& pins) {
  std::string common = cards + "\n.subckt tested";
  std::vector<double> phasors;
  for (const Pin& pin : pins) {
    common += " " + pin.node;
    phasors.push_back(pin.phasor);
  }
  common += "\n" + elements + "\n.ends\n";

  const std::vector<Bias> biases = biases_of(pins);
  std::string all = common + ".options reltol=1e-8 vntol=1e-10 abstol=1e-13 itl1=500\n";
  for (std::size_t copy = 0; copy < biases.size(); ++copy)
    all += fixture_of(pins, biases[copy], copy);
  const auto printed = test::ngspice_values(
      all, fmt::format("op\nprint all\nac lin 1 {0} {0}\nprint all", tracer_frequency));

  constexpr double omega = 2 * std::numbers::pi * tracer_frequency;
  Traces traces;
  for (std::size_t copy = 0; copy < biases.size(); ++copy) {
    const Biased ours(fixture_of(pins, biases[copy], copy) + common);
    const auto response = ours.response(phasors, tracer_frequency);
    const auto reference = [&](const Pin& pin) {
      return printed.at(fmt::format("v{}_{}#branch", pin.node, copy));
    };
    double largest = least_capacitance;
    for (const Pin& pin : pins)
      largest = std::max(largest, std::abs(reference(pin).at(1).imag()) / omega);
    for (const Pin& pin : pins) {
      const int current = ours.unknown(fmt::format("i(v{}_{})", pin.node, copy));
      const std::string place = fmt::format("{} at {:g}", pin.node, fmt::join(biases[copy], ", "));
      traces.current.include(ours.x[current], reference(pin).at(0).real(), least_current, place);
      traces.capacitance.include(response[current].imag() / omega,
                                 reference(pin).at(1).imag() / omega, largest, place);
    }
  }
  return traces;
}

Mismatch transient_mismatch(const std::string& cards) {
  constexpr int samples = 200;
  const results::Result ours = simulated(cards, {.paths = 0, .reltol = 1e-6}).result;
  const results::Result reference = test::ngspice_transient(cards);
  Mismatch mismatch;
  for (const results::SignalResult& signal : ours.signals) {
    const auto [least, most] = std::ranges::minmax(signal_of(reference, signal.name).nominal);
    for (int k = 0; k < samples; ++k) {
      // An irrational offset keeps the samples off the jumps that decks put at round times.
      const double time = ours.time.back() * (k + std::numbers::inv_sqrt3) / samples;
      mismatch.include(value_at(ours, signal.name, time), value_at(reference, signal.name, time),
                       std::max(-least, most), fmt::format("{} at {:g} s", signal.name, time));
    }
  }
  return mismatch;
}

Mismatch noise_mismatch(const std::string& cards, const std::vector<double>& frequencies) {
  std::string commands;
  for (const double frequency : frequencies)
    commands += fmt::format("noise v(out) vin lin 1 {0} {0}\nprint onoise_spectrum\n", frequency);
  const auto roots =
      test::ngspice_values(cards + "\n.options reltol=1e-8", commands).at("onoise_spectrum");
  const Biased ours(cards);
  Mismatch mismatch;
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    mismatch.include(ours.noise_density("v(out)", frequencies[k]), std::norm(roots.at(k)), 0,
                     fmt::format("{:g} Hz", frequencies[k]));
  }
  return mismatch;
}

}  // namespace hiss::mna::testing
