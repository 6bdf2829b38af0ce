// hiss devices: the parameter tables as Markdown. docs/devices.md is its output.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "mna/manual.hpp"

namespace hiss::cli {

int list_devices() {
  fmt::print("{}", mna::parameter_manual());
  return done;
}

}  // namespace hiss::cli
