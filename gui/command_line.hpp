// The arguments of `hiss view` and `hiss plot`.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <variant>
#include <vector>

#include "gui/plot.hpp"

namespace hiss::gui {

struct ViewOptions {
  std::vector<std::filesystem::path> files;
};

/// The help has been printed, and nothing is left to do.
struct Answered {};

using Command = std::variant<ViewOptions, PlotOptions, Answered>;

/// `arguments` start with `view` or `plot`; without either, they are those of `view`. Throws
/// UsageError.
Command parse_command(std::vector<std::string> arguments, std::ostream& out);

}  // namespace hiss::gui
