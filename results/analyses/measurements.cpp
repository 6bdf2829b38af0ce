// The statistics of .measure cards over the paths.
#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "results/analyses/analyses.hpp"
#include "results/analyses/measure_evaluation.hpp"
#include "results/analyses/reporting.hpp"
#include "results/quantile.hpp"

namespace hiss::results {
namespace {

/// Quantiles, histograms and the table of values come from this many leading paths.
constexpr std::size_t most_listed_paths = 1'000'000;
constexpr std::array measure_levels{0.005, 0.025, 0.16, 0.5, 0.84, 0.975, 0.995};

struct ExtremePath {
  double value, path = 0;
};

struct MeasureTally {
  std::string name, unit;
  bool is_condition = false;
  double nominal = NAN;
  SampleMoments moments;
  double sum = 0;  ///< of a condition: its successes, exactly
  double untriggered = 0, first_untriggered = 0;
  ExtremePath least{INFINITY}, greatest{-INFINITY};
  Series listed;

  void add(double path, double value) {
    if (std::isnan(value)) {
      if (untriggered++ == 0) first_untriggered = path;
      return;
    }
    moments.add(value);
    sum += value;
    if (value < least.value) least = {value, path};
    if (value > greatest.value) greatest = {value, path};
  }
};

/// The plain numbers of a tally, constant or not, for a checkpoint.
auto numbers_of(auto& tally) {
  return std::array{&tally.sum,          &tally.untriggered, &tally.first_untriggered,
                    &tally.least.value,  &tally.least.path,  &tally.greatest.value,
                    &tally.greatest.path};
}

/// A share of time for which a condition holds is a number like any other.
bool yields_truth(const netlist::Measure& measure) {
  using Kind = netlist::Measure::Kind;
  return measure.is_condition && (measure.kind == Kind::find || measure.kind == Kind::param ||
                                  measure.kind == Kind::min || measure.kind == Kind::max);
}

/// Equal bins over the range of the values, twice the cube root of their count in number.
Table histogram_of(const MeasureTally& tally, const Series& sorted) {
  Interval range{sorted.front(), sorted.back()};
  auto bins = std::min<std::size_t>(std::ceil(2 * std::cbrt(sorted.size())), 100);
  if (tally.is_condition) {
    range = {-0.5, 1.5};
    bins = 2;
  } else if (range.low == range.high) {
    const double margin = range.low == 0 ? 1 : 1e-3 * std::abs(range.low);
    range = {range.low - margin, range.high + margin};
    bins = 1;
  }
  Column lows{"low", tally.unit}, highs{"high", tally.unit}, paths{"paths"};
  auto next = sorted.begin();
  for (std::size_t bin = 0; bin < bins; ++bin) {
    lows.values.push_back(std::lerp(range.low, range.high, static_cast<double>(bin) / bins));
    highs.values.push_back(std::lerp(range.low, range.high, static_cast<double>(bin + 1) / bins));
    const auto end =
        bin + 1 == bins ? sorted.end() : std::ranges::lower_bound(sorted, highs.values.back());
    paths.values.push_back(static_cast<double>(end - next));
    next = end;
  }
  return {"histogram",
          tally.name,
          {lows, highs, paths, {"nominal", tally.unit, Series(bins, tally.nominal)}}};
}

void report_distribution(const MeasureTally& tally, nlohmann::ordered_json& json,
                         const Findings& findings) {
  Series sorted = tally.listed;
  std::erase_if(sorted, [](double value) { return std::isnan(value); });
  if (sorted.empty()) return;
  std::ranges::sort(sorted);
  for (const double level : measure_levels) {
    json["quantiles"][fmt::format("{}", level)] = quantile_of<double>(sorted, level);
  }
  json["quantile_paths"] = sorted.size();
  const Table& table = findings.tables.emplace_back(histogram_of(tally, sorted));
  Series edges = table.columns[0].values;
  edges.push_back(table.columns[1].values.back());
  const Series& counts = table.columns[2].values;
  json["histogram"] = {{"edges", edges},
                       {"counts", std::vector<std::int64_t>(counts.begin(), counts.end())}};
}

std::string report_condition(const MeasureTally& tally, nlohmann::ordered_json& json) {
  const auto successes = static_cast<std::int64_t>(tally.sum);
  const std::int64_t trials = tally.moments.count();
  const Estimate probability{tally.sum / trials, binomial_interval(successes, trials)};
  put_estimate(json, "probability", probability);
  json["successes"] = successes;
  json["trials"] = trials;
  std::string text = fmt::format("  probability  {}, from {} of {} paths\n",
                                 estimate_text(probability, ""), successes, trials);
  if (successes > 0 && successes < trials) {
    text += fmt::format("  first true on path {:.0f}, first false on path {:.0f}\n",
                        tally.greatest.path, tally.least.path);
  }
  return text;
}

/// Returns the lines for people.
std::string report_moments(const MeasureTally& tally, nlohmann::ordered_json& json) {
  const SampleMoments& moments = tally.moments;
  std::string text;
  json["mean"] = moments.mean();
  if (moments.count() == 1) {
    text = fmt::format("  path {:.0f}: {}\n", tally.least.path,
                       resolved_text(moments.mean(), moments.mean() - tally.nominal, tally.unit));
  } else {
    const Estimate mean{moments.mean(), moments.mean_interval()};
    const Estimate sigma{std::sqrt(moments.variance()), moments.sigma_interval()};
    put_estimate(json, "mean", mean);
    put_estimate(json, "std", sigma);
    text = fmt::format(
        "  mean      {}\n  sigma     {}\n  extremes  {} on path {:.0f}, {} on path {:.0f}\n",
        estimate_text(mean, tally.unit), estimate_text(sigma, tally.unit),
        resolved_text(tally.least.value, sigma.value, tally.unit), tally.least.path,
        resolved_text(tally.greatest.value, sigma.value, tally.unit), tally.greatest.path);
  }
  json["min"] = tally.least.value;
  json["min_path"] = static_cast<std::int64_t>(tally.least.path);
  json["max"] = tally.greatest.value;
  json["max_path"] = static_cast<std::int64_t>(tally.greatest.path);
  return tally.is_condition ? report_condition(tally, json) : text;
}

void report_measure(const MeasureTally& tally, const Findings& findings) {
  nlohmann::ordered_json json{{"unit", tally.unit}, {"nominal", tally.nominal}};
  const std::int64_t count = tally.moments.count();
  const double resolution = count > 1 ? std::sqrt(tally.moments.variance() / count) : 0;
  std::string nominal = "never triggered";
  if (std::isnan(tally.nominal)) {
    json["nominal"] = nullptr;
    findings.warnings.push_back(
        fmt::format("measure {} never triggers in the noise-free run", tally.name));
  } else {
    nominal = tally.is_condition ? (tally.nominal != 0 ? "true" : "false")
                                 : resolved_text(tally.nominal, resolution, tally.unit);
  }
  findings.text += fmt::format("measure {}: {} without noise\n", tally.name, nominal);
  json["paths"] = count;
  json["untriggered"] = static_cast<std::int64_t>(tally.untriggered);
  if (tally.untriggered > 0) {
    json["first_untriggered_path"] = static_cast<std::int64_t>(tally.first_untriggered);
    findings.warnings.push_back(fmt::format(
        "measure {} never triggers on {:.0f} of {:.0f} paths, first on path {:.0f}; its statistics "
        "leave them out",
        tally.name, tally.untriggered, tally.untriggered + count, tally.first_untriggered));
  }
  if (count > 0) findings.text += report_moments(tally, json);
  report_distribution(tally, json, findings);
  findings.json["measures"][tally.name] = std::move(json);
}

class Measurements final : public PathAnalysis {
 public:
  explicit Measurements(std::vector<netlist::Measure> measures)
      : measures_(std::move(measures)), signals_(measured_signals(measures_)) {}

  [[nodiscard]] std::vector<netlist::Signal> signals() const override { return signals_; }

  void begin(const PathView& nominal) override {
    const std::vector<double> values = observe(nominal);
    const std::vector<std::string> units = measure_units(measures_);
    tallies_.clear();
    listed_paths_.clear();
    cut_windows_.clear();
    for (std::size_t k = 0; k < measures_.size(); ++k) {
      const netlist::Measure& measure = measures_[k];
      tallies_.push_back({measure.name, units[k], yields_truth(measure), values[k]});
      const auto is_outside = [&](std::optional<double> end) {
        return end && !is_within(nominal, *end);
      };
      if (is_outside(measure.from) || is_outside(measure.to)) cut_windows_.push_back(measure.name);
    }
  }

  [[nodiscard]] Observation observe(const PathView& path) const override {
    return evaluate_measures(measures_, signals_, path);
  }

  void add(std::int64_t path, const Observation& observation) override {
    const bool is_listed = listed_paths_.size() < most_listed_paths;
    if (is_listed) listed_paths_.push_back(static_cast<double>(path));
    for (std::size_t k = 0; k < tallies_.size(); ++k) {
      tallies_[k].add(static_cast<double>(path), observation[k]);
      if (is_listed) tallies_[k].listed.push_back(observation[k]);
    }
  }

  [[nodiscard]] std::vector<double> state() const override {
    std::vector<double> state;
    for (const MeasureTally& tally : tallies_) {
      tally.moments.save(state);
      for (const double* number : numbers_of(tally)) state.push_back(*number);
    }
    for (std::size_t row = 0; row < listed_paths_.size(); ++row) {
      state.push_back(listed_paths_[row]);
      for (const MeasureTally& tally : tallies_) state.push_back(tally.listed[row]);
    }
    return state;
  }

  void restore(std::span<const double> state) override {
    listed_paths_.clear();
    for (MeasureTally& tally : tallies_) {
      tally.moments.restore(state);
      for (double* number : numbers_of(tally)) *number = take_number(state);
      tally.listed.clear();
    }
    while (!state.empty()) {
      listed_paths_.push_back(take_number(state));
      for (MeasureTally& tally : tallies_) tally.listed.push_back(take_number(state));
    }
  }

  void report(const Findings& findings) const override {
    for (const std::string& name : cut_windows_) {
      findings.warnings.push_back(
          fmt::format("the window of measure {} reaches outside the run, and is cut to it", name));
    }
    Table values{"values", "", {{"path", "", listed_paths_}}};
    for (const MeasureTally& tally : tallies_) {
      report_measure(tally, findings);
      values.columns.push_back({tally.name, tally.unit, tally.listed});
    }
    if (tallies_.empty() || listed_paths_.empty()) return;
    findings.tables.push_back(std::move(values));
    if (tallies_.front().moments.count() + tallies_.front().untriggered > most_listed_paths) {
      findings.text += fmt::format(
          "quantiles, histograms and values of the measures are of the first {} paths\n",
          most_listed_paths);
    }
  }

 private:
  std::vector<netlist::Measure> measures_;
  std::vector<netlist::Signal> signals_;
  std::vector<MeasureTally> tallies_;
  Series listed_paths_;
  std::vector<std::string> cut_windows_;
};

}  // namespace

std::unique_ptr<PathAnalysis> make_measurements(std::vector<netlist::Measure> measures) {
  return std::make_unique<Measurements>(std::move(measures));
}

}  // namespace hiss::results
