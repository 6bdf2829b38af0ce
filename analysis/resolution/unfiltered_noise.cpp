#include "analysis/resolution/unfiltered_noise.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/setup/advice.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

constexpr double faint_scale = 0.01;
/// Of the linear noise, as a root mean square. So much more changes a sigma by 1 to 15%.
constexpr double tolerated_misfit = 0.15;
/// On an edge no noise is in proportion, so so many of a probe's rows may misfit.
constexpr double tolerated_rows = 0.05;

/// How the paths of one signal lie about the noise-free run, at the full noise and at a faint one.
struct Proportion {
  double misfit = 0, size = 0;  ///< summed squares
  double rows = 0, misfit_rows = 0;
  bool misfits_at_end = false;
};

Proportion proportion_of(LaneVector BlockRecord::*values, std::size_t first, std::size_t stride,
                         const BlockRecord& nominal, const BlockRecord& full,
                         const BlockRecord& faint) {
  constexpr double rounding = 1e-8;  // of a value: the slack of Newton's method
  Proportion all;
  for (std::size_t cell = first; cell < (nominal.*values).size(); cell += stride) {
    const double centre = (nominal.*values)[cell][0];
    double misfit = 0, size = 0;
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      const double linear = ((faint.*values)[cell][lane] - centre) / faint_scale;
      misfit += std::pow((full.*values)[cell][lane] - centre - linear, 2);
      size += linear * linear + std::pow(rounding * centre / faint_scale, 2);
    }
    all.misfit += misfit;
    all.size += size;
    all.misfits_at_end = misfit > tolerated_misfit * tolerated_misfit * size;
    all.misfit_rows += all.misfits_at_end ? 1 : 0;
    ++all.rows;
  }
  return all;
}

bool amplitude_reads_controls(const mna::Behaviour& behaviour) {
  const mna::Program& program = behaviour.program;
  // The registers are the time, the controls, the constants, and then one for each instruction.
  std::vector<bool> reads(1 + behaviour.controls.size() + program.constants.size(), false);
  std::fill_n(reads.begin() + 1, behaviour.controls.size(), true);
  for (const mna::Instruction& instruction : program.instructions) {
    const auto operands =
        std::span(instruction.operands).first(netlist::operand_count(instruction.operation));
    reads.push_back(std::ranges::any_of(operands, [&](int operand) { return reads[operand]; }));
  }
  return std::ranges::any_of(std::span(program.results).last(behaviour.noise_count()),
                             [&](int result) { return reads[result]; });
}

/// A B source whose noise depends on the signals, if many steps are shorter than the grid. Within
/// an interval they see that noise as smooth, which moves the mean towards Stratonovich's.
const mna::Behaviour* smoothed_product(const Problem& problem, const Course& course) {
  constexpr double many_steps = 1.2;
  const double intervals = problem.timing.stop / problem.timing.spacing +
                           noise::points_of(problem.timing.extra_points).size();
  if (problem.kind != RunKind::paths || course.schedule.size() < many_steps * intervals)
    return nullptr;
  for (const mna::Behaviour& behaviour : problem.equations->behaviours) {
    if (behaviour.noise_count() > 0 && amplitude_reads_controls(behaviour)) return &behaviour;
  }
  return nullptr;
}

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

/// Nothing if the run has no judgement of it.
std::optional<double> direct_share_of(std::span<const Judgement> judgements, const Guide& guide,
                                      const Probe& probe) {
  const std::optional<std::size_t> place = guide.place_of(probe);
  std::optional<double> largest;
  for (const Judgement& one : judgements) {
    if (one.target.kind >= Target::Kind::probe && one.target.index == place)
      largest = std::max(largest.value_or(0), one.direct_share());
  }
  return largest;
}

void report_direct(const Problem& problem, const Guide& guide,
                   std::span<const Judgement> judgements, netlist::Diagnostics& diagnostics) {
  std::vector<std::string> grave, slight;
  for (const auto* list : {&problem.probes, &problem.analysed}) {
    for (const Probe& probe : *list) {
      if (!probe.is_direct) continue;
      const double share = direct_share_of(judgements, guide, probe).value_or(1);
      add_once(share > negligible_direct_share ? grave : slight, probe.name);
    }
  }
  for (const Judgement& one : judgements) {
    if (one.target.kind < Target::Kind::phase && one.direct_share() > negligible_direct_share) {
      for (const std::string& name : std::exchange(slight, {})) add_once(grave, name);
    }
  }
  const std::string fmax = netlist::engineering(problem.fmax, "Hz", 3);
  if (!grave.empty()) {
    diagnostics.warning({},
                        fmt::format("no capacitance filters the white noise in {}, so sigma there "
                                    "grows with the root of fmax (now {})",
                                    netlist::listed(grave), fmax));
  }
  if (!slight.empty()) {
    diagnostics.note(
        {}, fmt::format("some white noise in {} passes no capacitance; up to an fmax of {} "
                        "it adds under 1% to sigma",
                        netlist::listed(slight), fmax));
  }
}

}  // namespace

std::vector<std::string> rectified_signals(const Problem& problem, const Course& course,
                                           const BlockRecord& nominal, const BlockRecord* pilot,
                                           solver::Interrupt interrupt) {
  if (problem.diagnosis->rough_controls_reaching(problem.observed()).empty() &&
      smoothed_product(problem, course) == nullptr)
    return {};
  const auto run_at = [&](double factor) {
    const noise::NoisePlan plan = problem.noise_plan(factor);
    return run_block(problem, course, {problem.circuit, &plan}, interrupt);
  };
  const BlockRecord own = pilot != nullptr ? BlockRecord{} : run_at(1);
  const BlockRecord& full = pilot != nullptr ? *pilot : own;
  const BlockRecord faint = run_at(faint_scale);
  const auto is_whole = [&](const BlockRecord& record) {
    return record.stored.size() == nominal.stored.size() &&
           record.analysed.size() == nominal.analysed.size();
  };
  const bool are_whole = is_whole(full) && is_whole(faint);

  std::vector<std::string> names;
  for (const bool is_analysed : {false, true}) {
    const std::vector<Probe>& signals = is_analysed ? problem.analysed : problem.probes;
    const auto is_in_proportion = [&](std::size_t k) {
      const Proportion found =
          proportion_of(is_analysed ? &BlockRecord::analysed : &BlockRecord::stored, k,
                        signals.size(), nominal, full, faint);
      // A measurement may read just an edge.
      return !found.misfits_at_end && found.misfit_rows <= tolerated_rows * found.rows &&
             (!is_analysed || found.misfit <= tolerated_misfit * tolerated_misfit * found.size);
    };
    for (std::size_t k = 0; k < signals.size(); ++k) {
      if (!are_whole || !is_in_proportion(k)) add_once(names, signals[k].name);
    }
  }
  return names;
}

void report_unfiltered_noise(const Problem& problem, const Course& course, const Guide& guide,
                             std::span<const Judgement> judgements,
                             const std::vector<std::string>& rectified,
                             netlist::Diagnostics& diagnostics) {
  report_direct(problem, guide, judgements, diagnostics);
  if (const mna::Behaviour* source = smoothed_product(problem, course);
      source != nullptr && !rectified.empty()) {
    diagnostics.warning(
        problem.equations->element(source->element).position,
        fmt::format("this noise depends on the signals, and the steps are shorter than its grid, "
                    "so the mean of {} lies between Ito's and Stratonovich's; {} gives Ito's",
                    netlist::listed(rectified, 4),
                    problem.spelt("step", netlist::spice_number(problem.timing.spacing, 6))));
  }
  const std::vector<mna::NonlinearControl> driven =
      problem.diagnosis->rough_controls_reaching(problem.observed());
  if (driven.empty()) return;
  if (rectified.empty()) {
    return diagnostics.note(
        {},
        fmt::format("white noise drives the nonlinear {} directly, but too weakly to be rectified",
                    netlist::listed(driven_elements(problem, driven), 4)));
  }
  const netlist::Element& element = problem.equations->element(driven.front().element);
  std::string text = fmt::format("{}. The noise of {} is not in proportion to its sources",
                                 explain_nonlinear(problem, driven), netlist::listed(rectified, 4));
  if (const std::size_t dot = element.name.find('.'); dot != std::string::npos)
    text += fmt::format(". If that model was not made for noise, {} silences its parts",
                        problem.spelt("noise_off", element.name.substr(0, dot)));
  diagnostics.warning(element.position, text);
}

}  // namespace hiss::analysis
