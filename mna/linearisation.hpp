// The equations' tangent at one solution: d(C dx) + G dx dt + (noise) dB = 0.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mna/equations.hpp"
#include "numeric/sparse_matrix.hpp"

namespace hiss::mna {

/// A nonlinear term's dependence on one voltage or current.
struct NonlinearControl {
  int element = 0;
  Pair control;
};

struct Linearisation {
  /// The equations' own couplings, then those of devices and expressions. The list has
  /// the same rows and columns at every solution.
  std::vector<Coupling> couplings;
  /// For each noise source, the square of its amplitude.
  std::vector<double> densities;
  /// Its amplitude, whose sign matters where several sources share a process.
  std::vector<double> amplitudes;
};

Linearisation linearise(const Equations& equations, double time, std::span<const double> x);

/// Those of its program, at the solution `x`.
std::vector<double> registers_of(const Behaviour& behaviour, double time,
                                 const std::function<double(int unknown)>& x);

/// Adds `value` at the coupling's four places, as far as they are off ground.
void stamp(numeric::Triplets& matrix, Pair row, Pair column, double value);

std::vector<NonlinearControl> nonlinear_controls(const Equations& equations);

}  // namespace hiss::mna
