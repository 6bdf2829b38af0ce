#include "solver/newton/newton_kernels.hpp"

#include "numeric/pack.hpp"
#include "numeric/scalar.hpp"

namespace hiss::solver {
namespace {

using numeric::Block;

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

}  // namespace

template <numeric::InstructionSet Set>
NewtonKernels NewtonKernels::compiled_for() {
  return {solver::test};
}
template NewtonKernels NewtonKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::solver
