#include "solver/stepping/predictor_kernels.hpp"

#include "numeric/pack.hpp"

namespace hiss::solver {
namespace {

using numeric::Block;
using numeric::Lanes;

Block move_of(const Extrapolation& from, int unknown, Prediction kind) {
  const Block last = from.last_move[unknown];
  if (kind == Prediction::mean_move) return sum(last) * (from.line / numeric::lane_count);
  if (kind == Prediction::line) return last * from.line;
  return last * from.parabola[0] + Block(from.move_before[unknown]) * from.parabola[1];
}

[[gnu::flatten]] void predict(const Extrapolation& given, const Prediction* kinds, const Lanes* x,
                              Lanes* out) {
  const Extrapolation from = given;
  for (int k = 0; k < from.size; ++k) (Block(x[k]) + move_of(from, k, kinds[k])).store(out[k]);
}

[[gnu::flatten]] void choose(const Extrapolation& given, const Lanes* move, Prediction* kinds) {
  const Extrapolation from = given;
  for (int k = 0; k < from.size; ++k) {
    const auto miss = [&](Prediction kind) {
      const Block error = Block(move[k]) - move_of(from, k, kind);
      return sum(error * error);
    };
    using enum Prediction;
    const double by_mean = miss(mean_move), by_line = miss(line), by_parabola = miss(parabola);
    kinds[k] = by_parabola <= by_line && by_parabola <= by_mean ? parabola
               : by_line <= by_mean                             ? line
                                                                : mean_move;
  }
}

}  // namespace

template <numeric::InstructionSet Set>
PredictorKernels PredictorKernels::compiled_for() {
  return {solver::predict, solver::choose};
}
template PredictorKernels PredictorKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::solver
