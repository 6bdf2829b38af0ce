// The equations linearised about a solution, d(C dx) + G dx dt + (noise) dB = 0, for all lanes
// alike.
//
// Within each group of rows whose charges cancel, the first row stands for the sum of all. C drops
// out of that sum exactly, so G is not lost in its rounding however short a step is. Vectors of
// charges and of adjoints are in these summed rows, unless they are called plain.
#pragma once

#include <vector>

#include "mna/lanes/assembly.hpp"
#include "solver/adjoint/adjoint_kernels.hpp"
#include "solver/linear/lane_lu.hpp"

namespace hiss::solver {

struct Slopes {
  std::vector<double> conductance;  ///< G, in the slots of the whole pattern
  std::vector<double> capacitance;  ///< C, in slots of its own
  std::vector<double> intensities;
  std::vector<double> row_capacitance;  ///< the size of C's diagonal, for each plain row
};

/// Of each noise column, over a step between two sets of intensities.
void column_amplitudes(const mna::LaneCircuit& circuit, std::span<const double> start,
                       std::span<const double> end, double scale, std::vector<double>& out);

class Tangent {
 public:
  /// The circuit must outlive it. Its lanes must all have the same parameters.
  explicit Tangent(const mna::LaneCircuit& circuit);

  [[nodiscard]] const mna::LaneCircuit& circuit() const { return circuit_; }
  [[nodiscard]] int size() const { return circuit_.size(); }

  /// Evaluates the circuit at a solution in each lane.
  void load(mna::Assembly& assembly, double time, mna::Point& point) const;
  /// Takes one lane of what was loaded.
  void read(const mna::Assembly& assembly, const mna::Point& point, int lane, Slopes& slopes) const;

  void amplitudes(const Slopes& start, const Slopes& end, double scale,
                  std::vector<double>& out) const;

  /// out += factor C x, and out += factor C' adjoint.
  void add_charges(const Slopes& slopes, double factor, const LaneVector& x, LaneVector& out) const;
  void add_weights(const Slopes& slopes, double factor, const LaneVector& adjoint,
                   LaneVector& out) const;

  /// The sum of the sizes of C's entries, for each summed row.
  [[nodiscard]] std::vector<double> charge_sizes(const Slopes& slopes) const;

  /// out -= G' adjoint.
  void subtract_currents(const Slopes& slopes, const LaneVector& adjoint, LaneVector& out) const;

  /// From plain currents or charges to summed rows, in place.
  void sum_rows(LaneVector& values) const;
  void to_plain(const LaneVector& adjoint, LaneVector& plain) const;

  /// Solves with G + rate C.
  class Solver {
   public:
    explicit Solver(const Tangent& tangent)
        : tangent_(tangent), lu_(tangent.pattern_), values_(tangent.pattern_.entry_count()) {}

    /// False if it is singular.
    bool factor(const Slopes& slopes, double rate);
    [[nodiscard]] double multiplications() const { return lu_.multiplications(); }
    void solve(const LaneVector& side, LaneVector& x) { lu_.solve(side.data(), x.data()); }
    void solve_transposed(const LaneVector& side, LaneVector& adjoint) {
      lu_.solve_transposed(side.data(), adjoint.data());
    }

   private:
    const Tangent& tangent_;
    LaneLu lu_;
    std::vector<double> values_;
    double rate_ = -1;
    bool is_regular_ = false;
  };

  const numeric::VectorKernels vectors = numeric::kernels<numeric::VectorKernels>();
  const AdjointKernels kernels = numeric::kernels<AdjointKernels>();

 private:
  using Moves = std::vector<numeric::Move>;

  const mna::LaneCircuit& circuit_;
  numeric::SparsePattern pattern_, charge_pattern_;
  std::vector<int> charge_slots_;  ///< of C's entries, in the whole pattern
  Moves from_jacobian_, from_linear_, from_nonlinear_, linear_diagonal_, nonlinear_diagonal_;
  Moves summed_rows_;
};

}  // namespace hiss::solver
