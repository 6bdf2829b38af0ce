#include "analysis/convergence/convergence.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analysis/constraint/constraints.hpp"
#include "analysis/setup/advice.hpp"
#include "analysis/setup/problem.hpp"
#include "netlist/number.hpp"

namespace hiss::analysis {
namespace {

using numeric::lane_count;

/// The reference's own error is then a small part of the finest one that is measured.
constexpr int reference_refinement = 8;
constexpr std::int64_t default_study_paths = 64;

class Study {
 public:
  Study(Problem problem, int levels, const Host& host, netlist::Diagnostics& diagnostics)
      : problem_(std::move(problem)), levels_(levels), host_(host), diagnostics_(diagnostics) {
    // Each step divides the time into whole parts, and all share the points of the longest.
    const double stop = problem_.timing.stop;
    const double ratio = std::ldexp(1.0, levels - 1);
    const double longest_count = std::round(stop / (ratio * problem_.timing.longest_step));
    const std::string remedy =
        fmt::format("lower {} or {}", problem_.spelt("levels"), problem_.spelt("step"));
    if (longest_count < 2)
      refuse(diagnostics, "the longest step would span the whole run; " + remedy);
    longest_ = stop / longest_count;
    problem_.timing.first_stored = 0;
    problem_.timing.fixed_step = longest_ / ratio / reference_refinement;
    set_bandwidth(problem_, 0.5 / problem_.timing.fixed_step, diagnostics);
    if (longest_ > mna::shortest_delay(*problem_.equations))
      refuse(diagnostics, "the longest step would pass the delay of a line; " + remedy);
    noise_ = problem_.noise_plan();

    methods_ = {Method::euler, Method::bdf2};
    if (problem_.diagnosis->rough_controls().empty() || !problem_.has_noise()) {
      methods_.push_back(Method::trapezoidal);
    } else {
      diagnostics.note(
          {}, "the trapezoidal rule is left out, since white noise drives a nonlinear device");
    }
  }

  ConvergenceStudy run() {
    const std::int64_t blocks = std::max<std::int64_t>(numeric::blocks_for(problem_.paths), 1);
    std::vector<std::vector<double>> squares(levels_ * methods_.size());
    for (std::int64_t block = 0; block < blocks; ++block) {
      const LaneVector reference = solve(block, Method::bdf2, problem_.timing.spacing);
      for (std::size_t run = 0; run < squares.size(); ++run) {
        const LaneVector values = solve(block, methods_[run / levels_], step_of(run % levels_));
        squares[run].resize(values.size());
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
          for (int lane = 0; lane < lane_count; ++lane)
            squares[run][cell] += std::pow(values[cell][lane] - reference[cell][lane], 2);
        }
      }
      host_.report((block + 1.0) / blocks);
    }

    ConvergenceStudy study{problem_.netlist().title, blocks * lane_count, problem_.timing.spacing};
    for (int level = 0; level < levels_; ++level) study.steps.push_back(step_of(level));
    const std::size_t count = problem_.probes.size();
    for (std::size_t k = 0; k < count; ++k) {
      auto& signal = study.signals.emplace_back(
          ConvergenceStudy::Signal{problem_.probes[k].name, problem_.probes[k].unit()});
      for (std::size_t run = 0; run < squares.size(); ++run) {
        if (run % levels_ == 0) signal.curves.push_back({methods_[run / levels_]});
        double largest = 0;
        for (std::size_t cell = k; cell < squares[run].size(); cell += count)
          largest = std::max(largest, squares[run][cell]);
        signal.curves.back().errors.push_back(std::sqrt(largest / study.paths));
      }
    }
    return study;
  }

 private:
  [[nodiscard]] double step_of(std::size_t level) const {
    return std::ldexp(longest_, -static_cast<int>(level));
  }

  /// The probes at the points of the longest step.
  LaneVector solve(std::int64_t block, Method method, double step) {
    problem_.method = method;
    problem_.timing.fixed_step = problem_.timing.longest_step = step;
    const Course course{fixed_schedule(problem_.timing),
                        {},
                        static_cast<std::size_t>(std::llround(longest_ / step))};
    BlockRecord record = run_block(
        problem_, course, {problem_.circuit, problem_.paths > 0 ? &*noise_ : nullptr, block},
        host_.interrupt);
    if (record.ending == Ending::interrupted) throw Stopped(false);
    if (!record.failures.empty()) {
      give_up(diagnostics_,
              fmt::format("a path failed under {} at a step of {}: {}", name_of(method),
                          netlist::engineering(step, "s"), record.failures.front().reason));
    }
    if (record.counters.split_steps > 0) {
      diagnostics_.warning(
          {}, fmt::format(
                  "Newton's method needed some steps of {} split, so their errors are too small",
                  netlist::engineering(step, "s")));
    }
    return std::move(record.stored);
  }

  Problem problem_;
  int levels_;
  const Host& host_;
  netlist::Diagnostics& diagnostics_;
  double longest_ = 0;
  std::optional<noise::NoisePlan> noise_;
  std::vector<Method> methods_;
};

}  // namespace

double ConvergenceStudy::Curve::order(std::size_t level) const {
  return std::log2(errors[level - 1] / errors[level]);
}

results::Result ConvergenceStudy::as_result() const {
  results::Result result{title, {{"version", HISS_VERSION}, {"paths", std::to_string(paths)}}};
  for (const Signal& signal : signals) {
    results::Table& table = result.tables.emplace_back(
        results::Table{"convergence", signal.name, {{"step", "s", steps}}});
    for (const Curve& curve : signal.curves)
      table.columns.push_back({std::string(name_of(curve.method)), signal.unit, curve.errors});
  }
  return result;
}

ConvergenceStudy study_convergence(const DeckPointer& deck, Options options, int levels,
                                   const Host& host, netlist::Diagnostics& diagnostics) {
  options.paths = options.paths.value_or(default_study_paths);
  Problem problem = prepare(deck, options, diagnostics);
  impose_constraints(problem, host, diagnostics);
  problem.analysed.clear();
  if (problem.paths > 0) {
    // A signal with white noise in it has no value at an instant, so nothing to converge to.
    const auto is_rough = [&](const Probe& probe) {
      return problem.has_noise() && problem.diagnosis->degree(probe.unknowns) >= 0;
    };
    const auto rough = std::ranges::find_if(problem.probes, is_rough);
    if (rough != problem.probes.end() &&
        (!problem.has_default_probes || std::ranges::all_of(problem.probes, is_rough))) {
      refuse(
          diagnostics,
          fmt::format(
              "{} carries white noise, so its paths converge to nothing; probe a filtered signal",
              rough->name));
    }
    std::erase_if(problem.probes, is_rough);
    review_noise(problem, diagnostics);
  }
  if (problem.start_failure) give_up(diagnostics, problem.start_failure->reason);
  return Study(std::move(problem), levels, host, diagnostics).run();
}

}  // namespace hiss::analysis
