#include "analysis/linear_noise/covariance.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include <fmt/core.h>

#include "analysis/linear_noise/contributions.hpp"
#include "analysis/running/reporting.hpp"
#include "analysis/setup/advice.hpp"
#include "netlist/number.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis {
namespace {

constexpr std::size_t steps_between_nonlinearity_checks = 32;
/// Below this product of sigma and curvature, no device is far from its tangent.
constexpr double harmless_nonlinearity = 0.05;
constexpr double tolerated_distortion = 0.2;

void require_linearisable(const Problem& problem, netlist::Diagnostics& diagnostics) {
  if (problem.equations->size() - 1 > most_covariance_unknowns) {
    refuse(
        diagnostics,
        fmt::format("{} takes at most {} unknowns, and this circuit has {}; sample paths instead",
                    problem.spelt("covariance"), most_covariance_unknowns,
                    problem.equations->size() - 1));
  }
  if (problem.method == Method::trapezoidal)
    refuse(diagnostics, problem.spelt("covariance") + " works with euler and bdf2");
  if (std::isfinite(mna::shortest_delay(*problem.equations)))
    refuse(diagnostics, problem.spelt("covariance") +
                            " cannot carry noise along a transmission line; sample paths instead");
  if (problem.options.contributions_at.value_or(0) > problem.timing.stop * (1 + 1e-12))
    refuse(diagnostics, problem.spelt("at") + " must not be later than the stop time");
  if (problem.options.raise_fmax)
    refuse(diagnostics, problem.spelt("fmax", "auto") + " needs paths; give a number");
}

/// Follows the noise-free run, and keeps what the adjoint run will need.
class Follower {
 public:
  explicit Follower(const Problem& problem)
      : problem_(problem),
        terms_(coloured_terms(*problem.circuit, problem.band())),
        ranked_at_(problem.options.contributions_at.value_or(problem.timing.stop)) {}

  void operator()(const Stepper& stepper, Engine& engine) {
    if (!propagation_) {
      propagation_.emplace(problem_, engine, terms_);
    } else {
      const bool is_noisy = times.back() >= problem_.timing.noise_start * (1 - 1e-12);
      advance(*propagation_,
              tangent_of(stepper, engine, intensities_, is_noisy ? problem_.noise_scale : 0));
    }
    times.push_back(stepper.time());
    variances.insert(variances.end(), propagation_->variances().begin(),
                     propagation_->variances().end());
    intensities_ = lane_of(stepper.history().point.intensities, 0);
  }

  [[nodiscard]] std::vector<Contributions> contributions() const {
    return trace_back(problem_, steps_, terms_, gains_);
  }

  std::vector<double> times, variances;  ///< at each step; by step and probe
  std::size_t ranked_step = 0;
  double nonlinearity = 0;

 private:
  void advance(Propagation& propagation, TangentStep step) {
    propagation.advance(step);
    if (times.size() % steps_between_nonlinearity_checks == 0)
      nonlinearity = std::max(nonlinearity, std::sqrt(propagation.largest_nonlinearity(step)));
    if (step.middle() > ranked_at_ && !steps_.empty()) return;
    ranked_step = times.size();
    gains_ = propagation.direct_gains();
    if (static_cast<double>(steps_.size() * step.bytes()) > problem_.options.memory_budget)
      steps_.pop_front();
    steps_.push_back(std::move(step));
  }

  const Problem& problem_;
  std::vector<ColouredTerm> terms_;
  double ranked_at_;
  std::optional<Propagation> propagation_;
  std::vector<double> intensities_;  ///< at the last step
  std::deque<TangentStep> steps_;
  std::vector<DirectGains> gains_;
};

void fill_sigma(const Follower& follower, results::Result& result) {
  const std::size_t count = result.signals.size();
  for (const double time : result.time) {
    const std::size_t step =
        std::ranges::lower_bound(follower.times, time) - follower.times.begin();
    for (std::size_t k = 0; k < count; ++k)
      result.signals[k].sigma.push_back(
          std::sqrt(std::max(follower.variances[step * count + k], 0.0)));
  }
  for (results::SignalResult& signal : result.signals) signal.mean = signal.nominal;
}

/// Runs one block at its noise and at a thousandth of it. Were the circuit linear, the paths would
/// differ by just that factor. Returns the probes in which they do not.
std::vector<std::string> distorted_probes(const Problem& problem, const Course& course,
                                          const Host& host) {
  constexpr double weakening = 1e-3;
  const auto run_at = [&](double factor) {
    const noise::NoisePlan plan = problem.noise_plan(factor);
    return run_block(problem, course, {problem.circuit, &plan}, host.interrupt).stored;
  };
  const LaneVector strong = run_at(1);
  const LaneVector weak = run_at(weakening);
  std::vector<std::string> names;
  for (std::size_t k = 0; k < problem.probes.size(); ++k) {
    double misfit = 0;
    double size = 0;
    for (std::size_t cell = k; cell < std::min(strong.size(), weak.size());
         cell += problem.probes.size()) {
      for (int lane = 1; lane < numeric::lane_count; ++lane) {
        const double linear = (weak[cell][lane] - weak[cell][lane - 1]) / weakening;
        misfit += std::pow(strong[cell][lane] - strong[cell][lane - 1] - linear, 2);
        size += linear * linear + std::pow(1e-11 * weak[cell][lane], 2);  // not below rounding
      }
    }
    if (strong.size() < weak.size() || misfit > tolerated_distortion * tolerated_distortion * size)
      names.push_back(problem.probes[k].name);
  }
  return names;
}

void report_ranking(const Problem& problem, const Probe& probe, const Contributions& parts,
                    double variance, const results::Report& report) {
  const double total = std::accumulate(parts.variances.begin(), parts.variances.end(), 0.0);
  if (!(total > 0 && variance > 0)) return;
  if (total < 0.99 * variance) {
    report.warnings.push_back(
        fmt::format("the ranking for {} covers only the last {:.0f}% of its variance; raise {}",
                    probe.name, 100 * total / variance, problem.spelt("memory")));
  }
  std::map<int, double> by_element;
  for (std::size_t k = 0; k < parts.variances.size(); ++k)
    by_element[problem.circuit->structure.noise[k].element] += parts.variances[k] / total;
  std::vector<std::pair<int, double>> ranking(by_element.begin(), by_element.end());
  std::ranges::stable_sort(ranking, std::greater{}, &std::pair<int, double>::second);

  results::Table table{"contributions", probe.name, {{"share"}}};
  for (const auto& [element, share] : ranking) {
    const std::string& name = problem.equations->element(element).name;
    report.findings.signals[&probe - problem.probes.data()].contributions.push_back({name, share});
    table.row_labels.push_back(name);
    table.columns.front().values.push_back(share);
  }
  report.tables.push_back(std::move(table));
}

void report_contributions(const Problem& problem, const Follower& follower,
                          const results::Report& report) {
  // At this roughness a first-order response has lost about 5% of its sigma.
  const double tolerated_roughness = problem.method == Method::euler ? 0.1 : 0.3;
  // And at this suddenness a held sample has gained as much.
  constexpr double tolerated_suddenness = 0.6;
  const std::vector<Contributions> all = follower.contributions();
  const double time = follower.times[follower.ranked_step];
  report.findings.contributions_time = time;
  std::vector<std::string> unresolved;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const Probe& probe = problem.probes[k];
    report_ranking(problem, probe, all[k],
                   follower.variances[follower.ranked_step * all.size() + k], report);
    if (!probe.is_direct &&
        (all[k].roughness > tolerated_roughness || all[k].suddenness > tolerated_suddenness))
      unresolved.push_back(probe.name);
  }
  if (unresolved.empty()) return;
  report.warnings.push_back(fmt::format(
      "sigma of {} has not settled: the circuit is faster than the steps. Try {} or more",
      netlist::listed(unresolved),
      problem.spelt("fmax", netlist::spice_number(4 * problem.fmax, 3))));
}

}  // namespace

Outcome run_covariance(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  require_linearisable(problem, diagnostics);
  if (!host.is_first_rank()) return {};
  problem.circuit = std::make_shared<const mna::LaneCircuit>(
      mna::LaneEquations{problem.equations}, problem.observed(), mna::ParallelNoise::apart);
  find_start(problem);

  Follower follower(problem);
  const PilotRun pilot =
      run_pilot(problem, {.circuit = problem.circuit, .observer = std::ref(follower)},
                host.interrupt, host.progress);
  Outcome outcome = begin_outcome(problem, pilot.course, pilot.record, diagnostics);
  outcome.result.settings["analysis"] = "covariance";
  if (outcome.status != Status::done) return outcome;
  if (pilot.record.counters.split_steps > 0)
    give_up(diagnostics,
            "Newton's method needed the fixed step split, which the covariance cannot follow; "
            "shorten " +
                problem.spelt("step"));

  fill_sigma(follower, outcome.result);
  summarise_signals(problem, outcome);
  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    report_contributions(problem, follower, report);
  });
  if (!problem.analysed.empty() && !problem.options.small_signal)
    diagnostics.note({}, "measurements, jitter and spectra need paths, and are left out under " +
                             problem.spelt("covariance"));
  if (follower.nonlinearity <= harmless_nonlinearity) return outcome;
  if (std::isinf(follower.nonlinearity)) {
    const noise::NoisePlan plan = problem.noise_plan();
    warn_of_lost_jitter(problem,
                        run_pilot(problem, {problem.circuit, &plan}, host.interrupt).lost_jitter,
                        diagnostics);
  }
  if (const std::vector<std::string> names = distorted_probes(problem, pilot.course, host);
      !names.empty()) {
    diagnostics.warning({}, fmt::format("the noise is too large for linearising: sampled paths of "
                                        "{} do not scale with it. Sample paths instead",
                                        netlist::listed(names)));
  }
  return outcome;
}

}  // namespace hiss::analysis
