#include "solver/linear_noise/small_signal.hpp"

#include <complex>
#include <numbers>

#include <nlohmann/json.hpp>

#include "numeric/sparse_lu.hpp"
#include "solver/reporting.hpp"
#include "solver/stepping/initial_point.hpp"

namespace hiss::solver {
namespace {

constexpr int points_per_decade = 20;

/// The complex matrix as a real one of twice the size, with the imaginary parts last.
numeric::SparseMatrix admittance_at(const std::vector<mna::Coupling>& couplings, int size,
                                    double frequency) {
  using enum mna::Coupling::Kind;
  const std::complex<double> s(0, 2 * std::numbers::pi * frequency);
  const auto imaginary = [size](mna::Pair pair) {
    return mna::Pair{pair.plus == 0 ? 0 : pair.plus + size,
                     pair.minus == 0 ? 0 : pair.minus + size};
  };
  numeric::Triplets triplets;
  triplets.add(0, 0, 1);
  triplets.add(size, size, 1);
  for (const mna::Coupling& term : couplings) {
    if (term.kind == dc_aid) continue;
    const std::complex<double> value =
        term.value * (term.kind == charge ? s : std::exp(-s * term.delay));
    mna::stamp(triplets, term.row, term.column, value.real());
    mna::stamp(triplets, imaginary(term.row), imaginary(term.column), value.real());
    mna::stamp(triplets, imaginary(term.row), term.column, value.imag());
    mna::stamp(triplets, term.row, imaginary(term.column), -value.imag());
  }
  return triplets.matrix(2 * size);
}

}  // namespace

std::vector<double> small_signal_density(const mna::Equations& equations, std::span<const double> x,
                                         mna::Pair signal, std::span<const double> frequencies) {
  const int size = equations.size();
  const mna::Linearisation tangent = mna::linearise(equations, 0, x);
  numeric::SparseLu lu(admittance_at(tangent.couplings, size, 1).pattern);
  std::vector<double> densities;
  for (const double frequency : frequencies) {
    double& density = densities.emplace_back(0);
    if (!lu.factor({admittance_at(tangent.couplings, size, frequency).values.data()})) {
      density = INFINITY;  // a resonance without loss
      continue;
    }
    // One adjoint solve gives the gain from every row.
    std::vector<double> gain(2 * size, 0.0);
    gain[signal.plus] += 1;
    gain[signal.minus] -= 1;
    gain[0] = 0;
    lu.solve_transposed(gain);
    for (std::size_t k = 0; k < equations.noise.size(); ++k) {
      const mna::NoiseSource& source = equations.noise[k];
      if (!source.active) continue;
      const auto [plus, minus] = source.row;
      density += std::norm(std::complex(gain[plus] - gain[minus],
                                        gain[size + plus] - gain[size + minus])) *
                 tangent.densities[k] * noise::one_sided_density(source.process, frequency);
    }
  }
  return densities;
}

void add_small_signal(const Problem& problem, Outcome& outcome, netlist::Diagnostics& diagnostics) {
  Engine engine(*problem.circuit, make_lane_lu);
  const InitialPoint rest = operating_point(engine);
  if (!rest.report.converged())
    return diagnostics.warning({}, "there is no operating point, so no small-signal density");

  const double lowest = std::min(problem.lowest_frequency, 1 / problem.timing.stop);
  const int intervals = std::max(
      static_cast<int>(std::ceil(points_per_decade * std::log10(problem.fmax / lowest))), 1);
  std::vector<double> frequencies;
  for (int k = 0; k <= intervals; ++k)
    frequencies.push_back(lowest * std::pow(problem.fmax / lowest, 1.0 * k / intervals));

  add_findings(outcome, diagnostics, [&](const results::Findings& findings) {
    for (const std::string& text : problem.options.spectra) {
      const Probe& probe = problem.analysed_probe(text);
      std::vector<double> densities = small_signal_density(
          *problem.equations, lane_of(rest.point.x, 0), probe.unknowns, frequencies);
      for (double& density : densities) density *= problem.noise_scale * problem.noise_scale;
      findings.json["spectra"][probe.name]["small_signal"] = {{"frequency", frequencies},
                                                              {"density", densities}};
      findings.tables.push_back(
          {"small_signal",
           probe.name,
           {{"frequency", "Hz", frequencies}, {"density", probe.unit() + "^2/Hz", densities}}});
    }
  });
}

}  // namespace hiss::solver
