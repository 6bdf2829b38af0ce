#include "mna/diagnosis.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "numeric/sparse_lu.hpp"

namespace hiss::mna {
namespace {

/// Random inputs for each question; with several, no response is small by chance.
constexpr int trial_count = 3;
constexpr double s_ratio = 3;
constexpr double negligible_capacitance = 1e-24;  // F
/// A response of degree d is near s^d; one that is smaller by this factor is rounding.
constexpr double negligible_response = 1e-9;

/// The same numbers in every run and with every standard library.
class Dice {
 public:
  double size() { return 1 + static_cast<double>(engine_() >> 11) * 0x1p-53; }
  double signed_size() { return (engine_() & 1U) != 0 ? size() : -size(); }

 private:
  std::mt19937_64 engine_;
};

/// Inductors keep their coupling coefficients, since k = 1 is a case of its own.
std::vector<Coupling> with_generic_values(const Equations& equations,
                                          std::vector<Coupling> couplings) {
  const auto is_flux = [&](const Coupling& term) {
    const char letter = equations.element(term.element).letter;
    return term.kind == Coupling::Kind::charge && (letter == 'l' || letter == 'k') &&
           term.row.plus == 0 && term.column.minus == 0 &&
           equations.unknowns[term.column.plus].kind == Unknown::Kind::inductor_current;
  };
  std::erase_if(couplings, [](const Coupling& term) {
    return term.kind == Coupling::Kind::dc_aid ||
           std::abs(term.value) <=
               (term.kind == Coupling::Kind::charge ? negligible_capacitance : 0);
  });

  Dice dice;
  std::vector<double> per_turn(equations.size(), 0.0);
  for (const Coupling& term : couplings) {
    if (is_flux(term) && term.row.minus == term.column.plus)
      per_turn[term.column.plus] = dice.size() / std::sqrt(std::abs(term.value));
  }
  for (Coupling& term : couplings) {
    if (is_flux(term)) {
      term.value *= per_turn[term.row.minus] * per_turn[term.column.plus];
    } else if (term.kind != Coupling::Kind::incidence) {
      term.value = std::copysign(dice.size(), term.value);
    }
  }
  return couplings;
}

void add_input(std::span<double> side, Pair row, double value) {
  side[row.plus] += value;
  side[row.minus] -= value;
  side[0] = 0;
}

}  // namespace

Diagnosis::Diagnosis(const Equations& equations, std::span<const double> x)
    : equations_(equations),
      generic_(with_generic_values(equations, linearise(equations, 0, x).couplings)) {
  const std::size_t size = equations.size();
  // A node with many conductances has a short time constant.
  std::vector<int> load(size, 0);
  for (const Coupling& term : generic_) ++load[term.row.plus], ++load[term.row.minus];
  load[0] = 0;
  large_s_ = std::max(3e3, 30.0 * std::ranges::max(load));

  Dice dice;
  std::vector<double> inputs(2 * trial_count * size, 0.0);
  for (int k = 0; k < trial_count; ++k) {
    const std::span<double> noise = std::span(inputs).subspan(k * size, size);
    for (const NoiseSource& source : equations.noise) {
      if (source.active && source.is_white()) add_input(noise, source.row, dice.signed_size());
    }
    for (std::size_t row = 1; row < size; ++row)
      inputs[(trial_count + k) * size + row] = dice.signed_size();
  }
  responses_ = respond(inputs, false);
  if (!responses_) return;

  index_ = 0;
  for (int unknown = 1; unknown < equations.size(); ++unknown) {
    index_ = std::max(*index_, 1 + degree_in(*responses_, {unknown, 0}, trial_count));
  }
  for (const NonlinearControl& one : nonlinear_controls(equations)) {
    if (degree(one.control) >= 0) rough_controls_.push_back(one);
  }
}

numeric::SparseMatrix Diagnosis::matrix_at(double s) const {
  numeric::Triplets triplets;
  triplets.add(0, 0, 1);
  for (const Coupling& term : generic_) {
    stamp(triplets, term.row, term.column,
          term.kind == Coupling::Kind::charge ? s * term.value : term.value);
  }
  return triplets.matrix(equations_.size());
}

std::optional<Diagnosis::Responses> Diagnosis::respond(const std::vector<double>& inputs,
                                                       bool transposed) const {
  Responses responses{inputs, inputs, inputs};
  std::optional<numeric::SparseLu> lu;
  double s = large_s_;
  for (std::vector<double>& response : responses) {
    const numeric::SparseMatrix matrix = matrix_at(s);
    if (!lu) lu.emplace(matrix.pattern);
    if (!lu->factor({matrix.values.data()})) return std::nullopt;
    transposed ? lu->solve_transposed(response) : lu->solve(response);
    s *= s_ratio;
  }
  return responses;
}

int Diagnosis::degree_in(const Responses& responses, Pair signal, int first_input) const {
  std::array<double, 3> sizes{};
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    for (int input = first_input; input < first_input + trial_count; ++input) {
      const double* x = &responses[k][static_cast<std::size_t>(input) * equations_.size()];
      const double difference = std::abs(x[signal.plus] - x[signal.minus]);
      if (difference > 1e-12 * std::abs(x[signal.plus])) sizes[k] += difference;
    }
    if (!(sizes[k] > negligible_response)) return -1;
  }
  // Rounding has no steady slope.
  const double first = std::log(sizes[1] / sizes[0]) / std::log(s_ratio);
  const double second = std::log(sizes[2] / sizes[1]) / std::log(s_ratio);
  const double whole = std::round(second);
  if (sizes[0] < negligible_response * std::pow(large_s_, whole)) return -1;
  return std::abs(first - whole) < 0.4 && std::abs(second - whole) < 0.2
             ? std::max(static_cast<int>(whole), -1)
             : -1;
}

int Diagnosis::degree(Pair signal) const {
  return responses_ ? degree_in(*responses_, signal, 0) : -1;
}

NoiseClass Diagnosis::noise_class() const {
  int highest = -1;
  for (int unknown = 1; unknown < equations_.size(); ++unknown)
    highest = std::max(highest, degree({unknown, 0}));
  if (highest > 0) return NoiseClass::differentiated;
  if (!rough_controls_.empty()) return NoiseClass::nonlinear;
  return highest == 0 ? NoiseClass::direct : NoiseClass::regular;
}

std::vector<NonlinearControl> Diagnosis::rough_controls_reaching(
    std::span<const Pair> signals) const {
  if (rough_controls_.empty()) return {};
  // The adjoint solution says how much a current in each row moves the signals.
  const numeric::SparseMatrix matrix = matrix_at(1e-3);
  numeric::SparseLu lu(matrix.pattern);
  if (!lu.factor({matrix.values.data()})) return rough_controls_;
  Dice dice;
  std::vector<double> effect(equations_.size(), 0.0);
  for (const Pair signal : signals) add_input(effect, signal, dice.size());
  lu.solve_transposed(effect);

  std::vector<bool> has_effect(equations_.netlist->elements.size(), false);
  const auto note = [&](int element, Pair row) {
    if (std::abs(effect[row.plus] - effect[row.minus]) > 1e-12 * std::abs(effect[row.plus]))
      has_effect[element] = true;
  };
  for (const Coupling& term : generic_) note(term.element, term.row);
  for (const Behaviour& behaviour : equations_.behaviours) note(behaviour.element, behaviour.row);
  std::vector<NonlinearControl> reaching = rough_controls_;
  std::erase_if(reaching, [&](const NonlinearControl& one) { return !has_effect[one.element]; });
  return reaching;
}

Diagnosis::Cause Diagnosis::cause_of(Pair differentiated_signal) const {
  std::vector<double> inputs(trial_count * equations_.unknowns.size(), 0.0);
  for (int k = 0; k < trial_count; ++k)
    add_input(std::span(inputs).subspan(k * equations_.unknowns.size()), differentiated_signal, 1);
  const std::optional<Responses> sensitivity = respond(inputs, true);
  Cause cause;
  if (!sensitivity) return cause;
  for (const NoiseSource& source : equations_.noise) {
    if (source.active && source.is_white() && degree_in(*sensitivity, source.row, 0) > 0)
      cause.sources.push_back(source.element);
  }
  for (const Coupling& term : generic_) {
    if (term.kind == Coupling::Kind::charge && degree(term.column) >= 0 &&
        degree_in(*sensitivity, term.row, 0) >= 0) {
      cause.differentiators.push_back(term.element);
    }
  }
  return cause;
}

}  // namespace hiss::mna
