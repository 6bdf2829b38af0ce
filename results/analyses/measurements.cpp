// The statistics of .measure cards over the paths.
#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "results/analyses/analyses.hpp"
#include "results/analyses/margins.hpp"
#include "results/analyses/measure_evaluation.hpp"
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

MeasureSample sample_of(const MeasureTally& tally) {
  const auto whole = [](double number) { return static_cast<std::int64_t>(number); };
  return {.paths = tally.moments.count(),
          .untriggered = whole(tally.untriggered),
          .first_untriggered = whole(tally.first_untriggered),
          .least = {tally.least.value, whole(tally.least.path)},
          .greatest = {tally.greatest.value, whole(tally.greatest.path)},
          .successes = tally.is_condition ? whole(tally.sum) : 0};
}

void report_distribution(const MeasureTally& tally, MeasureFinding& finding, MeasureSample& sample,
                         const Report& report) {
  Series sorted = tally.listed;
  std::erase_if(sorted, [](double value) { return std::isnan(value); });
  if (sorted.empty()) return;
  std::ranges::sort(sorted);
  for (const double level : measure_levels)
    finding.quantiles.push_back({level, quantile_of<double>(sorted, level)});
  sample.listed_paths = std::ssize(sorted);
  const Table& table = report.tables.emplace_back(histogram_of(tally, sorted));
  sample.bin_edges = table.columns[0].values;
  sample.bin_edges.push_back(table.columns[1].values.back());
  sample.bin_counts.assign(table.columns[2].values.begin(), table.columns[2].values.end());
}

void report_measure(const MeasureTally& tally, const Report& report) {
  MeasureFinding finding{tally.name, tally.unit, tally.is_condition, tally.nominal};
  MeasureSample sample = sample_of(tally);
  if (std::isnan(tally.nominal))
    report.warnings.push_back(
        fmt::format("measure {} never triggers in the noise-free run", tally.name));
  if (sample.untriggered > 0) {
    report.warnings.push_back(fmt::format(
        "measure {} never triggers on {} of {} paths, first on path {}; its statistics leave them "
        "out",
        tally.name, sample.untriggered, sample.untriggered + sample.paths,
        sample.first_untriggered));
  }
  const SampleMoments& moments = tally.moments;
  if (sample.paths == 1) finding.mean = {moments.mean()};
  if (sample.paths > 1) {
    finding.mean = {moments.mean(), moments.mean_interval()};
    finding.sigma = {std::sqrt(moments.variance()), moments.sigma_interval()};
  }
  if (sample.paths > 0 && tally.is_condition)
    finding.probability = {tally.sum / sample.paths,
                           binomial_interval(sample.successes, sample.paths)};
  report_distribution(tally, finding, sample, report);
  finding.sample = std::move(sample);
  report.findings.measures.push_back(std::move(finding));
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

  void report(const Report& report) const override {
    for (const std::string& name : cut_windows_) {
      report.warnings.push_back(
          fmt::format("the window of measure {} reaches outside the run, and is cut to it", name));
    }
    Table values{"values", "", {{"path", "", listed_paths_}}};
    for (const MeasureTally& tally : tallies_) {
      report_measure(tally, report);
      values.columns.push_back({tally.name, tally.unit, tally.listed});
    }
    if (tallies_.empty() || listed_paths_.empty()) return;
    report.tables.push_back(std::move(values));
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
