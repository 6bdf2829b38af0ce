#include "compiler/sources.hpp"

#include <fmt/core.h>

namespace hiss::compiler {

void report(netlist::Severity severity, Place place, std::string text,
            netlist::Diagnostics& diagnostics) {
  switch (severity) {
    case netlist::Severity::note: return diagnostics.note(place.position, std::move(text));
    case netlist::Severity::warning: return diagnostics.warning(place.position, std::move(text));
    case netlist::Severity::error: diagnostics.error(place.position, std::move(text));
  }
  for (const Expansion* macro = place.expansion; macro != nullptr; macro = macro->use.expansion)
    diagnostics.note(macro->use.position, fmt::format("in the macro {}, used here", macro->macro));
}

}  // namespace hiss::compiler
