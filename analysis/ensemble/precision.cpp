#include "analysis/ensemble/precision.hpp"

#include <fmt/core.h>

#include "results/analyses/margins.hpp"

namespace hiss::analysis {
namespace {

/// Fewer plain paths say too little of the tails for an interval to stop on.
constexpr std::int64_t least_plain_paths = 64;
/// Jitter and spectra have no control, and get as many paths as a run has by default.
constexpr std::int64_t least_paths_for_curves = 128;

double width_of(const results::Estimate& estimate) {
  return estimate.interval ? estimate.interval->high / estimate.value - 1 : INFINITY;
}

/// Of the plain estimate; 0 for what only rounding moves, which never settles.
double plain_width(const results::SampleMoments& moments) {
  if (moments.count() < 2) return 0;
  const double sigma = std::sqrt(moments.variance());
  if (sigma <= 1e-13 * std::abs(moments.mean())) return 0;
  return moments.count() < least_plain_paths ? INFINITY
                                             : width_of({sigma, moments.sigma_interval()});
}

/// A resumed run may have more plain paths than controlled ones.
const results::SampleMoments& plain_moments(const Problem& problem, const Tally& tally,
                                            std::size_t number) {
  return number < problem.probes.size() ? tally.statistics.at_end(number)
                                        : tally.controlled[number].plain();
}

}  // namespace

double imprecision_of(const Problem& problem, const Controls& controls, const Tally& tally) {
  const bool has_curves = !problem.options.jitter.empty() || !problem.options.spectra.empty();
  if (tally.controlled.empty() || (has_curves && tally.paths < least_paths_for_curves))
    return INFINITY;
  double widest = 0;
  bool has_control = false;
  for (std::size_t k = 0; k < controls.size(); ++k) {
    if (k >= problem.probes.size() &&
        results::yields_truth(problem.netlist().measures[k - problem.probes.size()]))
      continue;
    const auto controlled = controls.estimates(k, tally.controlled[k]);
    has_control |= controlled.has_value();
    widest = std::max(widest, std::min(plain_width(plain_moments(problem, tally, k)),
                                       controlled ? width_of(controlled->sigma) : INFINITY));
  }
  return has_control || tally.statistics.count() >= least_plain_paths ? widest : INFINITY;
}

void apply_controls(const Problem& problem, const Controls& controls, const Tally& tally,
                    Outcome& outcome, netlist::Diagnostics& diagnostics) {
  results::Findings& findings = outcome.findings();
  bool has_helped = false;
  for (std::size_t k = 0; k < tally.controlled.size(); ++k) {
    const auto controlled = controls.estimates(k, tally.controlled[k]);
    const bool is_probe = k < problem.probes.size();
    std::optional<results::Estimate>& sigma =
        is_probe ? findings.signals[k].sigma : findings.measures[k - problem.probes.size()].sigma;
    if (!controlled || !sigma || !(width_of(controlled->sigma) < width_of(*sigma))) continue;
    has_helped = true;
    sigma = controlled->sigma;
    if (!is_probe) {
      findings.measures[k - problem.probes.size()].mean = controlled->mean;
      continue;
    }
    results::SignalResult& signal = outcome.result.signals[k];
    signal.sigma.back() = controlled->sigma.value;
    findings.signals[k].mean = signal.mean.back() = controlled->mean.value;
    const auto peak = std::ranges::max_element(signal.sigma);
    findings.signals[k].peak_sigma = *peak;
    findings.signals[k].peak_time = outcome.result.time[peak - signal.sigma.begin()];
  }
  if (!has_helped) return;
  diagnostics.note(
      {},
      fmt::format(
          "the linear part of the noise has sharpened the measures and the stop time; all "
          "else, such as sigma at earlier times and its peak, is only as sure as {} paths make it",
          tally.paths));
}

}  // namespace hiss::analysis
