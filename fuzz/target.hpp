// What the fuzz targets share: libFuzzer's entry point, and a look at every message.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "netlist/diagnostics.hpp"

namespace hiss::fuzz {

/// Each target defines this. A crash, a sanitizer's report or an escaped exception is a finding.
void try_input(std::string_view bytes);

inline void require(bool holds) {
  if (!holds) std::abort();
}

/// No input may bring an escape character to the user's terminal.
inline void require_harmless(const netlist::Diagnostics& diagnostics) {
  for (const netlist::Message& message : diagnostics.messages())
    require(to_string(message).find('\x1b') == std::string::npos);
}

}  // namespace hiss::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers): each program includes this once
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hiss::fuzz::try_input({reinterpret_cast<const char*>(data), size});
  return 0;
}
