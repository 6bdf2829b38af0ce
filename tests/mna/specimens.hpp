// Devices that between them use every part of every model, with biases that cover its regions.
#pragma once

#include <string>
#include <vector>

#include "tests/mna/comparison.hpp"

namespace hiss::mna::testing {

struct Specimen {
  /// How ngspice can vouch for its charges.
  enum class Charges {
    by_capacitance,
    otherwise,  ///< Meyer's are not ours, and ngspice has wrong slopes for a few currents
  };
  std::string name;
  std::string elements;  ///< their nodes are those of the pins, and ground
  std::string models;
  std::vector<Pin> pins;
  Charges charges = Charges::by_capacitance;
};

const std::vector<Specimen>& specimens();

inline void PrintTo(const Specimen& specimen, std::ostream* stream) { *stream << specimen.name; }

}  // namespace hiss::mna::testing
