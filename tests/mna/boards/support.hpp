// What the tests of this folder share.
#pragma once

#include <numbers>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/mna/circuits.hpp"
#include "tests/mna/comparison.hpp"
#include "tests/support/simulation.hpp"

namespace hiss::mna::testing {

using test::room_kt;
using test::simulate_text;
using test::Simulated;
using test::variance_tolerance;
using ::testing::HasSubstr;
using ::testing::Not;

inline Simulated without_noise(const std::string& cards) {
  return simulate_text(cards, {.paths = 0});
}

inline double nominal_of(const Simulated& run, const std::string& measure) {
  return run.number("/measures/" + measure + "/nominal");
}

inline double nominal_at(const Simulated& run, const std::string& signal, double time) {
  return run.at(run.signal(signal).nominal, time);
}

}  // namespace hiss::mna::testing
