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
    const Block size = abs(update);
    largest_update = max(largest_update, size);
    const Block::Mask conducts = value + size > control.onset;
    FirstUpdate& first = test.first_updates[k];
    if (test.measures_first_updates) {
      const double up = largest(update), down = largest(-update);
      first = {numeric::min(up + down, widest_spread), numeric::max(up, down),
               any(conducts) ? control.curvature : 1};
    }
    const Block error =
        (size * select(conducts, control.curvature, 1.0) + control.jumpiness) * size;
    failed = failed || (error > test.share * first.spread + test.floor &&
                        size > abs(value) * test.relative_slack + test.absolute_slack);
  }
  return {bits(failed), largest(largest_update)};
}

Block difference(const Drift& drift, int k) {
  return Block(drift.x[drift.unknowns[k]]) - drift.reference[drift.unknowns[k]];
}

[[gnu::flatten]] bool is_within(const Drift& drift, const double* reach) {
  Block overshoot = 0.0;
  for (int k = 0; k < drift.size; ++k)
    overshoot = max(overshoot, abs(difference(drift, k)) - reach[k]);
  return !any(overshoot > 0.0);
}

[[gnu::flatten]] void measure(const Drift& drift, double* out) {
  for (int k = 0; k < drift.size; ++k) out[k] = largest(abs(difference(drift, k)));
}

[[gnu::flatten]] RelativeError relative_error(const Drift& drift) {
  // An unknown that no noise reaches is held to a picovolt or a picoampere.
  constexpr double least_variance = 1e-20;
  RelativeError worst;
  for (int k = 0; k < drift.size; ++k) {
    const Block reference = drift.reference[drift.unknowns[k]];
    const Block error = difference(drift, k);
    const Block deviation = reference - sum(reference) / numeric::lane_count;
    const double weight = 1 / (sum(deviation * deviation) + least_variance);
    const double whole = sum(error * error) * weight, gain = sum(error * deviation) * weight;
    if (!(whole < 1)) return {1, 1};
    worst = {numeric::max(worst.whole, whole), numeric::max(worst.gain, numeric::abs(gain))};
  }
  return {__builtin_sqrt(worst.whole), worst.gain};
}

}  // namespace

template <numeric::InstructionSet Set>
NewtonKernels NewtonKernels::compiled_for() {
  return {solver::test, solver::is_within, solver::measure, solver::relative_error};
}
template NewtonKernels NewtonKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::solver
