// Which signals white noise reaches directly, and the index of the equations.
//
// Linearised, a signal answers a noise source with H(s) = e' (sC + G)^-1 g, which for large s grows
// as s^degree. Below 0 the signal is smooth; at 0 it carries white noise; above 0 it is a
// derivative of white noise. The index is one more than the highest degree for any input.
//
// The degree depends on how things are connected and on which slopes are zero, not on their sizes.
// So each slope is replaced by a random number near 1. All time constants are then near 1 too, and
// three sparse solves at large s show every degree, with no projector or dense matrix.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "mna/linearisation.hpp"
#include "mna/topology.hpp"

namespace hiss::mna {

enum class NoiseClass {
  regular,         ///< no noise enters a constraint
  direct,          ///< the states are well defined, but some signals carry white noise
  nonlinear,       ///< such a signal drives a nonlinear device
  differentiated,  ///< some signal is the derivative of white noise
};

constexpr std::string_view name_of(NoiseClass noise) {
  return std::array{"regular", "direct", "nonlinear", "differentiated"}.at(static_cast<int>(noise));
}

class Diagnosis {
 public:
  /// At the solution `x` of time 0. The equations must outlive it.
  Diagnosis(const Equations& equations, std::span<const double> x);

  /// Nothing if the equations are singular.
  [[nodiscard]] std::optional<int> index() const { return index_; }
  [[nodiscard]] NoiseClass noise_class() const;

  /// -1 for a smooth signal, 0 for a direct one, more for a differentiated one.
  [[nodiscard]] int degree(Pair signal) const;

  /// The controls of nonlinear terms that are not smooth.
  [[nodiscard]] const std::vector<NonlinearControl>& rough_controls() const {
    return rough_controls_;
  }

  /// Those of them whose elements have an effect on one of the signals.
  [[nodiscard]] std::vector<NonlinearControl> rough_controls_reaching(
      std::span<const Pair> signals) const;

  struct Cause {
    ElementGroup sources;          ///< whose noise is differentiated
    ElementGroup differentiators;  ///< whose charge or flux carries it as white noise
  };
  [[nodiscard]] Cause cause_of(Pair differentiated_signal) const;

 private:
  /// Solutions for a few random inputs, at each of three values of s.
  using Responses = std::array<std::vector<double>, 3>;

  [[nodiscard]] numeric::SparseMatrix matrix_at(double s) const;
  [[nodiscard]] std::optional<Responses> respond(const std::vector<double>& inputs,
                                                 bool transposed) const;
  [[nodiscard]] int degree_in(const Responses& responses, Pair signal, int first_input) const;

  const Equations& equations_;
  std::vector<Coupling> generic_;
  double large_s_ = 0;
  std::optional<Responses> responses_;  ///< to the noise, then to an input in every row
  std::optional<int> index_;
  std::vector<NonlinearControl> rough_controls_;
};

}  // namespace hiss::mna
