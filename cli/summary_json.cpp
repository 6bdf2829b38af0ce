#include <cstdio>

#include <nlohmann/json.hpp>

#include "cli/summary.hpp"
#include "numeric/instruction_set.hpp"

namespace hiss::cli {
namespace {

using Json = nlohmann::ordered_json;

Json signal_json(const solver::SignalSummary& signal) {
  Json json{{"unit", signal.unit}, {"direct", signal.is_direct}, {"nominal", signal.nominal}};
  if (signal.mean)
    json.update({{"mean", *signal.mean},
                 {"mean_shift", signal.mean_shift},
                 {"mean_shift_time", signal.mean_shift_time}});
  if (signal.sigma)
    json.update(
        {{"std", *signal.sigma}, {"peak_std", signal.peak_sigma}, {"peak_time", signal.peak_time}});
  if (signal.sigma_interval)
    json["std_interval"] = {signal.sigma_interval->low, signal.sigma_interval->high};
  if (signal.bandwidth_shift) json["bandwidth_shift"] = *signal.bandwidth_shift;
  return json;
}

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

}  // namespace

Json summary_json(const Context& context, const solver::Outcome& outcome) {
  const solver::Summary& summary = outcome.summary;
  Json json{{"title", outcome.result.title},
            {"status", std::array{"done", "failed", "bad input", "interrupted"}.at(
                           static_cast<int>(outcome.status))},
            {"analysis", summary.analysis},
            {"method", name_of(context.request.options.method)},
            {"paths", summary.paths},
            {"failed_paths", summary.failed_paths},
            {"failures", Json::array()},
            {"quantile_paths", summary.quantile_paths},
            {"seed", summary.seed},
            {"steps", summary.steps},
            {"split_steps", summary.counters.split_steps},
            {"stored_every", summary.stride},
            {"unknowns", summary.unknowns},
            {"fmax", summary.fmax},
            {"fmin", summary.fmin},
            {"noise_scale", summary.noise_scale},
            {"noise_sources", summary.noise_sources},
            {"signals", Json::object()}};
  for (const solver::Failure& failure : summary.failures) {
    json["failures"].push_back({{"path", failure.path},
                                {"time", failure.time},
                                {"node", failure.node},
                                {"reason", failure.reason}});
  }
  // The names are distinct; an ordered object would search all earlier ones for each.
  auto& signals = json["signals"].get_ref<Json::object_t&>();
  for (const solver::SignalSummary& signal : summary.signals)
    signals.emplace_back(signal.name, signal_json(signal));
  json.update(*outcome.findings);
  json["work"] = work_json(summary.counters);
  return json;
}

void print_json(const Context& context, Json json) {
  json["version"] = HISS_VERSION;
  json["files"] = Json::array();
  for (const netlist::SourceFile* file : netlist::files_of(*context.deck))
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
