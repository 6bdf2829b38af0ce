// Numbers as SPICE writes them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hiss::netlist {

/// Reads 1.5k, 4k7, 10uF, 2meg or 1e-3; nothing unless the whole text is one finite number.
std::optional<double> parse_number(std::string_view text);

struct LeadingNumber {
  double value = 0;
  std::size_t length = 0;  ///< with its scale factor and unit
};

/// The finite number that a text starts with.
std::optional<LeadingNumber> leading_number(std::string_view text);

/// For people: 6.437e-05 with the unit "V" and 4 digits gives "64.37 uV".
std::string engineering(double value, std::string_view unit, int digits = 4);

/// For a command line or a deck: 2e6 gives "2meg".
std::string spice_number(double value, int digits = 4);

}  // namespace hiss::netlist
