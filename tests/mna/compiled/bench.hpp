// Runs decks that call the modules of parts.va.
#pragma once

#include "tests/support/simulation.hpp"

namespace hiss::test {

inline const std::string parts = ".hdl \"" HISS_SOURCE_DIR "/tests/mna/compiled/parts.va\"\n";

inline Simulated without_noise(const std::string& cards) {
  analysis::Options options;
  options.paths = 0;
  return simulate_text(parts + cards, options);
}

inline double nominal_at(const Simulated& run, const std::string& name, double time) {
  return run.at(run.signal(name).nominal, time);
}

}  // namespace hiss::test
