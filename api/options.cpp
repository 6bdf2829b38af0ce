// The setters go through the option table, which checks each value as it is set.
#include <algorithm>

#include <fmt/core.h>

#include "analysis/setup/option_table.hpp"
#include "api/access.hpp"

namespace hiss {
namespace {

void require(bool holds, const std::string& rule) {
  if (!holds) throw Error(rule);
}

/// With the digits that read back to the same number.
std::string word_for(auto number) { return fmt::format("{}", number); }

}  // namespace

Options::Options() : data_(std::make_unique<Data>()) {}

Options::Options(const Options& other) : data_(std::make_unique<Data>(*other.data_)) {}

Options& Options::operator=(const Options& other) {
  if (this != &other) *data_ = *other.data_;
  return *this;
}

Options::~Options() = default;

Options& Options::set(std::string_view name, const std::string& value) {
  try {
    const analysis::OptionSpec& option = analysis::option_named(name);
    require(name != "checkpoint" && name != "resume", "the library keeps no checkpoints");
    require(name != "hdl" && name != "library_path", "name it in the deck instead");
    option.value.read(data_->run, value);
  } catch (const std::exception& fault) {
    throw Error(fmt::format("{}: {}", name, fault.what()));
  }
  return *this;
}

Options& Options::paths(std::int64_t count) { return set("paths", word_for(count)); }
Options& Options::seed(std::uint64_t value) { return set("seed", word_for(value)); }
Options& Options::stop_time(double seconds) { return set("tstop", word_for(seconds)); }
Options& Options::step(double seconds) { return set("step", word_for(seconds)); }
Options& Options::fmax(double hertz) { return set("fmax", word_for(hertz)); }
Options& Options::fmin(double hertz) { return set("fmin", word_for(hertz)); }
Options& Options::noise_scale(double factor) { return set("noise_scale", word_for(factor)); }
Options& Options::probe(const std::string& signal) { return set("probe", signal); }
Options& Options::spectrum(const std::string& signal) { return set("spectrum", signal); }
Options& Options::jitter(const std::string& signal) { return set("jitter", signal); }
Options& Options::keep(std::int64_t count) { return set("keep", word_for(count)); }

Options& Options::method(Method scheme) {
  return set("method", std::string(solver::method_names.at(static_cast<std::size_t>(scheme))));
}

Options& Options::parameter(const std::string& name, double value) {
  return set("param", name + "=" + word_for(value));
}

Options& Options::quantiles(std::vector<double> levels) {
  for (const double level : levels)
    require(level > 0 && level < 1, "quantiles must lie between 0 and 1");
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  data_->run.quantile_levels = std::move(levels);
  return *this;
}

Options& Options::threads(int count) {
  if (count != 0) return set("threads", word_for(count));
  data_->run.threads = 0;
  return *this;
}

Options& Options::on_progress(std::function<void(double)> report) {
  data_->progress = std::move(report);
  return *this;
}

Options& Options::stop_token(std::stop_token token) {
  data_->stop = std::move(token);
  return *this;
}

}  // namespace hiss
