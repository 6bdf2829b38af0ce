// Two PSpice idioms that read as something else in ngspice, and that their context gives away.
#pragma once

#include "netlist/reading/grammar.hpp"

namespace hiss::netlist {

/// The function that stands for PSpice's pwr. No deck can write this name.
inline constexpr std::string_view unsigned_power = "|pwr|";

/// Makes `^` between two comparisons the exclusive or, and pwr beside pwrs the unsigned power.
void settle_dialect(Formula& formula, std::string_view text);

}  // namespace hiss::netlist
