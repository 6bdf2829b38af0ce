#include "solver/linear/lu_kernels.hpp"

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

/// Gives a column's entries in turn, each as one sum of the plan's products.
template <class Number, class Stored>
class ListedColumns {
 public:
  ListedColumns(const LuPlan& plan, const Stored* matrix, Stored* /*work*/, const Stored* factors)
      : entries_(plan.entries.data()),
        products_(plan.products.data()),
        ends_(plan.product_ends.data()),
        matrix_(matrix),
        factors_(factors) {}

  void begin(LuPlan::Column /*column*/) const {}
  Number upper(int at) { return rest(at); }
  Number rest(int at) {
    const int source = entries_[at].source;
    Number sum = source < 0 ? Number(0.0) : Number(matrix_[source]);
    for (const int end = ends_[at]; next_ < end; ++next_)
      sum =
          sum - Number(factors_[products_[next_].lower]) * Number(factors_[products_[next_].upper]);
    return sum;
  }

 private:
  const LuPlan::Entry* entries_;
  const LuPlan::Product* products_;
  const int* ends_;
  const Stored *matrix_, *factors_;
  int next_ = 0;
};

/// Gives the same from a dense work column, which each entry of U updates (Gilbert and Peierls).
template <class Number, class Stored>
class ScatteredColumns {
 public:
  ScatteredColumns(const LuPlan& plan, const Stored* matrix, Stored* work, const Stored* factors)
      : entries_(plan.entries.data()),
        columns_(plan.columns.data()),
        matrix_(matrix),
        factors_(factors),
        work_(work) {}

  void begin(LuPlan::Column column) const {
    for (int at = column.first; at < column.end; ++at) {
      const LuPlan::Entry entry = entries_[at];
      store(entry.source < 0 ? Number(0.0) : Number(matrix_[entry.source]), work_[entry.row]);
    }
  }
  [[nodiscard]] Number upper(int at) const {
    const LuPlan::Column earlier = columns_[entries_[at].row];
    const Number value = rest(at);
    for (int below = earlier.pivot + 1; below < earlier.end; ++below) {
      Stored& target = work_[entries_[below].row];
      store(Number(target) - Number(factors_[below]) * value, target);
    }
    return value;
  }
  [[nodiscard]] Number rest(int at) const { return work_[entries_[at].row]; }

 private:
  const LuPlan::Entry* entries_;
  const LuPlan::Column* columns_;
  const Stored *matrix_, *factors_;
  Stored* work_;
};

/// Left-looking LU with the pattern known.
template <class Number, class Columns, class Stored>
LaneMask factor_columns(const LuPlan& plan, Columns values, Stored* factors) {
  const LuPlan::Column* columns = plan.columns.data();
  const LuPlan::Entry* entries = plan.entries.data();
  const double* scales = plan.scales.data();
  const double* inverse_scales = plan.inverse_scales.data();
  const int size = static_cast<int>(plan.columns.size());
  Number growth = 0.0;
  Number finite = 0.0;

  for (int k = 0; k < size; ++k) {
    const LuPlan::Column column = columns[k];
    values.begin(column);
    for (int at = column.first; at < column.pivot; ++at) store(values.upper(at), factors[at]);
    const Number inverse = 1.0 / values.rest(column.pivot);
    store(inverse, factors[column.pivot]);
    finite = finite + abs(inverse);
    for (int at = column.pivot + 1; at < column.end; ++at) {
      const Number lower = values.rest(at) * inverse;
      store(lower, factors[at]);
      growth = max(growth, abs(lower) * (scales[k] * inverse_scales[entries[at].row]));
    }
  }
  return bits(!(growth <= largest_multiplier && finite < 1e300));
}

template <class Number, class Stored>
[[gnu::flatten]] LaneMask factor(const LuPlan& plan, const Stored* matrix, Stored* work,
                                 Stored* factors) {
  if (plan.product_ends.empty())
    return factor_columns<Number>(
        plan, ScatteredColumns<Number, Stored>(plan, matrix, work, factors), factors);
  return factor_columns<Number>(plan, ListedColumns<Number, Stored>(plan, matrix, work, factors),
                                factors);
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

/// The substitutions in reverse order, each transposed.
template <class Stored>
void substitute_back(const LuPlan& plan, const Stored* matrix, const Stored* factors, Lanes* side,
                     Lanes* x) {
  const LuPlan::Term* terms = plan.terms.data();
  const LuPlan::Substitution* steps = plan.substitutions.data();
  for (auto k = static_cast<int>(plan.substitutions.size()) - 1; k >= 0; --k) {
    const LuPlan::Substitution step = steps[k];
    Block value = side[step.unknown];
    if (step.pivot >= 0) value = value * factors[step.pivot];
    value.store(step.row < 0 ? side[step.unknown] : x[step.row]);
    int at = k > 0 ? steps[k - 1].end : 0;
    for (; at < step.coupling_end; ++at)
      (value * matrix[terms[at].value]).subtract_from(side[terms[at].unknown]);
    for (; at < step.end; ++at)
      (value * factors[terms[at].value]).subtract_from(side[terms[at].unknown]);
  }
}

[[gnu::flatten]] void solve_transposed(const LuPlan& plan, numeric::Values matrix,
                                       numeric::Values factors, Lanes* side, Lanes* x) {
  if (matrix.varied != nullptr)
    return substitute_back(plan, matrix.varied, factors.varied, side, x);
  substitute_back(plan, matrix.shared, factors.shared, side, x);
}

}  // namespace

template <numeric::InstructionSet Set>
LuKernels LuKernels::compiled_for() {
  return {factor<Block, Lanes>, factor<double, double>, solver::solve, solver::solve_transposed};
}
template LuKernels LuKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::solver
