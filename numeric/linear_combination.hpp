// Sums of vectors of lanes, written as formulas and computed in one pass:
//
//   assign(vectors, out, x + a * y - b * z);
#pragma once

#include <array>

#include "numeric/vector_kernels.hpp"

namespace hiss::numeric {

struct Scaled {
  Scaled(double by, const LaneVector& vector) : factor(by), values(vector.data()) {}
  Scaled(const LaneVector& vector) : Scaled(1, vector) {}

  double factor;
  const Lanes* values;
};

inline Scaled operator*(double factor, const LaneVector& vector) { return {factor, vector}; }
inline Scaled operator-(Scaled term) {
  term.factor = -term.factor;
  return term;
}

using SumOfTwo = std::array<Scaled, 2>;
using SumOfThree = std::array<Scaled, 3>;

inline SumOfTwo operator+(Scaled x, Scaled y) { return {x, y}; }
inline SumOfTwo operator-(Scaled x, Scaled y) { return {x, -y}; }
inline SumOfThree operator+(const SumOfTwo& sum, Scaled z) { return {sum[0], sum[1], z}; }
inline SumOfThree operator-(const SumOfTwo& sum, Scaled z) { return {sum[0], sum[1], -z}; }

/// `out` has its size already, and may be one of the terms.
inline void assign(const VectorKernels& vectors, LaneVector& out, const SumOfTwo& sum) {
  vectors.combine2(static_cast<int>(out.size()), sum[0].factor, sum[0].values, sum[1].factor,
                   sum[1].values, out.data());
}
inline void assign(const VectorKernels& vectors, LaneVector& out, const SumOfThree& sum) {
  vectors.combine3(static_cast<int>(out.size()), sum[0].factor, sum[0].values, sum[1].factor,
                   sum[1].values, sum[2].factor, sum[2].values, out.data());
}
inline void assign(const VectorKernels& vectors, LaneVector& out, Scaled term) {
  vectors.combine2(static_cast<int>(out.size()), term.factor, term.values, 0, term.values,
                   out.data());
}

}  // namespace hiss::numeric
