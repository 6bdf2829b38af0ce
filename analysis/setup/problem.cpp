#include "analysis/setup/problem.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analysis/setup/probes.hpp"
#include "mna/compiled/call.hpp"
#include "mna/noise_selection.hpp"
#include "netlist/number.hpp"
#include "netlist/spelling.hpp"
#include "solver/linear/lane_lu.hpp"
#include "solver/start/initial_point.hpp"

namespace hiss::analysis {
namespace {

using netlist::Diagnostics;
using netlist::Netlist;
using netlist::Signal;

constexpr std::int64_t default_paths = 128;
constexpr std::int64_t default_steered_paths = 4096;
constexpr results::Interval audio_band{20, 20e3};
constexpr std::int64_t most_paths = 1'000'000'000;
/// The bound on a run that goes on until it is precise enough.
constexpr std::int64_t paths_for_precision = 10'000'000;
constexpr double least_intervals = 1000;
constexpr double least_steps_per_period = 8;

RunKind kind_of(const Options& options) {
  if (options.variation == Variation::collocation) return RunKind::collocation;
  if (options.variation == Variation::galerkin) return RunKind::galerkin;
  return options.covariance ? RunKind::covariance : RunKind::paths;
}

/// Room for a cell in the result, in the sums behind it, and in four blocks under way.
double bytes_per_cell(const Options& options) {
  return 4.0 * sizeof(Lanes) +
         sizeof(double) * (5.0 + options.quantile_levels.size() + 2.0 * options.kept_paths);
}

void stop_on_errors(const Diagnostics& diagnostics) {
  if (diagnostics.failed()) throw Stopped(true);
}

Netlist netlist_of(const DeckPointer& deck, const Options& options, std::span<const double> draws,
                   Diagnostics& diagnostics) {
  Netlist netlist = netlist::elaborate(deck, {options.parameters, draws}, diagnostics);
  if (options.stop_time) {
    netlist.transient = netlist.transient.value_or(netlist::Transient{});
    netlist.transient->stop = *options.stop_time;
  }
  if (options.print_step && netlist.transient) netlist.transient->step = *options.print_step;
  if (options.rewrite && !diagnostics.failed()) options.rewrite(netlist);
  return netlist;
}

/// Which inputs of modules the random variables reach, from two sets of draws with no pattern.
std::shared_ptr<const mna::VaryingInputs> varying_inputs(const Problem& problem,
                                                         const Netlist& nominal) {
  if (!std::ranges::any_of(nominal.elements, mna::may_call_module)) return nullptr;
  std::vector<Netlist> netlists{nominal};
  for (const double side : {1.0, -1.0}) {
    std::vector<double> draws(nominal.random_variables.size());
    for (std::size_t k = 0; k < draws.size(); ++k)
      draws[k] = side * (0.5 + 0.4 * std::sin(k + 1.0));
    Diagnostics ignored;
    netlists.push_back(netlist_of(problem.deck, problem.options, draws, ignored));
  }
  return mna::varying_inputs(netlists);
}

double default_step(const netlist::Transient& transient) {
  double step = transient.stop / least_intervals;
  for (const double limit : {transient.step, transient.max_step}) {
    if (limit > 0) step = std::min(step, limit);
  }
  return step;
}

/// Without the last bits, which would show as 4999999999.999999 Hz.
double rounded(double value) {
  return netlist::parse_number(fmt::format("{:.15g}", value)).value_or(value);
}

std::shared_ptr<const mna::Equations> equations_of(Netlist netlist, const Problem& problem,
                                                   Diagnostics& diagnostics) {
  mna::Equations equations = mna::build_equations(
      std::make_shared<const Netlist>(std::move(netlist)), problem.build, diagnostics);
  mna::select_noise(equations, problem.options.noise_on, problem.options.noise_off, diagnostics);
  if (problem.options.amend && !diagnostics.failed()) problem.options.amend(equations);
  // An adjoint run has no gain from a source whose node is tied.
  for (mna::Drive& drive : equations.drives) {
    if (!problem.options.spectra.empty() &&
        equations.element(drive.element).name == problem.options.input)
      drive.held = {};
  }
  return std::make_shared<const mna::Equations>(std::move(equations));
}

void require_input(const Problem& problem, Diagnostics& diagnostics) {
  const std::string& name = problem.options.input;
  if (name.empty() || problem.input_drive() != nullptr) return;
  netlist::NearestName nearest(name);
  for (const mna::Drive& drive : problem.equations->drives)
    nearest.consider(problem.equations->element(drive.element).name);
  refuse(diagnostics, fmt::format("{} needs an independent source, V or I, and '{}' is none{}",
                                  problem.spelt("input"), name, nearest.hint()));
}

void set_ensemble(Problem& problem, Diagnostics& diagnostics) {
  const Options& options = problem.options;
  const netlist::NoiseCard& card = problem.netlist().noise;
  const std::int64_t usual_paths =
      options.rare.empty() ? card.samples.value_or(default_paths) : default_steered_paths;
  problem.paths = options.paths.value_or(options.precision ? paths_for_precision : usual_paths);
  problem.seed = options.seed.value_or(card.seed.value_or(1));
  problem.noise_scale = options.noise_scale.value_or(card.scale.value_or(1));
  if (problem.paths > most_paths || options.first_path > most_paths)
    refuse(diagnostics, "a run has at most a billion paths");

  // A deck may ask for more accuracy. SPICE's reltol bounds something else, and is five times ours.
  const netlist::Options& deck = problem.netlist().options;
  solver::Tolerances& tolerances = problem.tolerances;
  tolerances.relative =
      options.reltol.value_or(std::clamp(0.2 * deck.reltol.value_or(1), 1e-6, tolerances.relative));
  tolerances.voltage = std::clamp(0.1 * deck.vntol.value_or(1), 1e-12, tolerances.voltage);
  tolerances.current = std::clamp(deck.abstol.value_or(1), 1e-18, tolerances.current);
}

void set_timing(Problem& problem, Diagnostics& diagnostics) {
  const Options& options = problem.options;
  const netlist::Transient& transient = *problem.netlist().transient;
  const netlist::NoiseCard& card = problem.netlist().noise;
  problem.timing = {.stop = transient.stop,
                    .first_stored = transient.start,
                    .noise_start = options.noise_start,
                    .fixed_step = options.step.value_or(0)};
  if (transient.start >= transient.stop)
    refuse(diagnostics, "the stop time must come after the start of the output",
           transient.position);
  if (options.noise_start >= transient.stop)
    refuse(diagnostics, problem.spelt("noise_start") + " must come before the stop time");
  if (problem.timing.fixed_step > transient.stop)
    refuse(diagnostics, problem.spelt("step") + " must not be longer than the run");
  if (problem.timing.fixed_step > mna::shortest_delay(*problem.equations)) {
    refuse(diagnostics,
           problem.spelt("step") + " must not be longer than the delay of a transmission line");
  }
  problem.lowest_frequency = options.fmin.value_or(card.fmin.value_or(1 / transient.stop));
  set_bandwidth(problem,
                options.fmax.value_or(card.fmax.value_or(rounded(0.5 / default_step(transient)))),
                diagnostics);
  if (problem.timing.spacing > transient.stop * (1 + 1e-9)) {
    refuse(diagnostics, fmt::format("an fmax of {} is too low for a run of {}; M is milli, as in "
                                    "SPICE, and meg is a million",
                                    netlist::engineering(problem.fmax, "Hz", 3),
                                    netlist::engineering(transient.stop, "s", 3)));
  }
  if (problem.lowest_frequency >= problem.fmax && (options.fmin || card.fmin))
    refuse(diagnostics, "fmin must be below fmax");
  if (problem.lowest_frequency < 1e-15 * problem.fmax)
    refuse(diagnostics, "fmin must be within 15 decades of fmax");
}

}  // namespace

Options Problem::options_in_effect() const {
  Options resolved = options;
  resolved.seed = seed;
  resolved.fmax = fmax;
  resolved.fmin = lowest_frequency;
  resolved.noise_scale = noise_scale;
  resolved.reltol = tolerances.relative;
  return resolved;
}

std::vector<mna::Pair> Problem::observed() const {
  std::vector<mna::Pair> pairs;
  for (const auto* list : {&probes, &analysed}) {
    for (const Probe& probe : *list) pairs.push_back(probe.unknowns);
  }
  return pairs;
}

std::vector<Signal> Problem::analysed_signals() const {
  std::vector<Signal> signals;
  signals.reserve(analysed.size());
  for (const Probe& probe : analysed) signals.push_back(probe.signal);
  return signals;
}

Problem with_end_rows_only(Problem problem) {
  problem.wants_row = [](double, double) { return false; };
  return problem;
}

void find_start(Problem& problem) {
  Engine engine(*problem.circuit, make_lane_lu);
  solver::InitialPoint initial =
      initial_point(engine, problem.uses_initial_conditions, problem.timing.longest_step);
  if (!initial.report.converged()) {
    problem.start_failure = explain_start(*problem.circuit, initial.report, 0);
    initial.point = Point(*problem.circuit);
  }
  problem.starts_cold |= initial.is_cold;
  problem.uses_initial_conditions |= initial.is_cold;
  problem.start = std::move(initial.point);
}

const mna::Drive* Problem::input_drive() const {
  const auto found = std::ranges::find_if(equations->drives, [&](const mna::Drive& drive) {
    const netlist::Element& source = equations->element(drive.element);
    return source.name == options.input &&
           std::holds_alternative<netlist::IndependentSource>(source.kind);
  });
  return found == equations->drives.end() ? nullptr : &*found;
}

const Probe& Problem::analysed_probe(const std::string& text) const {
  Diagnostics reported_already;
  const Signal signal = netlist::parse_signal(text, netlist(), reported_already).value_or(Signal{});
  return *std::ranges::find(analysed, signal, &Probe::signal);
}

void set_bandwidth(Problem& problem, double fmax, Diagnostics& diagnostics) {
  Timing& timing = problem.timing;
  const netlist::Transient& transient = *problem.netlist().transient;
  problem.fmax = fmax;
  timing.spacing = 0.5 / fmax;
  timing.longest_step =
      std::min({default_step(transient), timing.spacing, mna::shortest_delay(*problem.equations)});
  double shortest_period = INFINITY;
  for (const mna::Drive& drive : problem.equations->drives) {
    shortest_period = std::min(shortest_period, drive.waveform.period());
    if (drive.waveform.oscillates())
      timing.longest_step =
          std::min(timing.longest_step, drive.waveform.period() / least_steps_per_period);
  }
  if (timing.fixed_step > 0) timing.longest_step = timing.fixed_step;

  const double least_steps =
      timing.stop / std::min({timing.longest_step, timing.spacing, shortest_period});
  if (!(least_steps <= solver::step_limit)) {
    refuse(diagnostics,
           fmt::format("the run needs {:.3g} steps or more, and the limit is {:.3g}; shorten it, "
                       "or lengthen its step",
                       least_steps, static_cast<double>(solver::step_limit)),
           transient.position);
  }
}

Problem prepare(const DeckPointer& deck, const Options& options, Diagnostics& diagnostics,
                bool needs_transient) {
  Problem problem{.deck = deck, .options = options, .kind = kind_of(options)};
  if (options.a_weighted && !options.band) problem.options.band = audio_band;
  problem.method = options.method;
  problem.parameters_vary = options.variation != Variation::nominal;
  problem.most_cells = options.memory_budget / bytes_per_cell(options);
  problem.is_timed = options.profile;
  Netlist netlist = netlist_of(deck, options, {}, diagnostics);
  if (!netlist.transient) {
    if (!needs_transient) {
      diagnostics.note({},
                       "the deck has no .tran line, so a run will need " + options.spelt("tstop"));
    } else if (!diagnostics.failed()) {
      diagnostics.error({},
                        "the deck has no .tran line; add one, or give " + options.spelt("tstop"));
    }
    netlist.transient = netlist::Transient{.stop = 1e-6};
    problem.options.stop_time = netlist.transient->stop;
  }
  const netlist::Transient& transient = *netlist.transient;
  problem.uses_initial_conditions = transient.use_initial_conditions;
  problem.build.time_scale = {transient.step > 0 ? transient.step : default_step(transient),
                              transient.stop};

  choose_probes(problem, netlist, diagnostics);
  for (const auto* list : {&problem.probes, &problem.analysed}) {
    for (const Probe& probe : *list) problem.build.observed.push_back(probe.signal);
  }
  if (problem.parameters_vary) problem.build.varying = varying_inputs(problem, netlist);
  problem.equations = equations_of(std::move(netlist), problem, diagnostics);
  stop_on_errors(diagnostics);
  if (problem.probes.empty()) refuse(diagnostics, "the deck has no node but ground");
  for (auto* list : {&problem.probes, &problem.analysed}) {
    for (Probe& probe : *list) probe.unknowns = problem.equations->locate(probe.signal);
  }

  require_input(problem, diagnostics);
  set_ensemble(problem, diagnostics);
  set_timing(problem, diagnostics);
  problem.circuit = std::make_shared<const mna::LaneCircuit>(mna::LaneEquations{problem.equations},
                                                             problem.observed());
  find_start(problem);
  if (problem.starts_cold)
    diagnostics.warning({},
                        "no operating point was found, as in a loop of logic that has no state of "
                        "rest, so the run starts as under uic");

  problem.diagnosis =
      std::make_shared<const mna::Diagnosis>(*problem.equations, lane_of(problem.start.x, 0));
  for (auto* list : {&problem.probes, &problem.analysed}) {
    for (Probe& probe : *list) probe.is_direct = problem.diagnosis->degree(probe.unknowns) == 0;
  }
  return problem;
}

std::shared_ptr<const mna::Equations> equations_at(const Problem& problem,
                                                   std::span<const double> draws) {
  Diagnostics diagnostics;
  auto equations = equations_of(netlist_of(problem.deck, problem.options, draws, diagnostics),
                                problem, diagnostics);
  for (const netlist::Message& message : diagnostics.messages()) {
    if (message.severity == netlist::Severity::error) {
      throw std::invalid_argument(
          fmt::format("{}:{}: {}", message.file, message.line, message.text));
    }
  }
  if (!mna::same_structure(*problem.equations, *equations)) {
    throw std::invalid_argument(
        "its parameters change the structure of the circuit, as when a resistance or a "
        "capacitance of a model is 0 at some values only");
  }
  return equations;
}

}  // namespace hiss::analysis
