#include "analysis/linear_noise/distortion.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/ensemble/path_analyses.hpp"
#include "analysis/running/lane_path.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

using numeric::lane_count;

constexpr double weakening = 1e-3;
constexpr double tolerated_distortion = 0.2;

/// Compares the values from `first` on, `stride` apart.
bool is_distorted(const LaneVector& strong, const LaneVector& weak, std::size_t first,
                  std::size_t stride) {
  constexpr double rounding = 1e-11;
  double misfit = 0;
  double size = 0;
  for (std::size_t cell = first; cell < std::min(strong.size(), weak.size()); cell += stride) {
    for (int lane = 1; lane < lane_count; ++lane) {
      const double linear = (weak[cell][lane] - weak[cell][lane - 1]) / weakening;
      misfit += std::pow(strong[cell][lane] - strong[cell][lane - 1] - linear, 2);
      size += linear * linear + std::pow(rounding * weak[cell][lane], 2);
    }
  }
  return strong.size() < weak.size() ||
         !(misfit <= tolerated_distortion * tolerated_distortion * size);
}

LaneVector measures_of(const Problem& problem, std::span<const double> times,
                       const BlockRecord& record) {
  LaneVector values(problem.netlist().measures.size(), numeric::broadcast(NAN));
  for (int lane = 0; lane < lane_count && record.ending == Ending::finished && !values.empty();
       ++lane) {
    const std::vector<double> own =
        measures_on(problem, LanePath(problem, times, record, lane).view());
    for (std::size_t k = 0; k < own.size(); ++k) values[k][lane] = own[k];
  }
  return values;
}

/// What the paths of one block say of jitter and spectra.
results::Findings curves_of(const Problem& problem, const Resolver& resolver,
                            const BlockRecord& record) {
  results::Findings findings;
  if (record.ending != Ending::finished) return findings;
  PathAnalyses analyses(problem, resolver.guide());
  analyses.begin(resolver.pilot().course, resolver.nominal(), resolver.guide());
  analyses.add(0, analyses.observe(record, record.sound_lanes()));
  std::vector<results::Table> tables;
  std::vector<std::string> warnings;
  analyses.report({findings, tables, warnings});
  return findings;
}

void add_distorted_curves(const results::Findings& linear, const results::Findings& strong,
                          const results::Findings& weak, std::vector<std::string>& names) {
  const auto differs = [](const std::optional<results::Estimate>& full,
                          const std::optional<results::Estimate>& faint) {
    return faint && faint->value > 0 &&
           !(full &&
             std::abs(weakening * full->value / faint->value - 1) < tolerated_distortion / 2);
  };
  const auto jitter_in = [](const results::Findings& findings,
                            std::size_t k) -> std::optional<results::Estimate> {
    if (k >= findings.jitter.size()) return std::nullopt;
    const auto& [figures, cycles] = std::tie(findings.jitter[k].figures, findings.jitter[k].cycles);
    return figures && cycles && cycles->irregular_paths == 0 ? std::optional(figures->period_jitter)
                                                             : std::nullopt;
  };
  for (std::size_t k = 0; k < linear.jitter.size(); ++k) {
    if (linear.jitter[k].figures && differs(jitter_in(strong, k), jitter_in(weak, k)))
      names.push_back("the edges of " + linear.jitter[k].name);
  }
  for (std::size_t k = 0; k < std::min(strong.spectra.size(), weak.spectra.size()); ++k) {
    if (linear.spectra[k].reason.empty() &&
        (differs(strong.spectra[k].band_rms, weak.spectra[k].band_rms) ||
         differs(strong.spectra[k].rms, weak.spectra[k].rms)))
      names.push_back("the spectrum of " + linear.spectra[k].name);
  }
}

}  // namespace

void warn_of_distortion(const Problem& problem, const Resolver& resolver, const Outcome& outcome,
                        const Host& host, netlist::Diagnostics& diagnostics) {
  const results::Findings& findings = outcome.findings();
  const Course& course = resolver.pilot().course;
  Problem at_rows = problem;
  at_rows.wants_row = [&](double time, double) {
    return std::ranges::binary_search(outcome.result.time, time);
  };
  const auto run_at = [&](double factor) {
    const noise::NoisePlan plan = problem.noise_plan(factor);
    return run_block(at_rows, {course.schedule, course.step_control}, {problem.circuit, &plan},
                     host.interrupt);
  };
  const BlockRecord strong = run_at(1);
  const BlockRecord weak = run_at(weakening);
  std::vector<std::string> names;
  for (std::size_t k = 0; k < problem.probes.size(); ++k) {
    if (is_distorted(strong.stored, weak.stored, k, problem.probes.size()))
      names.push_back(problem.probes[k].name);
  }
  const std::vector<double> times = analysed_times(problem, course);
  const LaneVector strong_measures = measures_of(problem, times, strong);
  const LaneVector weak_measures = measures_of(problem, times, weak);
  for (std::size_t k = 0; k < findings.measures.size(); ++k) {
    if (findings.measures[k].sigma &&
        is_distorted(strong_measures, weak_measures, k, strong_measures.size()))
      names.push_back("the measure " + findings.measures[k].name);
  }
  const std::size_t without_curves = names.size();
  if (!findings.jitter.empty() || !findings.spectra.empty())
    add_distorted_curves(findings, curves_of(problem, resolver, strong),
                         curves_of(problem, resolver, weak), names);
  if (names.empty() || host.is_interrupted()) return;
  const bool keeps_jitter =
      names.size() == without_curves &&
      std::ranges::any_of(findings.jitter, [](const results::JitterFinding& one) {
        return one.figures.has_value();
      });
  diagnostics.warning(
      {}, fmt::format("the noise is too large for linearising: sampled paths of {} do "
                      "not scale with it. Sample paths instead{}",
                      netlist::listed(names), keeps_jitter ? "; the jitter is not affected" : ""));
}

}  // namespace hiss::analysis
