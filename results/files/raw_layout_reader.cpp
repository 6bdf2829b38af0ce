// A list of plots as a result: all of a file of hiss, or the first transient of another simulator.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "netlist/text.hpp"
#include "results/files/packed_findings.hpp"
#include "results/files/raw_layout.hpp"
#include "results/files/raw_plot.hpp"

namespace hiss::results::raw {
namespace {

const std::string& required_option(const Plot& plot, const std::string& key) {
  const auto found = plot.options.find(key);
  if (found == plot.options.end()) damaged(fmt::format("the option hiss_{} is missing", key));
  return found->second;
}

/// The options STEM_0, STEM_1 and so on.
std::vector<std::string> option_list(const Plot& plot, std::string_view stem) {
  std::vector<std::string> list;
  while (true) {
    const auto found = plot.options.find(fmt::format("{}_{}", stem, list.size()));
    if (found == plot.options.end()) return list;
    list.push_back(found->second);
  }
}

void take_nominal(Plot& plot, Result& result) {
  if (!result.time.empty() || !result.signals.empty()) damaged("it has two noise-free runs");
  result.time = std::move(plot.columns.front().values);
  if (!std::ranges::all_of(result.time, [](double time) { return std::isfinite(time); }) ||
      !std::ranges::is_sorted(result.time)) {
    damaged("its times do not ascend");
  }
  for (Column& column : std::span(plot.columns).subspan(1)) {
    result.signals.push_back({column.name, column.unit, std::move(column.values)});
  }
}

/// A statistic or a path, for some of the signals in their order.
void take_layer(Plot& plot, const std::string& layer, Result& result) {
  if (plot.columns.front().values != result.time) damaged("its plots differ in their times");
  auto signal = result.signals.begin();
  for (Column& column : std::span(plot.columns).subspan(1)) {
    signal = std::ranges::find(signal, result.signals.end(), column.name, &SignalResult::name);
    if (signal == result.signals.end()) damaged("its plots differ in their signals");
    if (layer == "mean")
      signal->mean = std::move(column.values);
    else if (layer == "sigma")
      signal->sigma = std::move(column.values);
    else if (layer == "path")
      signal->paths.push_back(std::move(column.values));
    else {
      const auto index = number_in<std::size_t>(required_option(plot, "index"));
      if (index >= result.quantile_levels.size()) damaged("a quantile has no level");
      signal->quantiles.resize(result.quantile_levels.size());
      signal->quantiles[index] = std::move(column.values);
    }
    ++signal;
  }
}

void take_table(Plot& plot, Result& result) {
  Table table{required_option(plot, "kind"), required_option(plot, "subject"),
              std::move(plot.columns), option_list(plot, "row")};
  if (!table.row_labels.empty() && table.row_labels.size() != table.columns.front().values.size()) {
    damaged("a table's labels do not fit its rows");
  }
  result.tables.push_back(std::move(table));
}

Result described_result(const Plot& first) {
  const auto version = number_in<int>(required_option(first, "format"));
  if (version != format_version) {
    throw FileError(fmt::format("it has format {}, and this version of hiss reads format {}",
                                version, format_version));
  }
  Result result{.title = required_option(first, "title")};
  result.first_path = number_in<std::int64_t>(required_option(first, "first_path"));
  if (result.first_path < 0 || result.first_path > INT64_MAX / 2) damaged("no such first path");
  for (const std::string& text : option_list(first, "level")) {
    const auto level = number_in<double>(text);
    const double previous = result.quantile_levels.empty() ? 0 : result.quantile_levels.back();
    const bool ascends = level >= previous && level <= 1;
    if (!ascends) damaged("its quantile levels do not ascend from 0 to 1");
    result.quantile_levels.push_back(level);
  }
  constexpr std::string_view prefix = "setting_";
  for (const auto& [key, value] : first.options) {
    if (key.starts_with(prefix)) result.settings[key.substr(prefix.size())] = value;
  }
  return result;
}

Result own_result(Plot first, PlotReader& reader) {
  Result result = described_result(first);
  const auto promised = number_in<std::size_t>(required_option(first, "plots"));
  std::size_t found = 0;
  for (std::optional<Plot> plot = std::move(first); plot; plot = reader.next(), ++found) {
    // Plots of other kinds are additions of later versions.
    const std::string kind = required_option(*plot, "plot");
    if (kind == "nominal") take_nominal(*plot, result);
    if (kind == "table") take_table(*plot, result);
    if (kind == "findings")
      result.findings = unpacked({required_option(*plot, "paths"), required_option(*plot, "text"),
                                  std::move(plot->columns.front().values)});
    if (kind == "mean" || kind == "sigma" || kind == "quantile" || kind == "path") {
      take_layer(*plot, kind, result);
    }
  }
  if (found != promised) damaged(fmt::format("it has {} of {} plots", found, promised));
  return result;
}

/// V(OUT), out and v1#branch as hiss names them, so that overlaid signals find each other.
std::string signal_name_of(const Column& column) {
  constexpr std::string_view branch = "#branch";
  std::string name = netlist::lower_case(column.name);
  if (name.ends_with(branch)) return "i(" + name.substr(0, name.size() - branch.size()) + ")";
  return column.unit == "V" && name.find('(') == std::string::npos ? "v(" + name + ")" : name;
}

/// LTspice marks some times with a minus sign, and puts the runs of a .step one after another.
void mend_ltspice(Plot& plot, Result& result) {
  Series& time = plot.columns.front().values;
  for (double& moment : time) moment = std::abs(moment) + plot.offset;
  const auto restart = std::ranges::is_sorted_until(time);
  if (restart == time.end() || *restart != time.front()) return;
  const auto points = restart - time.begin();
  for (Column& column : plot.columns) column.values.resize(points);
  result.settings["note"] = "only the first run of the .step is read";
}

Result foreign_result(Plot first, PlotReader& reader) {
  std::optional<Result> result;
  for (std::optional<Plot> plot = std::move(first); plot; plot = reader.next()) {
    if (plot->is_complex || plot->columns.front().unit != "s") continue;
    if (result) {
      result->settings["note"] = "only the first transient is read";
      break;
    }
    result = Result{.title = plot->title};
    if (plot->is_ltspice) mend_ltspice(*plot, *result);
    for (Column& column : plot->columns) column.name = signal_name_of(column);
    take_nominal(*plot, *result);
  }
  if (!result || result->time.empty()) throw FileError("it holds no transient analysis");
  return *std::move(result);
}

}  // namespace

Result read_plots(std::istream& stream, std::uintmax_t size) {
  PlotReader reader(stream, size);
  std::optional<Plot> first = reader.next();
  if (!first) damaged("it has no plot");
  const bool is_own = !first->options.empty();
  return (is_own ? own_result : foreign_result)(*std::move(first), reader);
}

}  // namespace hiss::results::raw
