#include "solver/solver_kernels.hpp"

#include "numeric/pack.hpp"
#include "numeric/scalar.hpp"

namespace hiss::solver {
namespace {

using numeric::abs;
using numeric::Block;
using numeric::max;

/// KLU's own pivots keep the scaled entries of L below 1e3. Newton's iteration absorbs the rounding
/// that a thousand times more brings.
constexpr double largest_multiplier = 1e6;

void store(double value, double& to) { to = value; }
void store(const Block& value, Lanes& to) { value.store(to); }
LaneMask bits(bool all) { return all ? numeric::all_lanes : 0; }

/// Left-looking LU (Gilbert and Peierls) with the pattern known.
template <class Number, class Stored>
[[gnu::flatten]] LaneMask factor(const LuPlan& plan, const Stored* matrix, Stored* work,
                                 Stored* factors) {
  const LuPlan::Column* columns = plan.columns.data();
  const LuPlan::Entry* entries = plan.entries.data();
  const double* scales = plan.scales.data();
  const double* inverse_scales = plan.inverse_scales.data();
  const int size = static_cast<int>(plan.columns.size());
  Number growth = 0.0;
  Number finite = 0.0;

  for (int k = 0; k < size; ++k) {
    const LuPlan::Column column = columns[k];
    for (int at = column.first; at < column.end; ++at) {
      const LuPlan::Entry entry = entries[at];
      store(entry.source < 0 ? Number(0.0) : Number(matrix[entry.source]), work[entry.row]);
    }
    for (int at = column.first; at < column.pivot; ++at) {
      const LuPlan::Column earlier = columns[entries[at].row];
      const Number upper = work[entries[at].row];
      store(upper, factors[at]);
      for (int below = earlier.pivot + 1; below < earlier.end; ++below) {
        Stored& target = work[entries[below].row];
        store(Number(target) - Number(factors[below]) * upper, target);
      }
    }
    const Number inverse = 1.0 / Number(work[k]);
    store(inverse, factors[column.pivot]);
    finite = finite + abs(inverse);
    for (int at = column.pivot + 1; at < column.end; ++at) {
      const int row = entries[at].row;
      const Number lower = Number(work[row]) * inverse;
      store(lower, factors[at]);
      growth = max(growth, abs(lower) * (scales[k] * inverse_scales[row]));
    }
  }
  return bits(!(growth <= largest_multiplier && finite < 1e300));
}

template <bool IsBounded, class Stored>
void substitute(const LuPlan& plan, const Stored* matrix, const Stored* factors, const Lanes* side,
                Lanes* x, double bound = 0) {
  const LuPlan::Term* terms = plan.terms.data();
  int at = 0;
  for (const LuPlan::Substitution step : plan.substitutions) {
    Block sum = step.row < 0 ? x[step.unknown] : side[step.row];
    for (; at < step.coupling_end; ++at)
      sum = sum - Block(matrix[terms[at].value]) * x[terms[at].unknown];
    for (; at < step.end; ++at) sum = sum - Block(factors[terms[at].value]) * x[terms[at].unknown];
    if (step.pivot >= 0) sum = sum * factors[step.pivot];
    if (IsBounded && step.pivot >= 0) sum = min(max(sum, -bound), bound);
    sum.store(x[step.unknown]);
  }
}

[[gnu::flatten]] void solve(const LuPlan& plan, numeric::Values matrix, numeric::Values factors,
                            const Lanes* side, Lanes* x, double bound) {
  if (matrix.varied != nullptr && bound > 0)
    return substitute<true>(plan, matrix.varied, factors.varied, side, x, bound);
  if (matrix.varied != nullptr)
    return substitute<false>(plan, matrix.varied, factors.varied, side, x);
  substitute<false>(plan, matrix.shared, factors.shared, side, x);
}

[[gnu::flatten]] NewtonVerdict test(const NewtonTest& given) {
  // Lanes this far apart have taken different turns; that is no measure of their noise.
  constexpr double widest_spread = 1e-2;
  const NewtonTest test = given;
  Block::Mask failed = Block(0.0) != 0.0;
  Block largest_update = 0.0;
  for (int k = 0; k < test.count; ++k) {
    const mna::LaneCircuit::Control control = test.controls[k];
    const auto [plus, minus] = control.value;
    const Block update = Block(test.update[plus]) - test.update[minus];
    const Block value = Block(test.x[plus]) - test.x[minus];
    if (test.measure_spreads)
      test.spreads[k] = numeric::min(largest(update) + largest(-update), widest_spread);
    const Block size = abs(update);
    largest_update = max(largest_update, size);
    const Block error =
        (size * select(value + size > control.onset, control.curvature, 1.0) + control.jumpiness) *
        size;
    failed = failed || (error > test.share * test.spreads[k] + test.floor &&
                        size > abs(value) * test.relative_slack + test.absolute_slack);
  }
  return {bits(failed), largest(largest_update)};
}

[[gnu::flatten]] void add_moved(std::span<const Move> moves, numeric::Values from, double factor,
                                Lanes* to) {
  from.visit([&](const auto* values) {
    for (const Move move : moves) (Block(values[move.from]) * factor).add_to(to[move.to]);
  });
}

}  // namespace

template <numeric::InstructionSet Set>
SolverKernels SolverKernels::compiled_for() {
  return {factor<Block, Lanes>, factor<double, double>, solver::solve, solver::test,
          solver::add_moved};
}
template SolverKernels SolverKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::solver
