// Looks up series by name, and says what there is when one is missing.
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "api/access.hpp"
#include "api/summary/summary.hpp"
#include "netlist/text.hpp"
#include "results/files/result_file.hpp"

namespace hiss {
namespace {

Series statistic(const results::Series& series, const std::string& signal) {
  if (series.empty()) throw Error(fmt::format("the result has no statistics of {}", signal));
  return series;
}

}  // namespace

std::string Signal::unit() const { return data_->signal->unit; }
Series Signal::nominal() const { return data_->signal->nominal; }
Series Signal::mean() const { return statistic(data_->signal->mean, data_->signal->name); }
Series Signal::sigma() const { return statistic(data_->signal->sigma, data_->signal->name); }
std::size_t Signal::kept_paths() const { return data_->signal->paths.size(); }

Series Signal::quantile(double level) const {
  constexpr double rounding = 1e-12;  // the command line divides percentages by 100
  const std::vector<double>& levels = data_->result->quantile_levels;
  const results::SignalResult& signal = *data_->signal;
  for (std::size_t k = 0; k < signal.quantiles.size(); ++k) {
    if (std::abs(levels.at(k) - level) < rounding)
      return statistic(signal.quantiles[k], signal.name);
  }
  throw Error(fmt::format("the result has no quantile {} of {}", level, signal.name));
}

Series Signal::path(std::size_t index) const {
  if (index < kept_paths()) return data_->signal->paths[index];
  throw Error(fmt::format("there is no path {}: the result keeps {}", index, kept_paths()));
}

Result Result::read(const std::filesystem::path& file) {
  try {
    return Access::make<Result>(results::read_result(file));
  } catch (const results::FileError& fault) {
    throw Error(fault.what());
  }
}

void Result::write(const std::filesystem::path& file) const {
  try {
    results::write_result(*data_, file);
  } catch (const results::FileError& fault) {
    throw Error(fault.what());
  }
}

std::string Result::title() const { return data_->title; }
std::map<std::string, std::string> Result::settings() const { return data_->settings; }
std::vector<double> Result::quantile_levels() const { return data_->quantile_levels; }
Series Result::time() const& { return data_->time; }

std::string Result::summary() const { return summary::text_of(*data_); }

std::string Result::summary_json() const {
  return summary::json_of(*data_).dump(2, ' ', false, nlohmann::json::error_handler_t::replace);
}

double Result::figure(const std::vector<std::string>& keys) const {
  nlohmann::ordered_json::json_pointer place;
  for (const std::string& key : keys) place /= netlist::lower_case(key);
  const nlohmann::ordered_json json = summary::json_of(*data_);
  if (json.contains(place) && json[place].is_number()) return json[place];
  throw Error(fmt::format("the result has no figure {}", fmt::join(keys, "/")));
}

std::vector<std::string> Result::signal_names() const {
  std::vector<std::string> names;
  names.reserve(data_->signals.size());
  for (const results::SignalResult& signal : data_->signals) names.push_back(signal.name);
  return names;
}

Signal Result::signal(std::string_view name) const& {
  const std::string wanted = netlist::lower_case(name);
  for (const results::SignalResult& signal : data_->signals) {
    if (signal.name == wanted) return Access::make<Signal>(data_, &signal);
  }
  throw Error(fmt::format("the result has no signal {}; it has: {}", name,
                          fmt::join(signal_names(), ", ")));
}

Series Result::column(std::string_view kind, std::string_view name,
                      std::string_view subject) const& {
  for (const results::Table& table : data_->tables) {
    if (table.kind != kind) continue;
    if (!subject.empty() && table.subject != netlist::lower_case(subject)) continue;
    for (const results::Column& column : table.columns) {
      if (column.name == netlist::lower_case(name)) return column.values;
    }
  }
  throw Error(fmt::format("the result has no table '{}'{}{} with a column '{}'", kind,
                          subject.empty() ? "" : " of ", subject, name));
}

}  // namespace hiss
