#include "analysis/periodic/linear_spectrum.hpp"

#include <algorithm>

#include "analysis/ensemble/path_analyses.hpp"
#include "analysis/linear_noise/shares.hpp"
#include "analysis/periodic/settled_noise.hpp"
#include "results/analyses/conversion.hpp"
#include "results/analyses/weighting.hpp"
#include "results/shares.hpp"

namespace hiss::analysis {
namespace {

constexpr const char* without_gain = "the input has no effect on it at some frequencies";

results::Column input_column(const results::Report& report) {
  return {"input_density", report.findings.run.input_unit + "^2/Hz"};
}

/// The whole of the noise, unless much of it lies beyond either end of the curve.
std::optional<results::Estimate> rms_of(const DensityCurve& curve, bool ends_with_curve) {
  constexpr double largest_low_tail = 0.01, largest_high_tail = 0.1;
  const std::vector<Density>& points = curve.points();
  const double within = curve.integral({0, curve.range().high}, {&Density::of_run}).total;
  const Density& last = points.back();
  const Density& before =
      *std::ranges::lower_bound(points, last.frequency / 3, {}, &Density::frequency);
  const double fall = std::log(before.of_run.total / last.of_run.total) /
                      std::log(last.frequency / before.frequency);
  const double beyond = ends_with_curve || last.of_run.total == 0 ? 0
                        : fall > 1.5 ? last.of_run.total * last.frequency / (fall - 1)
                                     : INFINITY;
  if (points.front().of_run.total * points.front().frequency > largest_low_tail * within ||
      beyond > largest_high_tail * within)
    return std::nullopt;
  return results::Estimate{std::sqrt(within + beyond)};
}

void add_conversion(const ResponseSetting& setting, const Probe& probe,
                    results::SpectrumFinding& finding, const results::Report& report) {
  const Problem& problem = setting.problem;
  const std::optional<results::Estimate>& noise =
      problem.options.band ? finding.band_rms : finding.rms;
  if (!problem.options.strobe || !noise) return;
  const results::Tone tone(spectrum_request(problem, probe), setting.path().times(),
                           setting.path().signal(&probe - problem.analysed.data()));
  finding.conversion =
      tone.conversion(*noise, {std::hypot(noise->value, std::sqrt(tone.residue()))}, report);
}

void refer_curve(const DensityCurve& curve, results::SpectrumFinding& finding,
                 results::Table& table, const results::Report& report) {
  results::Referral& referral = finding.input.emplace(results::Referral{});
  results::Column column = input_column(report);
  for (const Density& point : curve.points())
    column.values.push_back(point.whole.total / point.input_gain);
  if (!std::ranges::all_of(column.values, [](double value) { return std::isfinite(value); })) {
    referral.reason = report.excuse("input-referred spectrum of " + finding.name, without_gain);
    return;
  }
  table.columns.push_back(std::move(column));
  if (finding.band_rms)
    referral.noise = {std::sqrt(curve.integral(finding.band, {.is_referred = true}).total)};
}

void fill_spectrum(const ResponseSetting& setting, const Probe& probe,
                   results::SpectrumFinding& finding, const results::Report& report) {
  const Problem& problem = setting.problem;
  const Options& options = problem.options;
  const std::string subject = "the spectrum of " + probe.name;
  SettledNoise noise(setting, probe);
  const DensityCurve curve = noise.trace(subject, report);
  finding.coverage = curve.range();
  finding.rms =
      rms_of(curve, options.strobe || (probe.is_direct && curve.range().high == problem.fmax));

  results::Interval asked = options.band.value_or(curve.range());
  asked.low = std::max(asked.low, curve.range().low);
  if (const auto band = results::covered_part(asked, curve.range(), subject, report)) {
    const Density::Parts power = curve.integral(*band, {});
    finding.band = *band;
    finding.band_rms = {std::sqrt(power.total)};
    finding.contributions = shares_of(problem, power.by_process);
    if (options.a_weighted)
      finding.a_weighted = {
          std::sqrt(curve.integral(*band, {.weight = results::a_weighting}).total)};
  }
  add_conversion(setting, probe, finding, report);

  results::Table table{
      "spectrum",
      probe.name,
      {{"frequency", "Hz", curve.frequencies()}, {"density", probe.unit() + "^2/Hz"}}};
  for (const Density& point : curve.points())
    table.columns.back().values.push_back(point.whole.total);
  finding.input_shift = noise.response().input_shift();
  if (!options.input.empty()) refer_curve(curve, finding, table, report);
  report.tables.push_back(std::move(table));
  report.tables.push_back(parts_table(problem, curve, "spectrum of " + probe.name));
  results::tabulate_shares("spectrum of " + probe.name, finding.contributions, report.tables);
}

/// The points share out the band's power, and each is divided by its own gain. If a few points then
/// hold most of it, the interval is theirs.
results::Estimate referred_band(const results::Table& table, const results::Series& referred,
                                results::Interval band, results::Estimate noise) {
  constexpr double overlap_of_bins = 1.4;
  const results::Series &frequency = table.columns[0].values, &density = table.columns[1].values;
  double output = 0, input = 0, scatter = 0;
  for (std::size_t k = 0; k < frequency.size(); ++k) {
    const double low = k > 0 ? std::midpoint(frequency[k - 1], frequency[k]) : band.low;
    const double high =
        k + 1 < frequency.size() ? std::midpoint(frequency[k], frequency[k + 1]) : band.high;
    const double width = std::max(std::min(high, band.high) - std::max(low, band.low), 0.0);
    output += width * density[k];
    input += width * referred[k];
    if (density[k] > 0)
      scatter +=
          std::pow(width * referred[k] * std::log(table.columns[3].values[k] / density[k]), 2);
  }
  if (!(output > 0)) return noise;
  const double factor = std::max(noise.interval.value_or(results::Interval{}).high / noise.value,
                                 std::exp(overlap_of_bins * std::sqrt(scatter) / input / 2));
  noise.value *= std::sqrt(input / output);
  noise.interval = {noise.value / factor, noise.value * factor};
  return noise;
}

}  // namespace

void add_linear_spectrum(const ResponseSetting& setting, const Probe& probe,
                         const results::Report& report) {
  results::SpectrumFinding finding{probe.name, probe.unit()};
  try {
    fill_spectrum(setting, probe, finding, report);
  } catch (const NoDensity& reason) {
    finding.reason = report.excuse("spectrum of " + probe.name, reason.what());
  }
  report.findings.spectra.push_back(std::move(finding));
}

void refer_sampled_spectrum(const ResponseSetting& setting, const Probe& probe,
                            results::SpectrumFinding& finding, const results::Report& report) {
  const auto table = std::ranges::find_if(report.tables, [&](const results::Table& one) {
    return one.kind == "spectrum" && one.subject == probe.name;
  });
  if (table == report.tables.end()) return;
  results::Referral& referral = finding.input.emplace(results::Referral{});
  try {
    SettledNoise noise(setting, probe);
    if (!noise.repeats_closely())
      throw NoDensity("the circuit has not settled to a state that repeats");
    results::Column column = input_column(report);
    for (const Density& point : noise.response().at(table->columns[0].values)) {
      if (!(point.input_gain > 0)) throw NoDensity(without_gain);
      column.values.push_back(table->columns[1].values[column.values.size()] / point.input_gain);
    }
    if (finding.band_rms)
      referral.noise = referred_band(*table, column.values, finding.band, *finding.band_rms);
    finding.input_shift = noise.response().input_shift();
    table->columns.push_back(std::move(column));
  } catch (const NoDensity& reason) {
    referral.reason = report.excuse("input-referred spectrum of " + probe.name, reason.what());
  }
}

}  // namespace hiss::analysis
