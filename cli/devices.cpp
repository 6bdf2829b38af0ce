// hiss devices: the parameter tables as Markdown. docs/devices.md is its output.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "compiler/module.hpp"
#include "mna/compiled/listing.hpp"
#include "mna/devices/built_in.hpp"
#include "mna/manual.hpp"

namespace hiss::cli {

int list_devices(const Request& request, Console& console) {
  if (request.deck.empty()) {
    fmt::print("{}", mna::parameter_manual());
    return done;
  }
  netlist::Diagnostics& diagnostics = console.diagnostics();
  const bool is_built_in =
      !std::filesystem::exists(request.deck) && mna::built_in_file(request.deck.string());
  const auto read_built_in = [](const std::filesystem::path& path) {
    return std::optional<std::string>(mna::built_in_file(path.lexically_normal().string()));
  };
  const compiler::Modules modules =
      is_built_in ? compiler::read_modules(request.deck, {}, diagnostics, read_built_in)
                  : compiler::read_modules(request.deck, {}, diagnostics);
  if (modules.empty() && !diagnostics.failed())
    diagnostics.error({}, fmt::format("{} has no module", request.deck.string()));
  for (const auto& module : modules)
    fmt::print("{}{}", module == modules.front() ? "" : "\n", mna::listing_of(module->syntax()));
  return diagnostics.failed() ? bad_input : done;
}

}  // namespace hiss::cli
