#include "analysis/chaos/chaos.hpp"

#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "analysis/chaos/collocation.hpp"
#include "analysis/chaos/galerkin.hpp"
#include "analysis/chaos/report.hpp"
#include "analysis/running/reporting.hpp"
#include "analysis/setup/option_table.hpp"
#include "netlist/text.hpp"

namespace hiss::analysis::chaos {
namespace {

constexpr double most_polynomials = 2000;
constexpr double most_collocation_nodes = 20'000;
/// Multiplications that form the coupled matrix once: entries x polynomials^2 x nodes.
constexpr double most_galerkin_work = 1e9;

bool is_galerkin(const Problem& problem) { return problem.kind == RunKind::galerkin; }

[[noreturn]] void refuse_size(const Problem& problem, const std::string& excess,
                              netlist::Diagnostics& diagnostics) {
  refuse(
      diagnostics,
      fmt::format(
          "degree {} in {} random parameters needs {}; lower {}, or use {}", problem.options.degree,
          problem.netlist().random_variables.size(), excess, problem.spelt("degree"),
          problem.spelt("vary", is_galerkin(problem) ? "collocation or sampling" : "sampling")));
}

Basis basis_for(const Problem& problem, netlist::Diagnostics& diagnostics) {
  const Variables variables = problem.netlist().random_variables;
  const double count = count_terms(variables, problem.options.degree);
  if (count > most_polynomials) {
    refuse_size(problem,
                fmt::format("{:g} polynomials, and the limit is {}", count, most_polynomials),
                diagnostics);
  }
  return {variables, problem.options.degree};
}

Grid grid_for(const Problem& problem, const Basis& basis, netlist::Diagnostics& diagnostics) {
  const double work_per_node =
      std::pow(basis.size(), 2) * problem.circuit->structure.jacobian.entry_count();
  std::optional<Grid> grid = is_galerkin(problem)
                                 ? galerkin_grid(basis, std::min(most_galerkin_work / work_per_node,
                                                                 most_collocation_nodes))
                                 : collocation_grid(basis, most_collocation_nodes);
  if (grid) return std::move(*grid);
  refuse_size(problem,
              is_galerkin(problem)
                  ? fmt::format("a coupled system of {} unknowns, which is too dense to solve",
                                std::int64_t{basis.size()} * (problem.equations->size() - 1))
                  : fmt::format("more than {} runs", most_collocation_nodes),
              diagnostics);
}

void note_omissions(const Problem& problem, netlist::Diagnostics& diagnostics) {
  diagnostics.note({}, fmt::format("{} runs without noise, so sigma is that of the "
                                   "tolerances alone; {} gives both together",
                                   problem.spelt("vary", name_of(problem.kind)),
                                   problem.spelt("vary", "sampling")));
  std::vector<std::string> unused;
  for (const char* name : {"paths", "precision", "resume", "jitter", "spectrum", "small_signal"}) {
    if (!option_named(name).value.show(problem.options).empty())
      unused.push_back(problem.spelt(name));
  }
  if (!unused.empty())
    diagnostics.note({}, "polynomial chaos has no use for " + netlist::listed(unused));
}

Solution solve_for_coefficients(Problem problem, const Basis& basis, const Grid& grid,
                                const Host& host, netlist::Diagnostics& diagnostics) {
  // A stored value costs about 90 numbers in any run, and here one more for each polynomial.
  problem.most_cells /= 1 + basis.size() / 90.0;
  try {
    return (is_galerkin(problem) ? solve_coupled : collocate)(problem, basis, grid, host,
                                                              diagnostics);
  } catch (const std::invalid_argument& fault) {
    refuse(diagnostics, fmt::format("{}. A lower {} stays nearer to the nominal values, and a "
                                    "uniform law within its bounds",
                                    fault.what(), problem.spelt("degree")));
  }
}

/// A record of the mean, for a circuit that fails at exactly its nominal values.
BlockRecord mean_record(const Solution& solution) {
  BlockRecord record{.times = solution.times};
  for (std::size_t row = 0; row < record.times.size(); ++row) {
    for (const Expansion& signal : solution.expansions.signals)
      record.stored.push_back(numeric::broadcast(signal.front()[row]));
  }
  return record;
}

Outcome run_expansion(const Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  const Basis basis = basis_for(problem, diagnostics);
  const Grid grid = grid_for(problem, basis, diagnostics);
  if (!host.is_first_rank()) return {};
  note_omissions(problem, diagnostics);

  Solution solution = solve_for_coefficients(problem, basis, grid, host, diagnostics);
  BlockRecord nominal{.ending = solution.ending};
  std::vector<double> nominal_measures(problem.netlist().measures.size(), NAN);
  if (solution.ending == Ending::finished) {
    nominal = problem.start_failure
                  ? BlockRecord{.ending = Ending::failed, .failures = {*problem.start_failure}}
                  : run_block(problem, solution.course, {problem.circuit}, host.interrupt);
  }
  if (nominal.ending == Ending::failed) {
    diagnostics.warning({}, fmt::format("the mean stands in for the nominal run, which fails: {}",
                                        nominal.failures.front().reason));
    nominal = mean_record(solution);
  } else if (nominal.ending == Ending::finished) {
    nominal_measures = measures_at(problem, analysed_times(problem, solution.course), nominal, {});
  }

  Outcome outcome = begin_outcome(problem, solution.course, nominal, diagnostics);
  outcome.result.settings["degree"] = std::to_string(basis.degree);
  for (const char* of_noise : {"seed", "fmax", "fmin", "noise_scale"})
    outcome.result.settings.erase(of_noise);
  outcome.findings().run.noise_sources.clear();
  outcome.counters += solution.counters;
  outcome.findings().run.split_steps = outcome.counters.split_steps;
  if (outcome.status == Status::done) {
    report_expansions(problem, basis, grid, std::move(solution.expansions), nominal_measures,
                      outcome, diagnostics);
  }
  return outcome;
}

}  // namespace
}  // namespace hiss::analysis::chaos

namespace hiss::analysis {

Outcome run_chaos(const Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  return chaos::run_expansion(problem, host, diagnostics);
}

}  // namespace hiss::analysis
