#include "mna/compiled/listing.hpp"

#include <fmt/format.h>

#include "netlist/text.hpp"

namespace hiss::mna {
namespace {

/// The module's own text can neither steer a terminal nor end its cell.
std::string cell_of(std::string_view text) {
  std::string cell;
  for (const char c : netlist::printable(text))
    cell += c == '|' ? std::string("\\|") : std::string(1, c);
  return cell;
}

std::string rows_of(const compiler::syntax::Module& module, bool for_instance) {
  std::string text;
  for (const compiler::syntax::Parameter& parameter : module.parameters) {
    if (parameter.is_for_instance != for_instance) continue;
    std::string names = parameter.name;
    for (const std::string& alias : parameter.aliases) names.append(" ").append(alias);
    const bool is_whole =
        module.variables[parameter.variable].type == compiler::syntax::Type::integer;
    std::string range = parameter.range_text;
    if (is_whole) range.insert(0, range.empty() ? "integer" : "integer ");
    text += fmt::format("| `{}` | {} | {} | {} | {} |\n", cell_of(names),
                        cell_of(parameter.default_text), cell_of(parameter.units), cell_of(range),
                        cell_of(parameter.description));
  }
  if (text.empty()) return text;
  return fmt::format(
      "\n| {} parameter | default | unit | range | meaning |\n|---|---|---|---|---|\n{}",
      for_instance ? "instance" : "model", text);
}

}  // namespace

std::string listing_of(const compiler::syntax::Module& module) {
  std::vector<std::string> ports;
  for (int port = 1; port <= module.port_count; ++port)
    ports.push_back(cell_of(module.nets[port].name));
  return fmt::format("## {} ({})\n{}{}", cell_of(module.name), fmt::join(ports, ", "),
                     rows_of(module, false), rows_of(module, true));
}

}  // namespace hiss::mna
