#include "api/summary/answers_text.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "api/summary/figures.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::summary {
namespace {

using namespace results;
using netlist::engineering;

constexpr double least_shown_share = 5e-4;

/// The largest must come first.
std::string leading_shares(const auto& shares) {
  std::vector<std::string> parts;
  for (const auto& one : shares) {
    if (one.share >= least_shown_share)
      parts.push_back(fmt::format("{} {:.1f}%", one.name, 100 * one.share));
  }
  return netlist::listed(parts, 5);
}

std::string contributions_text(const Findings& findings) {
  constexpr std::size_t most_signals = 4;
  constexpr std::size_t most_elements = 8;
  std::string text;
  for (std::size_t k = 0; k < std::min(findings.signals.size(), most_signals); ++k) {
    const std::vector<Share>& shares = findings.signals[k].contributions;
    if (shares.empty()) continue;
    text += fmt::format("\nShares of the variance of {} at {}:\n", findings.signals[k].name,
                        engineering(findings.contributions_time.value_or(0), "s"));
    for (std::size_t j = 0; j < std::min(shares.size(), most_elements); ++j) {
      if (shares[j].share >= least_shown_share)
        text +=
            fmt::format("  {:5.1f}%  {}{}\n", 100 * shares[j].share, shares[j].name,
                        shares[j].sources.empty() ? "" : ": " + leading_shares(shares[j].sources));
    }
  }
  return text;
}

std::string sobol_text(const SobolShares& sobol) {
  std::vector<Share> shares;
  double joint = 1;
  for (const SobolShares::Parameter& parameter : sobol.parameters) {
    shares.push_back({parameter.name, parameter.alone});
    joint -= parameter.alone;
  }
  std::ranges::stable_sort(shares, std::greater{}, &Share::share);
  shares.push_back({"interactions", joint});
  return leading_shares(shares);
}

std::string chaos_text(const ChaosFinding& chaos, const std::vector<SignalFinding>& signals) {
  constexpr int most_lines = 12;
  std::string text = fmt::format(
      "\nDegree {}: {} polynomials, from {} nodes of a {} grid. Shares of the variance:\n",
      chaos.degree, chaos.polynomials, chaos.nodes, chaos.has_sparse_grid ? "sparse" : "Gauss");
  int lines = 0;
  for (const SignalFinding& signal : signals) {
    if (signal.sobol && ++lines <= most_lines)
      text += fmt::format("  {}  {}\n", signal.name, sobol_text(*signal.sobol));
  }
  if (lines == 0) text += "  no probed signal varies\n";
  if (lines > most_lines)
    text += fmt::format("  and {} more; --json gives all\n", lines - most_lines);
  return text;
}

std::string sampled_text(const MeasureFinding& measure, const MeasureSample& sample) {
  const auto shown = [&](double value, double resolution) {
    return resolved_text(value, resolution, measure.unit);
  };
  const double sigma = measure.sigma ? measure.sigma->value : 0;
  std::string text =
      fmt::format("measure {}: {} without noise\n", measure.name,
                  std::isnan(measure.nominal) ? "never triggered"
                  : measure.is_condition      ? (measure.nominal != 0 ? "true" : "false")
                                         : shown(measure.nominal, sigma / std::sqrt(sample.paths)));
  if (measure.probability) {
    text += fmt::format("  probability  {}, from {} of {} paths\n",
                        estimate_text(*measure.probability, ""), sample.successes, sample.paths);
    if (sample.successes > 0 && sample.successes < sample.paths)
      text += fmt::format("  first true on path {}, first false on path {}\n", sample.greatest.path,
                          sample.least.path);
  } else if (measure.mean && measure.sigma) {
    text +=
        fmt::format("  mean      {}\n  sigma     {}\n  extremes  {} on path {}, {} on path {}\n",
                    estimate_text(*measure.mean, measure.unit),
                    estimate_text(*measure.sigma, measure.unit), shown(sample.least.value, sigma),
                    sample.least.path, shown(sample.greatest.value, sigma), sample.greatest.path);
  } else if (measure.mean) {
    text += fmt::format("  path {}: {}\n", sample.least.path,
                        shown(measure.mean->value, measure.mean->value - measure.nominal));
  }
  if (sample.listed_paths < sample.paths)
    text += fmt::format("  quantiles, histogram and values are of the first {} paths\n",
                        sample.listed_paths);
  return text;
}

std::string measure_text(const MeasureFinding& measure) {
  if (measure.sample) return sampled_text(measure, *measure.sample);
  if (!measure.mean || !measure.sigma) return "";
  std::string text =
      fmt::format("measure {}: mean {}, sigma {}\n", measure.name,
                  resolved_text(measure.mean->value, measure.sigma->value, measure.unit),
                  estimate_text(*measure.sigma, measure.unit));
  if (measure.sobol) text += fmt::format("  shares  {}\n", sobol_text(*measure.sobol));
  if (!measure.contributions.empty())
    text += fmt::format("  shares  {}\n", leading_shares(measure.contributions));
  return text;
}

/// Whether a table has the four columns of a curve with its interval, and a row.
bool is_curve(const Table* table) {
  return table != nullptr && table->columns.size() >= 4 && !table->columns[0].values.empty();
}

std::string jitter_text(const JitterFinding& jitter, const Result& result) {
  if (!jitter.cycles) return "";
  const double period = jitter.cycles->period;
  std::string text = fmt::format("jitter of {}: {} cycles of {} ({}) without noise\n", jitter.name,
                                 jitter.cycles->count, engineering(period, "s", 6),
                                 engineering(1 / period, "Hz", 6));
  if (!jitter.figures) return text;
  const JitterFinding::Figures& figures = *jitter.figures;
  const auto line = [&](const std::string& label, const std::string& content) {
    text += fmt::format("  {:<17} {}\n", label, content);
  };
  line("period", estimate_text(figures.period, "s"));
  line("period jitter", estimate_text(figures.period_jitter, "s"));
  line("cycle to cycle", estimate_text(figures.cycle_to_cycle, "s"));
  if (const Table* table = result.table("jitter", jitter.name); is_curve(table))
    line(fmt::format("over {} cycles", table->columns[0].values.back()),
         estimate_text(figures.accumulated, "s"));
  if (const Table* table = result.table("phase_noise", jitter.name); is_curve(table)) {
    const auto first = [&](int column) { return table->columns[column].values.front(); };
    const std::optional<double>& error = figures.phase_noise_error;
    line("phase noise", fmt::format("{:.1f} dBc/Hz ({:.1f} to {:.1f}) at an offset of {}{}",
                                    first(1), first(2), first(3), engineering(first(0), "Hz"),
                                    error ? fmt::format(", systematic error {:+.2f} dB",
                                                        20 * std::log10(1 + *error))
                                          : ""));
  }
  return text;
}

std::string spectrum_text(const SpectrumFinding& spectrum) {
  if (!spectrum.rms) return "";
  const auto band_text = [](Interval band) {
    return fmt::format("{} to {}", engineering(band.low, "Hz"), engineering(band.high, "Hz"));
  };
  std::string text =
      fmt::format("spectrum of {}: {}\n  rms       {}\n", spectrum.name,
                  band_text(spectrum.coverage), estimate_text(*spectrum.rms, spectrum.unit));
  if (spectrum.band_rms)
    text += fmt::format("  in band   {}, from {}\n",
                        estimate_text(*spectrum.band_rms, spectrum.unit), band_text(spectrum.band));
  return text;
}

std::string swept_text(const SweepFinding& sweep, const std::string& name) {
  std::string text = fmt::format("\n{} against {}\n", name, sweep.parameter);
  const auto line = [&](const auto&... cells) {
    text += fmt::format("  {:>12}  {:>12}  {:>12}  {:>12}\n", cells...);
  };
  line(sweep.parameter, "nominal", "mean", "sigma");
  for (const SweepFinding::Point& point : sweep.points) {
    const auto measure = std::ranges::find(point.measures, name, &MeasureFinding::name);
    if (measure == point.measures.end()) continue;
    const auto shown = [&](const std::optional<Estimate>& estimate) {
      return estimate && !std::isnan(estimate->value) ? engineering(estimate->value, measure->unit)
                                                      : "-";
    };
    line(engineering(point.value, ""), shown(Estimate{measure->nominal}), shown(measure->mean),
         shown(measure->sigma));
  }
  return text;
}

std::string sweep_text(const SweepFinding& sweep, const std::vector<ProbitFinding>& probits) {
  std::string text;
  if (sweep.points.empty()) return text;
  for (const MeasureFinding& measure : sweep.points.front().measures) {
    const auto probit = std::ranges::find_if(
        probits, [&](const ProbitFinding& one) { return one.decisions.name == measure.name; });
    if (probit == probits.end()) {
      text += swept_text(sweep, measure.name);
    } else if (const auto& fit = probit->fit) {
      text += fmt::format("probit fit of {} against {}\n  offset    {}\n  sigma     {}\n",
                          measure.name, sweep.parameter,
                          estimate_text({fit->offset, fit->offset_interval}, as_parameter),
                          estimate_text({fit->sigma, fit->sigma_interval}, as_parameter));
    }
  }
  return text;
}

std::string constraint_text(const ConstraintFinding& constraint) {
  std::string text =
      fmt::format("constraint {}: {} solution with a gain of {:.4g} /s\n", constraint.source,
                  constraint.is_bounded ? "bounded" : "mean", constraint.gain);
  if (!constraint.epsilon || constraint.paths == 0) return text;
  text += fmt::format("  the bound of {:g} was broken on {} of {} paths", *constraint.epsilon,
                      constraint.broken_paths, constraint.paths);
  if (constraint.promise && !constraint.is_bounded)
    text += fmt::format("; the probability is at most {:.3g}", *constraint.promise);
  return text + '\n';
}

}  // namespace

std::string answers_text(const Findings& findings, const Result& result) {
  std::string text = contributions_text(findings);
  if (findings.chaos) text += chaos_text(*findings.chaos, findings.signals);
  for (const MeasureFinding& measure : findings.measures) text += measure_text(measure);
  for (const JitterFinding& jitter : findings.jitter) text += jitter_text(jitter, result);
  for (const SpectrumFinding& spectrum : findings.spectra) text += spectrum_text(spectrum);
  for (const ConstraintFinding& one : findings.constraints) text += constraint_text(one);
  if (findings.sweep) text += sweep_text(*findings.sweep, findings.probits);
  return text;
}

}  // namespace hiss::summary
