#include "analysis/simulate.hpp"

#include <fmt/core.h>

#include "analysis/chaos/chaos.hpp"
#include "analysis/constraint/constraints.hpp"
#include "analysis/ensemble/ensemble.hpp"
#include "analysis/linear_noise/covariance.hpp"
#include "analysis/linear_noise/small_signal.hpp"
#include "analysis/rare/rare.hpp"
#include "analysis/running/threads.hpp"
#include "analysis/setup/advice.hpp"
#include "analysis/sweep/sweep.hpp"
#include "netlist/text.hpp"
#include "results/files/file_error.hpp"

namespace hiss::analysis {
namespace {

void review_variation(const Problem& problem, netlist::Diagnostics& diagnostics) {
  const std::vector<netlist::RandomVariable>& variables = problem.netlist().random_variables;
  if (problem.options.variation != Variation::nominal) {
    if (variables.empty())
      refuse(diagnostics,
             problem.spelt("vary") + " needs a random parameter, such as {agauss(1k, 50, 3)}");
    return;
  }
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const netlist::RandomVariable& variable : variables) names.push_back(variable.name);
  if (names.empty()) return;
  diagnostics.note({}, fmt::format("random parameters take their nominal values without {}: {}",
                                   problem.spelt("vary"), netlist::listed(names)));
}

/// An analysis of the noise, with the small-signal density if that is asked for.
Outcome analyse_noise(Outcome (*run)(Problem&, const Host&, netlist::Diagnostics&),
                      Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  if (problem.paths > 0 || problem.kind == RunKind::covariance) review_noise(problem, diagnostics);
  if (problem.start_failure) give_up(diagnostics, problem.start_failure->reason);
  Outcome outcome = run(problem, host, diagnostics);
  if (problem.options.small_signal && outcome.has_result())
    add_small_signal(problem, outcome, diagnostics);
  return outcome;
}

Outcome analyse(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  switch (problem.kind) {
    case RunKind::paths:
      return analyse_noise(problem.options.rare.empty() ? run_ensemble : run_rare, problem, host,
                           diagnostics);
    case RunKind::covariance: return analyse_noise(run_covariance, problem, host, diagnostics);
    case RunKind::collocation:
    case RunKind::galerkin: break;
  }
  if (!problem.options.rare.empty())
    refuse(diagnostics, problem.spelt("rare") + " excludes " + problem.spelt("vary"));
  return run_chaos(problem, host, diagnostics);
}

Outcome run_once(Problem problem, const Host& host, netlist::Diagnostics& diagnostics) {
  review_variation(problem, diagnostics);
  const std::vector<ConstraintPlan> plans = impose_constraints(problem, host, diagnostics);
  Outcome outcome = analyse(problem, host, diagnostics);
  report_constraints(plans, outcome, diagnostics);
  return outcome;
}

void keep_warnings(const netlist::Diagnostics& diagnostics, results::Result& result) {
  for (const netlist::Message& message : diagnostics.messages()) {
    if (message.severity != netlist::Severity::note)
      result.settings["warnings"] += netlist::headline(message) + '\n';
  }
}

Outcome run_all(const DeckPointer& deck, const Options& options, const Host& host,
                netlist::Diagnostics& diagnostics) {
  const std::optional<netlist::Sweep> sweep = sweep_of(deck, options);
  if (!sweep) return run_once(prepare(deck, options, diagnostics), host, diagnostics);
  return run_sweep(deck, *sweep, options, host, diagnostics, run_once);
}

}  // namespace

Outcome simulate(const DeckPointer& deck, const Options& options, const Host& host,
                 netlist::Diagnostics& diagnostics) {
  Outcome outcome;
  outcome.findings().run.method = name_of(options.method);
  try {
    with_threads(options.threads, [&] { outcome = run_all(deck, options, host, diagnostics); });
    keep_warnings(diagnostics, outcome.result);
  } catch (const Stopped& stop) {
    outcome.status = stop.by_input ? Status::bad_input : Status::failed;
  } catch (const results::FileError& fault) {
    diagnostics.error({}, fault.what());
    outcome.status = Status::bad_input;
  }
  return outcome;
}

}  // namespace hiss::analysis
