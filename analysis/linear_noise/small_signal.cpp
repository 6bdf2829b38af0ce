#include "analysis/linear_noise/small_signal.hpp"

#include <numbers>

#include "analysis/running/reporting.hpp"
#include "solver/start/initial_point.hpp"

namespace hiss::analysis {
namespace {

constexpr int points_per_decade = 20;

using Complex = std::complex<double>;

struct Admittance {
  numeric::SparsePattern pattern;
  std::vector<Complex> values;
};

Admittance admittance_at(const std::vector<mna::Coupling>& couplings, int size, double frequency) {
  using enum mna::Coupling::Kind;
  const Complex s(0, 2 * std::numbers::pi * frequency);
  numeric::Triplets real, imaginary;
  real.add(0, 0, 1);
  imaginary.add(0, 0, 0);
  for (const mna::Coupling& term : couplings) {
    if (term.kind == dc_aid) continue;
    const Complex value = term.value * (term.kind == charge ? s : std::exp(-s * term.delay));
    mna::stamp(real, term.row, term.column, value.real());
    mna::stamp(imaginary, term.row, term.column, value.imag());
  }
  const numeric::SparseMatrix in_phase = real.matrix(size);
  const numeric::SparseMatrix in_quadrature = imaginary.matrix(size);
  Admittance admittance{in_phase.pattern};
  for (std::size_t slot = 0; slot < in_phase.values.size(); ++slot)
    admittance.values.emplace_back(in_phase.values[slot], in_quadrature.values[slot]);
  return admittance;
}

}  // namespace

SmallSignal::SmallSignal(const mna::Equations& equations, double time, std::span<const double> x)
    : equations_(equations),
      tangent_(mna::linearise(equations, time, x)),
      lu_(admittance_at(tangent_.couplings, equations.size(), 1).pattern) {}

bool SmallSignal::solve(mna::Pair signal, double frequency) {
  if (!lu_.factor(admittance_at(tangent_.couplings, equations_.size(), frequency).values))
    return false;
  gains_.assign(equations_.size(), 0);
  gains_[signal.plus] += 1;
  gains_[signal.minus] -= 1;
  gains_[0] = 0;
  lu_.solve_transposed(gains_);
  return true;
}

std::vector<double> SmallSignal::process_gains() const {
  std::vector<Complex> responses(equations_.noise.size());
  for (std::size_t k = 0; k < responses.size(); ++k) {
    const mna::NoiseSource& source = equations_.noise[k];
    if (source.active) responses[k - source.lead] += gain_from(source.row) * tangent_.amplitudes[k];
  }
  std::vector<double> gains;
  gains.reserve(responses.size());
  for (const Complex response : responses) gains.push_back(std::norm(response));
  return gains;
}

std::vector<double> small_signal_density(const mna::Equations& equations, std::span<const double> x,
                                         mna::Pair signal, std::span<const double> frequencies) {
  SmallSignal circuit(equations, 0, x);
  std::vector<double> densities;
  for (const double frequency : frequencies) {
    double& density = densities.emplace_back(0);
    if (!circuit.solve(signal, frequency)) {
      density = INFINITY;
      continue;
    }
    const std::vector<double> gains = circuit.process_gains();
    for (std::size_t k = 0; k < gains.size(); ++k) {
      if (gains[k] != 0)
        density += gains[k] * noise::one_sided_density(equations.noise[k].process, frequency);
    }
  }
  return densities;
}

void add_small_signal(const Problem& problem, Outcome& outcome, netlist::Diagnostics& diagnostics) {
  Engine engine(*problem.circuit, make_lane_lu);
  const solver::InitialPoint rest = operating_point(engine);
  if (!rest.report.converged())
    return diagnostics.warning({}, "there is no operating point, so no small-signal density");

  const double lowest = std::min(problem.lowest_frequency, 1 / problem.timing.stop);
  const int intervals = std::max(
      static_cast<int>(std::ceil(points_per_decade * std::log10(problem.fmax / lowest))), 1);
  std::vector<double> frequencies;
  for (int k = 0; k <= intervals; ++k)
    frequencies.push_back(lowest * std::pow(problem.fmax / lowest, 1.0 * k / intervals));

  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    for (const std::string& text : problem.options.spectra) {
      const Probe& probe = problem.analysed_probe(text);
      std::vector<double> densities = small_signal_density(
          *problem.equations, lane_of(rest.point.x, 0), probe.unknowns, frequencies);
      for (double& density : densities) density *= problem.noise_scale * problem.noise_scale;
      report.tables.push_back(
          {"small_signal",
           probe.name,
           {{"frequency", "Hz", frequencies}, {"density", probe.unit() + "^2/Hz", densities}}});
    }
  });
}

}  // namespace hiss::analysis
