#include "api/summary/answers_text.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "api/summary/curves_text.hpp"
#include "api/summary/figures.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::summary {
namespace {

using namespace results;
using netlist::engineering;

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
    text += grouped_shares_text(shares);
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

std::string rare_text(const MeasureFinding& measure, const RareSample& rare) {
  constexpr std::size_t most_ways = 4;
  const Estimate& found = rare.probability;
  std::string text =
      fmt::format("measure {}: {} without noise\n  probability  {}{:.3g}", measure.name,
                  rare.outcome ? "false" : "true", rare.outcome ? "" : "1 - ", found.value);
  if (found.interval)
    text += fmt::format(" ({:.3g} to {:.3g})", found.interval->low, found.interval->high);
  if (found.systematic_error) text += ", systematic error " + error_text(*found.systematic_error);
  text += fmt::format("{}\n  from {} steered paths with {} hits, worth {:.0f} of equal weight\n",
                      rare.doubt.empty() ? "" : "; NOT TO BE TRUSTED", rare.paths, rare.hits,
                      rare.effective_hits);
  for (std::size_t k = 0; k < std::min(rare.ways.size(), most_ways); ++k) {
    const auto [distance, time, share] = rare.ways[k];
    text += fmt::format("  {}  {:.2f} sigma of noise, decided at {}: {:.0f}% of it\n",
                        k == 0 ? "likeliest  " : "another way", distance, engineering(time, "s"),
                        100 * share);
  }
  if (rare.ways.size() > most_ways)
    text += fmt::format("  and {} more ways\n", rare.ways.size() - most_ways);
  return text;
}

std::string statistics_text(const MeasureFinding& measure) {
  if (measure.rare) return rare_text(measure, *measure.rare);
  if (measure.sample) return sampled_text(measure, *measure.sample);
  if (measure.input && measure.input->threshold)
    return fmt::format("measure {}: {} without noise\n", measure.name,
                       measure.nominal != 0 ? "true" : "false");
  if (!measure.mean || !measure.sigma) return "";
  std::string text =
      fmt::format("measure {}: mean {}, sigma {}\n", measure.name,
                  resolved_text(measure.mean->value, measure.sigma->value, measure.unit),
                  estimate_text(*measure.sigma, measure.unit));
  if (measure.sobol) text += fmt::format("  shares  {}\n", sobol_text(*measure.sobol));
  return text;
}

std::string referral_text(const Referral& referral, const std::string& unit, const RunFacts& run) {
  if (!referral.noise) return "";
  std::string text = estimate_text(*referral.noise, run.input_unit);
  if (referral.gain)
    text += fmt::format(", at a gain of {:.4g} {}/{}", *referral.gain, unit.empty() ? "1" : unit,
                        run.input_unit);
  if (referral.threshold) {
    // The search ends at a thousandth of the noise or so.
    const double digit = std::pow(10, std::floor(std::log10(referral.noise->value)) - 1);
    text += fmt::format(
        "; it tips with {} added",
        engineering(std::round(*referral.threshold / digit) * digit + 0.0, run.input_unit));
  }
  return text;
}

std::string measure_text(const MeasureFinding& measure, const RunFacts& run) {
  std::string text = statistics_text(measure);
  if (measure.input && measure.input->noise)
    text += fmt::format("  noise at {}  {}\n", run.input,
                        referral_text(*measure.input, measure.unit, run));
  return text + shares_text(measure.contributions);
}

std::string referred_signals_text(const Findings& findings) {
  constexpr int most_lines = 12;
  std::string text;
  int lines = 0;
  for (const SignalFinding& signal : findings.signals) {
    if (signal.input && signal.input->noise && signal.input->noise->value > 0 &&
        ++lines <= most_lines)
      text += fmt::format("  {}  {}\n", signal.name,
                          referral_text(*signal.input, signal.unit, findings.run));
  }
  if (lines > most_lines)
    text += fmt::format("  and {} more; --json gives all\n", lines - most_lines);
  return text.empty() ? ""
                      : fmt::format("\nSigma at the stop time, referred to {}:\n{}",
                                    findings.run.input, text);
}

std::string swept_text(const SweepFinding& sweep, const std::string& name,
                       const std::string& input_unit) {
  std::string text = fmt::format("\n{} against {}\n", name, sweep.parameter);
  const auto line = [&](const auto&... cells) {
    text += fmt::format("  {:>12}  {:>12}  {:>12}  {:>12}\n", cells...);
  };
  const auto& firsts = sweep.points.front().measures;
  const MeasureFinding& first = *std::ranges::find(firsts, name, &MeasureFinding::name);
  line(sweep.parameter, "nominal", first.rare ? "probability" : "mean",
       first.input  ? "input noise"
       : first.rare ? ""
                    : "sigma");
  const std::vector<SweepFinding::Setting>* outer = nullptr;
  for (const SweepFinding::Point& point : sweep.points) {
    if (!point.outer.empty() && (outer == nullptr || *outer != point.outer)) {
      text += "  at";
      for (const auto& [parameter, value] : point.outer)
        text += fmt::format(" {}={}", parameter, engineering(value, ""));
      text += '\n';
    }
    outer = &point.outer;
    const auto measure = std::ranges::find(point.measures, name, &MeasureFinding::name);
    if (measure == point.measures.end()) continue;
    const auto shown = [&](const std::optional<Estimate>& estimate) {
      return estimate && !std::isnan(estimate->value) ? engineering(estimate->value, measure->unit)
                                                      : "-";
    };
    const std::optional<Estimate> referred = measure->input ? measure->input->noise : std::nullopt;
    line(engineering(point.value, ""), shown(Estimate{measure->nominal}),
         measure->rare ? fmt::format("{}{:.3g}", measure->rare->outcome ? "" : "1 - ",
                                     measure->rare->probability.value)
                       : shown(measure->mean),
         referred      ? engineering(referred->value, input_unit)
         : first.input ? "-"
         : first.rare  ? ""
                       : shown(measure->sigma));
  }
  return text;
}

std::string sweep_text(const SweepFinding& sweep, const Findings& findings) {
  const std::vector<ProbitFinding>& probits = findings.probits;
  std::string text;
  if (sweep.points.empty()) return text;
  for (const MeasureFinding& measure : sweep.points.front().measures) {
    const auto probit = std::ranges::find_if(
        probits, [&](const ProbitFinding& one) { return one.decisions.name == measure.name; });
    if (probit == probits.end()) {
      text += swept_text(sweep, measure.name, findings.run.input_unit);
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
  std::string text = fmt::format("constraint {}: {} solution with a gain of {:.4g} /s\n",
                                 constraint.source, constraint.method(), constraint.gain);
  if (constraint.index) {
    text += fmt::format("  index {}: it holds on every path, with {} control{}\n",
                        *constraint.index, constraint.controls, constraint.controls > 1 ? "s" : "");
  } else if (constraint.controls > 0) {
    text += fmt::format("  no index: to hold on every path it takes {} controls, and it has {}\n",
                        constraint.needed_controls, constraint.controls);
  }
  if (!constraint.epsilon || constraint.paths == 0) return text;
  text += fmt::format("  the bound of {:g} was broken on {} of {} paths", *constraint.epsilon,
                      constraint.broken_paths, constraint.paths);
  if (constraint.promise && !constraint.is_bounded)
    text += fmt::format("; the probability is at most {:.3g}", *constraint.promise);
  return text + '\n';
}

}  // namespace

std::string answers_text(const Findings& findings, const Result& result) {
  std::string text = contributions_text(findings) + referred_signals_text(findings);
  if (findings.chaos) text += chaos_text(*findings.chaos, findings.signals);
  for (const MeasureFinding& measure : findings.measures)
    text += measure_text(measure, findings.run);
  for (const JitterFinding& jitter : findings.jitter) text += jitter_text(jitter, result);
  for (const SpectrumFinding& spectrum : findings.spectra)
    text += spectrum_text(spectrum, findings.run);
  for (const ConstraintFinding& one : findings.constraints) text += constraint_text(one);
  if (findings.sweep) text += sweep_text(*findings.sweep, findings);
  return text;
}

}  // namespace hiss::summary
