#include "analysis/resolution/resolution_report.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "analysis/resolution/unfiltered_noise.hpp"
#include "analysis/resolution/work.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

using Kind = Target::Kind;
using netlist::engineering;

std::string name_of(const Target& target, const Problem& problem, const Guide& guide) {
  const auto signal = [&](const std::vector<std::string>& texts) {
    return problem.analysed_probe(texts[target.index]).name;
  };
  switch (target.kind) {
    case Kind::measure:
      return "sigma of the measure " + problem.netlist().measures[target.index].name;
    case Kind::period_jitter: return "the period jitter of " + signal(problem.options.jitter);
    case Kind::cycle_to_cycle:
      return "the cycle-to-cycle jitter of " + signal(problem.options.jitter);
    case Kind::accumulated: return "the accumulated jitter of " + signal(problem.options.jitter);
    case Kind::spectrum_rms: return "the rms noise of " + signal(problem.options.spectra);
    case Kind::band: return "the noise of " + signal(problem.options.spectra) + " in the band";
    case Kind::phase:
    case Kind::probe: return "sigma of " + guide.signals[target.index]->name;
    case Kind::parting:
    case Kind::curve: break;
  }
  return "sigma of " + guide.signals[target.index]->name + " before the stop time";
}

std::string size_of(double error) {
  if (error >= 1) return fmt::format("{:.3g} times too high", 1 + error);
  const double percent = std::min(100 * std::abs(error), 99.0);
  return fmt::format("{:.{}f}% too {}", percent, percent < 9.5 ? 1 : 0, error < 0 ? "low" : "high");
}

std::string explanation_of(Cause cause, const Problem& problem) {
  switch (cause) {
    case Cause::bandwidth:
      return fmt::format("The cause is the bandwidth: the circuit is too fast for an fmax of {}",
                         engineering(problem.fmax, "Hz", 3));
    case Cause::damping:
      return fmt::format("The cause is damping by {} at steps of up to {}", name_of(problem.method),
                         engineering(problem.timing.longest_step, "s", 3));
    case Cause::steps: break;
  }
  return "The cause is the truncation error of the steps, which differs from path to path";
}

std::string remedy_for(Cause cause, const Problem& problem, const Resolver& resolver) {
  const Refinement& refinement = resolver.refinement();
  const double steps = resolver.pilot().course.schedule.size();
  const double needed = std::max(refinement.needed_steps, 1.25 * steps);
  const std::string cost = fmt::format("A right run takes about {:.2g} steps, {:.2g} times as many",
                                       needed, needed / steps);
  const std::string trap = cause == Cause::damping && problem.method != Method::trapezoidal
                               ? fmt::format("; {} damps nothing", problem.spelt("method", "trap"))
                               : "";
  if (needed > possible_steps(problem))
    return fmt::format("{}, which is past what fits in {}; shorten the run{}", cost,
                       problem.spelt("memory"), trap);
  if (problem.may_refine_grid() && !problem.options.raise_fmax)
    return fmt::format("{}, and {} pays that{}", cost, problem.spelt("fmax", "auto"), trap);
  if (problem.may_refine_grid())
    return fmt::format("Refining has not brought it under {:g}%; try a higher {} with a lower {}{}",
                       100 * tolerated_error, problem.spelt("fmax"), problem.spelt("reltol"), trap);
  const double fmax = resolver.base().fmax * std::max(refinement.needed_divisor, 2.0);
  return fmt::format("{}: give {}{}, or {}{}", cost,
                     problem.spelt("fmax", netlist::spice_number(fmax, 2)),
                     problem.options.step ? " without " + problem.spelt("step") : "",
                     problem.spelt("fmax", "auto"), trap);
}

void note_choice(const Problem& problem, const Resolver& resolver,
                 netlist::Diagnostics& diagnostics) {
  const Resolution& chosen = resolver.resolution();
  const Resolver::Base& base = resolver.base();
  std::vector<std::string> changes;
  if (problem.fmax != base.fmax)
    changes.push_back(fmt::format("raised fmax from {} to {}", engineering(base.fmax, "Hz", 3),
                                  engineering(problem.fmax, "Hz", 3)));
  if (chosen.has_even_steps || (problem.fmax == base.fmax && chosen.divisor > 1))
    changes.push_back(fmt::format("took {}steps of {}", chosen.has_even_steps ? "even " : "",
                                  engineering(problem.timing.longest_step, "s", 3)));
  if (const std::size_t count = noise::points_of(chosen.extra_points).size(); count > 0)
    changes.push_back(
        fmt::format("added {} point{} to the noise grid", count, count > 1 ? "s" : ""));
  if (chosen.reltol != base.reltol)
    changes.push_back(
        fmt::format("lowered reltol from {:.2g} to {:.2g}", base.reltol, chosen.reltol));
  if (changes.empty()) return;
  diagnostics.note({},
                   fmt::format("to lower the systematic error, hiss has {}; the run takes {} steps",
                               netlist::listed(changes), resolver.pilot().course.schedule.size()));
}

void warn_of_errors(const Problem& problem, const Resolver& resolver,
                    std::span<const Judgement> judgements, netlist::Diagnostics& diagnostics) {
  std::map<Cause, std::vector<std::string>> faults;
  if (const SwingError& swing = resolver.assessment().swing; swing.error < -tolerated_error)
    faults[Cause::damping].push_back(fmt::format("the swing of {} is {}",
                                                 resolver.guide().signals[swing.signal]->name,
                                                 size_of(swing.error)));
  const auto is_wrong = [](const Judgement* one) {
    return one != nullptr && std::abs(one->error) > tolerated_error;
  };
  for (const Judgement& one : judgements) {
    const Target& target = one.target;
    const auto worst = [&](Kind kind) { return worst_of(judgements, kind, target.index); };
    const bool is_named_already = (target.kind > Kind::probe && is_wrong(worst(Kind::probe))) ||
                                  (target.kind >= Kind::probe && is_wrong(worst(Kind::phase))) ||
                                  (target.kind == Kind::curve && is_wrong(worst(Kind::parting)));
    if (is_wrong(&one) && &one == worst(target.kind) && !is_named_already)
      faults[one.cause].push_back(name_of(target, problem, resolver.guide()) + " is " +
                                  size_of(one.error));
  }
  if (resolver.assessment().hides_instability) {
    return diagnostics.warning(
        {},
        fmt::format(
            "the circuit is unstable: as the netlist has it, noise would grow into an oscillation "
            "or tip it over. Steps of up to {} damp that, so the waveforms and every sigma are of "
            "a state in which it would not stay. A short run with a much higher {} shows it",
            engineering(problem.timing.longest_step, "s", 3), problem.spelt("fmax")));
  }
  for (const auto& [cause, texts] : faults) {
    diagnostics.warning(
        {}, fmt::format("{}. {}. {}", netlist::listed(texts, 4), explanation_of(cause, problem),
                        remedy_for(cause, problem, resolver)));
  }
}

void note_cold_start(const Problem& problem, const std::vector<std::string>& names,
                     netlist::Diagnostics& diagnostics) {
  if (names.empty()) return;
  diagnostics.note(
      {},
      fmt::format(
          "the noise starts from nothing at time 0, and {} {} still growing from that cold start; "
          "{} begins with the noise of a circuit that has long been at rest",
          netlist::listed(names, 4), names.size() > 1 ? "are" : "is", problem.spelt("warm_start")));
}

}  // namespace

void attach_errors(const Problem& problem, const Guide& guide,
                   std::span<const Judgement> judgements, results::Findings& findings) {
  const auto error_of = [&](Kind kind, std::size_t index) {
    const Judgement* worst = worst_of(judgements, kind, index);
    return worst != nullptr ? std::optional(worst->error) : std::nullopt;
  };
  const auto worse = [](std::optional<double> a, std::optional<double> b) {
    return b && (!a || std::abs(*b) > std::abs(*a)) ? b : a;
  };
  /// Where the paths have parted, a sigma is that of their decisions, which were made before.
  const auto attach = [&](std::optional<results::Estimate>& sigma, Kind kind, std::size_t index,
                          std::optional<double> at_parting) {
    if (!sigma) return;
    const Judgement* own = worst_of(judgements, kind, index);
    const bool has_parted = own == nullptr || sigma->value > 5 * std::sqrt(own->sampled);
    sigma->systematic_error = worse(error_of(kind, index), has_parted ? at_parting : std::nullopt);
  };

  const auto phase = std::ranges::find(judgements, Kind::phase,
                                       [](const Judgement& one) { return one.target.kind; });
  const auto of_phase = phase != judgements.end() ? std::optional(phase->error) : std::nullopt;
  for (std::size_t k = 0; k < findings.signals.size(); ++k) {
    const std::optional<std::size_t> place = guide.place_of(problem.probes[k]);
    results::SignalFinding& signal = findings.signals[k];
    if (!place || !signal.sigma) continue;
    attach(signal.sigma, Kind::probe, *place, error_of(Kind::parting, *place));
    if (signal.sigma->value > 0)
      signal.sigma->systematic_error = worse(signal.sigma->systematic_error, of_phase);
    signal.curve_error = worse(error_of(Kind::curve, *place), error_of(Kind::parting, *place));
    const Judgement* own = worst_of(judgements, Kind::probe, *place);
    if (own == nullptr || signal.is_direct) continue;
    const auto kept_at = [&](double factor) {
      return std::max(1 - own->loss([&](double) { return factor * problem.timing.spacing; }),
                      1e-3 / factor);
    };
    signal.bandwidth_shift = std::sqrt(kept_at(2) / kept_at(1)) - 1;
  }
  std::optional<double> at_parting;
  for (std::size_t k = 0; k < problem.analysed.size(); ++k)
    at_parting = worse(at_parting, error_of(Kind::parting, k));
  for (std::size_t k = 0; k < findings.measures.size(); ++k)
    attach(findings.measures[k].sigma, Kind::measure, k, at_parting);
  for (std::size_t k = 0; k < findings.jitter.size(); ++k) {
    auto& figures = findings.jitter[k].figures;
    if (!figures) continue;
    figures->period_jitter.systematic_error = error_of(Kind::period_jitter, k);
    figures->cycle_to_cycle.systematic_error = error_of(Kind::cycle_to_cycle, k);
    figures->phase_noise_error = figures->accumulated.systematic_error =
        error_of(Kind::accumulated, k);
  }
  for (std::size_t k = 0; k < findings.spectra.size(); ++k) {
    results::SpectrumFinding& spectrum = findings.spectra[k];
    if (spectrum.rms) spectrum.rms->systematic_error = error_of(Kind::spectrum_rms, k);
    const bool has_tones = problem.options.band && !problem.options.strobe;
    if (spectrum.band_rms)
      spectrum.band_rms->systematic_error =
          error_of(has_tones ? Kind::band : Kind::spectrum_rms, k);
  }
}

void report_resolution(const Problem& problem, const Resolver& resolver,
                       std::span<const Judgement> judgements, netlist::Diagnostics& diagnostics) {
  if (problem.has_noise() && (problem.paths > 0 || problem.kind == RunKind::covariance))
    report_unfiltered_noise(problem, resolver.pilot().course, resolver.guide(), judgements,
                            resolver.rectified(), diagnostics);
  if (resolver.counters().steps_with_stand_ins > 0)
    diagnostics.note(
        {},
        "at times nothing holds some nodes but idle junctions or gigaohms, and noise would throw "
        "them "
        "about by volts; hiss gives their noise, but not their signal, a capacitance of 1 fF");
  if (!resolver.guide().trajectory) return;
  note_choice(problem, resolver, diagnostics);
  warn_of_errors(problem, resolver, judgements, diagnostics);

  std::vector<std::string> cold, unjudged;
  for (const Judgement& one : resolver.assessment().judgements) {
    const bool is_named =
        one.target.kind == Kind::probe || (one.target.kind == Kind::measure && one.target.is_local);
    if (is_named && one.cold_shortfall > 2 * tolerated_error)
      cold.push_back(name_of(one.target, problem, resolver.guide()));
  }
  if (!resolver.assessment().oscillation && !resolver.assessment().is_unstable)
    note_cold_start(problem, cold, diagnostics);
  for (const Target& target : resolver.assessment().unjudged) {
    if (target.kind <= Kind::probe) unjudged.push_back(name_of(target, problem, resolver.guide()));
  }
  for (const Probe& probe : problem.probes) {
    if (!resolver.guide().place_of(probe) && !judgements.empty())
      unjudged.push_back("sigma of " + probe.name);
  }
  if (!unjudged.empty() && problem.kind == RunKind::paths)
    diagnostics.warning(
        {}, fmt::format("hiss could not afford to estimate the systematic error of {}. Ask for "
                        "fewer signals or a shorter run, or compare with a run at a higher {}",
                        netlist::listed(unjudged, 4), problem.spelt("fmax")));
}

}  // namespace hiss::analysis
