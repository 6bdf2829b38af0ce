// One mode of a model, and how near to ngspice it must come.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/mna/comparison.hpp"

namespace hiss::mna::testing {

inline constexpr double current_tolerance = 1e-3;
inline constexpr double capacitance_tolerance = 5e-3;
inline constexpr double noise_tolerance = 1e-2;

/// What is added to a test's model card, and to its element's.
struct Mode {
  std::string name;
  std::string model;
  std::string instance;

  friend std::ostream& operator<<(std::ostream& stream, const Mode& mode) {
    return stream << mode.name;
  }
};

/// Currents and capacitances at every combination of the pins' voltages, at each temperature.
void expect_curves_of_ngspice(const std::string& element, const std::string& model,
                              const std::vector<Pin>& pins,
                              const std::vector<double>& temperatures = {-40, 125});

/// The noise of the current into the node d, at every combination of the pins' voltages: where
/// flicker noise rules, and where white noise does.
void expect_noise_of_ngspice(const std::string& cards, const std::vector<Pin>& pins);

/// The pins d, g and b of a transistor for `supply`, with its source at ground: from accumulation
/// to strong inversion, with the drain on either side and the body in forward bias too.
std::vector<Pin> mos_regions(double supply);

/// The same, from weak inversion up, for noise.
std::vector<Pin> mos_noise_regions(double supply);

}  // namespace hiss::mna::testing
