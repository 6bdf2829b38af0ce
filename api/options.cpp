// Checks each option as it is set, since the solver trusts their ranges.
#include <algorithm>
#include <array>
#include <cmath>

#include "api/access.hpp"
#include "netlist/text.hpp"

namespace hiss {
namespace {

void require(bool holds, const std::string& rule) {
  if (!holds) throw Error(rule);
}

double positive(double value, const std::string& name) {
  require(std::isfinite(value) && value > 0, name + " must be finite and above 0");
  return value;
}

}  // namespace

Options::Options() : data_(std::make_unique<Data>()) {}

Options::Options(const Options& other) : data_(std::make_unique<Data>(*other.data_)) {}

Options& Options::operator=(const Options& other) {
  if (this != &other) *data_ = *other.data_;
  return *this;
}

Options::~Options() = default;

Options& Options::paths(std::int64_t count) {
  require(count >= 0, "paths must be 0 or more");
  data_->solver.paths = count;
  return *this;
}

Options& Options::seed(std::uint64_t value) {
  data_->solver.seed = value;
  return *this;
}

Options& Options::method(Method scheme) {
  constexpr std::array methods{solver::Method::euler, solver::Method::bdf2,
                               solver::Method::trapezoidal};
  data_->solver.method = methods.at(static_cast<std::size_t>(scheme));
  return *this;
}

Options& Options::stop_time(double seconds) {
  data_->solver.stop_time = positive(seconds, "stop_time");
  return *this;
}

Options& Options::step(double seconds) {
  data_->solver.step = positive(seconds, "step");
  return *this;
}

Options& Options::fmax(double hertz) {
  data_->solver.fmax = positive(hertz, "fmax");
  return *this;
}

Options& Options::fmin(double hertz) {
  data_->solver.fmin = positive(hertz, "fmin");
  return *this;
}

Options& Options::noise_scale(double factor) {
  require(std::isfinite(factor) && factor >= 0, "noise_scale must be finite, and 0 or more");
  data_->solver.noise_scale = factor;
  return *this;
}

Options& Options::parameter(const std::string& name, double value) {
  require(std::isfinite(value), "the parameter " + name + " must be finite");
  data_->solver.parameters[netlist::lower_case(name)] = value;
  return *this;
}

Options& Options::probe(const std::string& signal) {
  data_->solver.probes.push_back(signal);
  return *this;
}

Options& Options::spectrum(const std::string& signal) {
  data_->solver.spectra.push_back(signal);
  return *this;
}

Options& Options::jitter(const std::string& signal) {
  data_->solver.jitter.push_back(signal);
  return *this;
}

Options& Options::keep(std::int64_t count) {
  require(count >= 0, "keep must be 0 or more");
  data_->solver.kept_paths = count;
  return *this;
}

Options& Options::quantiles(std::vector<double> levels) {
  for (const double level : levels)
    require(level > 0 && level < 1, "quantiles must lie between 0 and 1");
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  data_->solver.quantile_levels = std::move(levels);
  return *this;
}

Options& Options::threads(int count) {
  require(count >= 0 && count <= 1024, "threads must be from 0 to 1024");
  data_->solver.threads = count;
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
