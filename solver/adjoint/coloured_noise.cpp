#include "solver/adjoint/coloured_noise.hpp"

#include <algorithm>
#include <cmath>

#include "noise/flicker.hpp"

namespace hiss::solver {
namespace {

std::vector<ColouredTerm> terms_of(const noise::Process& process, const noise::Band& band) {
  std::vector<ColouredTerm> terms;
  if (const auto* flicker = std::get_if<noise::Flicker>(&process)) {
    for (const noise::Relaxation& one : noise::flicker_relaxations(*flicker, band))
      terms.push_back({0, one.sigma * one.sigma, one.pole, band.spacing});
  } else if (const auto* trap = std::get_if<noise::Telegraph>(&process)) {
    terms.push_back({0, trap->variance(), std::exp(-trap->rate() * band.spacing), band.spacing});
  } else if (const auto* held = std::get_if<noise::Held>(&process)) {
    terms.push_back({0, held->variance(), 0, held->period, held->delay, true});
  }
  return terms;
}

/// Calls `function(number, kind, terms)` for each coloured process. Equal ones are of one kind.
void for_each_coloured(std::span<const noise::Process> processes, const noise::Band& band,
                       const auto& function) {
  std::vector<noise::Process> kinds;
  std::vector<std::vector<ColouredTerm>> terms;
  for (int k = white_process_count(processes); k < std::ssize(processes); ++k) {
    const std::size_t kind = std::ranges::find(kinds, processes[k]) - kinds.begin();
    if (kind == kinds.size()) {
      kinds.push_back(processes[k]);
      terms.push_back(terms_of(processes[k], band));
    }
    function(k, kind, terms[kind]);
  }
}

}  // namespace

double ColouredTerm::correlation(double earlier, double later) const {
  if (earlier < delay) return 0;
  const double periods =
      std::floor((later - delay) / period) - std::floor((earlier - delay) / period);
  return periods == 0 ? 1 : periods == 1 ? pole : std::pow(pole, periods);
}

RelaxationStep smooth_relaxation(double variance, double length, double gap) {
  const double before = gap > 0 ? std::exp(-gap) : 1;
  const bool is_short = length < 1e-4;
  const double reach = is_short ? 1 - length / 2 : -std::expm1(-length) / length;
  return {.size = variance,
          .kept = before * (1 - length * reach),
          .reach_later = before * reach,
          .reach = reach,
          .self = is_short ? 1 - length / 3 : 2 * (1 - reach) / length};
}

int white_process_count(std::span<const noise::Process> processes) {
  return static_cast<int>(std::ranges::count(processes, noise::Process(noise::White{})));
}

std::vector<ColouredTerm> coloured_terms(std::span<const noise::Process> processes,
                                         const noise::Band& band) {
  std::vector<ColouredTerm> all;
  for_each_coloured(processes, band, [&](int process, std::size_t, const auto& terms) {
    for (const ColouredTerm& term : terms) all.emplace_back(term).process = process;
  });
  return all;
}

ColouredSums::ColouredSums(std::span<const noise::Process> processes, const noise::Band& band) {
  for_each_coloured(processes, band, [&](int process, std::size_t number, const auto& terms) {
    if (number == kinds_.size())
      kinds_.push_back({terms, {}, std::vector<RelaxationStep>(terms.size())});
    Kind& kind = kinds_[number];
    kind.processes.push_back(process);
    kind.later.resize(kind.later.size() + terms.size());
  });
}

RelaxationStep ColouredSums::stepwise(const ColouredTerm& term, double middle,
                                      double later_middle) {
  const double kept = term.correlation(middle, later_middle);
  return {.size = middle < term.delay ? 0 : term.variance, .kept = kept, .reach_later = kept};
}

double ColouredSums::change_before(double time) const {
  constexpr double rounding = 1e-6;  // of a period
  double latest = -INFINITY;
  for (const Kind& kind : kinds_) {
    if (kind.terms.empty() || !kind.terms.front().is_held) continue;
    const ColouredTerm& term = kind.terms.front();
    const double periods = std::ceil((time - term.delay) / term.period - rounding) - 1;
    if (periods >= 0) latest = std::max(latest, term.delay + periods * term.period);
  }
  return latest;
}

}  // namespace hiss::solver
