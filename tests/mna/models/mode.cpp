#include "tests/mna/models/mode.hpp"

#include <fmt/core.h>

namespace hiss::mna::testing {
namespace {

void expect_noise_from_pin(const std::string& cards, std::span<const Pin> pins) {
  if (pins.empty()) {
    EXPECT_LT(noise_mismatch(cards, {10, 1e8}), noise_tolerance)
        << cards.substr(cards.find("\nvin"));
    return;
  }
  for (const double voltage : pins.front().voltages) {
    expect_noise_from_pin(fmt::format("{0}\nv{1} {1} 0 {2}", cards, pins.front().node, voltage),
                          pins.subspan(1));
  }
}

}  // namespace

void expect_curves_of_ngspice(const std::string& element, const std::string& model,
                              const std::vector<Pin>& pins,
                              const std::vector<double>& temperatures) {
  for (const double celsius : temperatures) {
    const Traces traces = trace(element, fmt::format("{}\n.temp {}", model, celsius), pins);
    EXPECT_LT(traces.current, current_tolerance) << celsius << " C";
    EXPECT_LT(traces.capacitance, capacitance_tolerance) << celsius << " C";
  }
}

void expect_noise_of_ngspice(const std::string& cards, const std::vector<Pin>& pins) {
  expect_noise_from_pin(cards + "\nh1 out 0 vd 1e6\nvin unused 0 0 ac 1", pins);
}

std::vector<Pin> mos_regions(double supply) {
  return {{"d", {-0.2, 0.05, supply}, 0.4},
          {"g", {-supply, 0.1 * supply, 0.4 * supply, supply}, 1},
          {"b", {-supply, -0.1, 0.3}, -0.3}};
}

std::vector<Pin> mos_noise_regions(double supply) {
  return {{"d", {-0.1, supply}}, {"g", {0.3 * supply, supply}}, {"b", {-0.3}}};
}

}  // namespace hiss::mna::testing
