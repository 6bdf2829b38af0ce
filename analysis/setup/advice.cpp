#include "analysis/setup/advice.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

using netlist::listed;

std::string name_of(const mna::Equations& equations, mna::Pair pair) {
  if (pair.plus == 0 || pair.minus == 0) return equations.unknowns[pair.plus + pair.minus].name;
  return fmt::format("{} - {}", equations.unknowns[pair.plus].name,
                     equations.unknowns[pair.minus].name);
}

void review_differentiated(Problem& problem, netlist::Diagnostics& diagnostics) {
  const auto is_meaningless = [&](const Probe& probe) {
    return problem.diagnosis->degree(probe.unknowns) > 0;
  };
  if (problem.has_default_probes && !std::ranges::all_of(problem.probes, is_meaningless)) {
    std::vector<std::string> names;
    for (const Probe& probe : problem.probes) {
      if (is_meaningless(probe)) names.push_back(probe.name);
    }
    if (const auto first = std::ranges::find_if(problem.probes, is_meaningless);
        first != problem.probes.end()) {
      diagnostics.warning({},
                          fmt::format("{}. Left out of the results: {}",
                                      explain_differentiated(problem, first->name, first->unknowns),
                                      listed(names)));
    }
    std::erase_if(problem.probes, is_meaningless);
  }
  for (const auto* list : {&problem.probes, &problem.analysed}) {
    if (const auto probe = std::ranges::find_if(*list, is_meaningless); probe != list->end()) {
      refuse(diagnostics, explain_differentiated(problem, probe->name, probe->unknowns));
    }
  }
}

void review_nonlinear(const Problem& problem, netlist::Diagnostics& diagnostics) {
  const mna::Equations& equations = *problem.equations;
  if (problem.method == Method::trapezoidal && !problem.diagnosis->rough_controls().empty()) {
    const auto& [element, control] = problem.diagnosis->rough_controls().front();
    refuse(diagnostics, fmt::format("the trapezoidal rule would let the white noise in {} grow "
                                    "without bound, and it drives {}; "
                                    "use {}, or add a capacitance there",
                                    name_of(equations, control), equations.element(element).name,
                                    problem.spelt("method", "bdf2")));
  }
}

/// Judged by the first few corners, which show every parameter of a pulse.
bool have_same_corners(const mna::Drive& first, const mna::Drive& second) {
  double time = 0;
  for (int count = 0; count < 8 && std::isfinite(time); ++count) {
    const double next = first.waveform.corner_after(time);
    if (next != second.waveform.corner_after(time)) return false;
    time = next;
  }
  return true;
}

}  // namespace

void warn_of_moving_corners(const mna::LaneCircuit& pilot, netlist::Diagnostics& diagnostics) {
  const mna::Equations& first = pilot.equations();
  for (std::size_t k = 0; k < first.drives.size(); ++k) {
    if (std::ranges::all_of(pilot.lanes, [&](const auto& lane) {
          return have_same_corners(first.drives[k], lane->drives[k]);
        }))
      continue;
    diagnostics.warning(first.element(first.drives[k].element).position,
                        "the corners of this source move with the parameters, but results are "
                        "stored at common times; shorten the step of .tran to measure its edges");
  }
}

std::string explain_differentiated(const Problem& problem, const std::string& name,
                                   mna::Pair signal) {
  const mna::Diagnosis::Cause cause = problem.diagnosis->cause_of(signal);
  return fmt::format(
      "{} is the derivative of white noise, and has no meaning: the noise of {} is forced on {}. "
      "Give an inductor "
      "there a parallel resistance, or a capacitor a series one",
      name, listed(mna::names_of(cause.sources, *problem.equations), 3),
      listed(mna::names_of(cause.differentiators, *problem.equations), 3));
}

std::vector<std::string> driven_elements(const Problem& problem,
                                         std::span<const mna::NonlinearControl> controls) {
  mna::ElementGroup elements(controls.size());
  std::ranges::transform(controls, elements.begin(), &mna::NonlinearControl::element);
  return mna::names_of(elements, *problem.equations);
}

std::string explain_nonlinear(const Problem& problem,
                              std::span<const mna::NonlinearControl> controls) {
  std::vector<std::string> nodes;
  for (const auto& [element, control] : controls) {
    for (const int unknown : {control.plus, control.minus}) {
      const std::string& name = problem.equations->unknowns[unknown].name;
      if (nodes.size() < 100 && problem.diagnosis->degree({unknown, 0}) >= 0 &&
          std::ranges::count(nodes, name) == 0)
        nodes.push_back(name);
    }
  }
  return fmt::format(
      "white noise drives the nonlinear {} directly, so even the mean depends on fmax; a "
      "capacitance is wanted at {}",
      listed(driven_elements(problem, controls), 4), listed(nodes, 4));
}

void review_noise(Problem& problem, netlist::Diagnostics& diagnostics) {
  if (!problem.has_noise()) {
    if (problem.circuit->structure.noise.empty() &&
        problem.options.variation == Variation::nominal) {
      diagnostics.note({}, "the circuit has no active noise source, so all paths are the same");
    }
    return;
  }
  review_differentiated(problem, diagnostics);
  review_nonlinear(problem, diagnostics);
}

}  // namespace hiss::analysis
