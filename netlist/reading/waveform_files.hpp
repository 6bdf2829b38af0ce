// The files that a source takes its points from. Each reader gives time, value, time, value...
#pragma once

#include <vector>

#include "netlist/reading/source.hpp"

namespace hiss::netlist {

/// Text, as LTspice, spreadsheets and oscilloscopes save it. Throws a Fault at the line to blame.
std::vector<double> read_table(const Source& file, Diagnostics& diagnostics);

/// One channel of a WAV file, with full scale as 1. Throws a Fault at `named_at`.
std::vector<double> read_sound(std::string_view bytes, int channel, Span named_at);

}  // namespace hiss::netlist
