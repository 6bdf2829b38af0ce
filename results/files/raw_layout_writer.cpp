// A result as a list of plots. The option `plot` of each says what it holds.
#include <algorithm>
#include <functional>

#include <fmt/core.h>

#include "results/files/packed_findings.hpp"
#include "results/files/raw_layout.hpp"
#include "results/files/raw_plot.hpp"

namespace hiss::results::raw {
namespace {

struct PlannedPlot {
  std::string name;
  Options options;
  std::vector<ColumnView> columns;
};

std::span<const double> series_at(const std::vector<Series>& list, std::size_t index) {
  return index < list.size() ? list[index] : std::span<const double>();
}

std::vector<PlannedPlot> transient_plots(const Result& result) {
  std::vector<PlannedPlot> plots{
      {"Transient Analysis", {{"plot", "nominal"}}, {{"time", "s", result.time}}}};
  std::size_t kept_paths = 0;
  for (const SignalResult& signal : result.signals) {
    plots.front().columns.push_back({signal.name, signal.unit, signal.nominal});
    kept_paths = std::max(kept_paths, signal.paths.size());
  }

  const auto add = [&](const std::string& name, Options options,
                       const std::function<std::span<const double>(const SignalResult&)>& part) {
    PlannedPlot plot{"Transient " + name, std::move(options), {{"time", "s", result.time}}};
    for (const SignalResult& signal : result.signals) {
      if (!part(signal).empty()) plot.columns.push_back({signal.name, signal.unit, part(signal)});
    }
    if (plot.columns.size() > 1) plots.push_back(std::move(plot));
  };
  add("mean", {{"plot", "mean"}}, &SignalResult::mean);
  add("sigma", {{"plot", "sigma"}}, &SignalResult::sigma);
  for (std::size_t k = 0; k < result.quantile_levels.size(); ++k) {
    add(fmt::format("quantile {}", result.quantile_levels[k]),
        {{"plot", "quantile"}, {"index", std::to_string(k)}},
        [k](const SignalResult& signal) { return series_at(signal.quantiles, k); });
  }
  for (std::size_t k = 0; k < kept_paths; ++k) {
    add(fmt::format("path {}", result.first_path + static_cast<std::int64_t>(k)),
        {{"plot", "path"}}, [k](const SignalResult& signal) { return series_at(signal.paths, k); });
  }
  return plots;
}

PlannedPlot table_plot(const Table& table) {
  PlannedPlot plot{"Table " + table.kind,
                   {{"plot", "table"}, {"kind", table.kind}, {"subject", table.subject}}};
  for (std::size_t row = 0; row < table.row_labels.size(); ++row) {
    plot.options[fmt::format("row_{}", row)] = table.row_labels[row];
  }
  for (const Column& column : table.columns) {
    plot.columns.push_back({column.name, column.unit, column.values});
  }
  return plot;
}

void describe_file(const Result& result, std::size_t plots, Options& options) {
  options["format"] = std::to_string(format_version);
  options["plots"] = std::to_string(plots);
  options["title"] = result.title;
  options["first_path"] = std::to_string(result.first_path);
  for (std::size_t k = 0; k < result.quantile_levels.size(); ++k) {
    options[fmt::format("level_{}", k)] = fmt::format("{}", result.quantile_levels[k]);
  }
  for (const auto& [key, value] : result.settings) options["setting_" + key] = value;
}

}  // namespace

void write_plots(const Result& result, std::ostream& stream) {
  const bool has_only_tables = result.time.empty() && !result.tables.empty();
  std::vector<PlannedPlot> plots;
  if (!has_only_tables) plots = transient_plots(result);
  for (const Table& table : result.tables) plots.push_back(table_plot(table));
  const PackedFindings findings = result.findings ? packed(*result.findings) : PackedFindings{};
  if (result.findings) {
    plots.push_back({"Findings",
                     {{"plot", "findings"}, {"paths", findings.paths}, {"text", findings.text}},
                     {{"number", "", findings.numbers}}});
  }
  describe_file(result, plots.size(), plots.front().options);
  for (PlannedPlot& plot : plots) {
    write_plot(stream, result.title, plot.name, std::move(plot.options), plot.columns);
  }
}

}  // namespace hiss::results::raw
