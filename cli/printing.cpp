#include "cli/printing.hpp"

#include <cstdio>
#include <sstream>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "mna/compiled/library.hpp"
#include "netlist/text.hpp"
#include "numeric/instruction_set.hpp"

namespace hiss::cli {
namespace {

using Json = nlohmann::ordered_json;

Json work_json(const solver::Counters& counters) {
  Json json{{"block_steps", counters.steps},
            {"rejected_steps", counters.rejected_steps},
            {"newton_iterations", counters.newton_iterations},
            {"instruction_set", name_of(numeric::active_set())}};
  if (counters.is_timed) {
    const auto [devices, lu, noise, statistics] = counters.seconds;
    json["seconds"] = {{"devices", devices},
                       {"lu", lu},
                       {"noise", noise},
                       {"statistics", statistics},
                       {"stepping", counters.total_seconds - devices - lu - noise}};
  }
  return json;
}

std::string profile_text(const solver::Counters& counters) {
  const auto [devices, lu, noise, statistics] = counters.seconds;
  const double whole = counters.total_seconds + statistics;
  const auto share = [&](double seconds) { return 100 * seconds / whole; };
  return fmt::format(
      "\n{:.2f} Newton iterations a step. Of {:.3g} s: devices {:.0f}%, LU {:.0f}%, noise {:.0f}%, "
      "statistics {:.0f}%, stepping {:.0f}%\n",
      1.0 * counters.newton_iterations / std::max<std::int64_t>(counters.steps, 1), whole,
      share(devices), share(lu), share(noise), share(statistics),
      share(counters.total_seconds - devices - lu - noise));
}

}  // namespace

std::string summary_text(const analysis::Outcome& outcome) {
  return summary::text_of(outcome.result) +
         (outcome.counters.is_timed ? profile_text(outcome.counters) : "");
}

Json summary_json(const analysis::Outcome& outcome) {
  Json json{{"title", outcome.result.title},
            {"status", std::array{"done", "failed", "bad input", "interrupted"}.at(
                           static_cast<int>(outcome.status))}};
  Json findings = summary::json_of(outcome.result);
  for (auto& [key, value] : findings.get_ref<Json::object_t&>()) json[key] = std::move(value);
  json["work"] = work_json(outcome.counters);
  return json;
}

void print_text(const std::string& text) {
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) std::puts(netlist::printable(line).c_str());
}

void print_json(const Context& context, Json json) {
  json["version"] = HISS_VERSION;
  json["files"] = Json::array();
  for (const netlist::SourceFile* file : mna::all_files_of(context.deck))
    json["files"].push_back(file->name);
  constexpr std::array lists{"notes", "warnings", "errors"};  // by severity
  for (const char* list : lists) json[list] = Json::array();
  for (const netlist::Message& message : context.console.diagnostics().messages()) {
    const std::string place =
        message.file.empty() ? "" : message.file + ":" + std::to_string(message.line) + ": ";
    json[lists.at(static_cast<int>(message.severity))].push_back(place + message.text);
  }
  std::puts(json.dump(2, ' ', false, Json::error_handler_t::replace).c_str());
}

}  // namespace hiss::cli
