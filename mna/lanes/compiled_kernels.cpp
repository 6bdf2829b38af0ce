#include "mna/lanes/compiled_kernels.hpp"

#include "mna/lanes/stamper.hpp"
#include "numeric/pack.hpp"

namespace hiss::mna {
namespace {

using numeric::Block;
using numeric::lane_count;
using Code = compiler::Program;

constexpr int code_width = compiler::pack_width(numeric::compiled_set);

/// One device of a batch.
class Member {
 public:
  Member(const CompiledBatch& batch, const Load& load, int number)
      : batch_(batch),
        load_(load),
        program_(*batch.program),
        number_(number),
        control_count_(static_cast<int>(program_.controls.size())),
        terminals_(batch.terminals + number * program_.unknowns.size()),
        controls_(batch.scratch + number % devices_at_once * scratch_size(program_, batch.code)),
        excess_(controls_ + control_count_),
        results_(excess_ + control_count_) {}

  /// Returns the lanes in which one was limited.
  LaneMask gather_controls() {
    Lanes* remembered = batch_.devices.limited_controls + number_ * control_count_;
    std::uint8_t& was_limited = batch_.devices.is_limited[number_ * lane_count];
    const bool remembers = load_.iteration == Iteration::later && was_limited != 0;
    LaneMask lanes = 0;
    for (int k = 0; k < control_count_; ++k) {
      const Code::Control& control = program_.controls[k];
      const Block wanted = across(load_.x, control);
      Block value = wanted;
      if (control.longest_step != 0) {
        value = load_.iteration == Iteration::cold
                    ? cold_start(control)
                    : limited(control, wanted,
                              remembers ? remembered[k] : across(load_.previous, control));
        lanes |= bits(value < wanted || wanted < value);
      }
      value.store(controls_[k]);
      (wanted - value).store(excess_[k]);
    }
    was_limited = lanes != 0 ? 1 : 0;
    for (int k = 0; lanes != 0 && k < control_count_; ++k) remembered[k] = controls_[k];
    return lanes;
  }

  void run(int stage) const {
    for (int first = 0; first < lane_count; first += code_width) {
      batch_.code.run(stage, constants_from(first), controls_->lane + first, results_->lane + first,
                      load_.time, batch_.is_static ? 1 : 0, compiler::compute_in_lanes);
    }
  }

  /// Returns the lanes that have a fault.
  LaneMask stamp(Stamper<Block>& stamper) const {
    const bool is_limited = batch_.devices.is_limited[number_ * lane_count] != 0;
    Block sum = 0.0;
    for (const Code::Term& term : program_.terms) {
      stamp(term, is_limited, stamper);
      sum = sum + results_[term.first_result];
    }
    for (const Code::Source& source : program_.sources) {
      for (std::size_t k = 0; k < source.rows.size(); ++k) {
        const int slot = stamper.wiring().intensity();
        if (slot == no_slot) continue;
        const Block intensity = results_[source.first_result + k];
        intensity.add_to(load_.intensities[slot]);
        sum = sum + intensity;
      }
    }
    // The solver meets such a number by itself. This only tells it whose it was.
    const LaneMask not_finite = bits(sum * 0.0 != 0.0);
    for (int lane = 0; not_finite != 0 && lane < lane_count; ++lane) {
      if ((not_finite >> lane & 1U) != 0 && batch_.faults[lane].device < 0 && is_at_a_number(lane))
        batch_.faults[lane] = {batch_.members[number_], ModuleFault::not_finite};
    }
    return program_.fault == Code::none ? 0 : faulty_lanes();
  }

 private:
  [[nodiscard]] const double* constants_from(int first_lane) const {
    const DeviceBatch& devices = batch_.devices;
    return devices.constants + devices.seats[number_].constants +
           (devices.varied ? first_lane * batch_.constant_count : 0);
  }

  [[nodiscard]] Block constant(Code::Slot slot) const {
    if (!batch_.devices.varied) return constants_from(0)[slot * code_width];
    Lanes value;
    for (int lane = 0; lane < lane_count; ++lane)
      value[lane] = constants_from(lane - lane % code_width)[slot * code_width + lane % code_width];
    return value;
  }

  [[nodiscard]] Block across(const Lanes* x, const Code::Control& control) const {
    return Block(x[terminals_[control.ends.plus]]) - x[terminals_[control.ends.minus]];
  }

  [[nodiscard]] Block cold_start(const Code::Control& control) const {
    if (control.junction_scale == Code::none) return 0.0;
    const Block onset = constant(control.junction_onset);
    return select(constant(control.junction_scale) < 0.0, -onset, onset);
  }

  /// A control may move towards 0 and a little past it, and away from 0 by half of what it is.
  /// Above its onset, a junction's voltage moves only as far as gives the current that Newton's
  /// tangent foresaw.
  [[nodiscard]] Block limited(const Code::Control& control, const Block& wanted,
                              const Block& previous) const {
    const Block reach = max(0.5 * abs(previous), control.longest_step);
    const double near_zero = 1.5 * control.longest_step;
    const Block lowest = min(previous - reach, -near_zero),
                highest = max(previous + reach, near_zero);
    const Block value = select(wanted > highest, highest, select(wanted < lowest, lowest, wanted));
    if (control.junction_scale == Code::none) return value;

    const Block scale = constant(control.junction_scale);
    const Block base = max(previous / scale, constant(control.junction_onset) / abs(scale));
    const Block rise = wanted / scale - base;
    if (!any(rise > 2.0)) return value;
    const Block damped = base + log(1.0 + min(max(rise, 0.0), 1e6));
    return select(rise > 2.0, damped * scale, value);
  }

  /// Where a control was limited, the term follows its tangent from there.
  void stamp(const Code::Term& term, bool is_limited, Stamper<Block>& stamper) const {
    const Lanes* slopes = results_ + term.first_result + 1;
    Block value = results_[term.first_result];
    for (std::size_t k = 0; is_limited && k < term.controls.size(); ++k) {
      const Block excess = excess_[term.controls[k]];
      value = select(excess == 0.0, value, value + excess * slopes[k]);
    }
    stamper.value(term.is_charge, value);
    for (std::size_t k = 0; k < term.controls.size(); ++k) {
      const Block slope = slopes[k];
      stamper.slope(term.is_charge, slope);
      stamper.slope(term.is_charge, -slope);
    }
  }

  [[nodiscard]] bool is_at_a_number(int lane) const {
    double sum = 0;
    for (int k = 0; k < control_count_; ++k) sum += controls_[k][lane];
    return sum * 0 == 0;
  }

  [[nodiscard]] LaneMask faulty_lanes() const {
    const Lanes& code = results_[program_.fault];
    const LaneMask lanes = bits(Block(code) > 0.0);
    for (int lane = 0; lanes != 0 && lane < lane_count; ++lane) {
      if (code[lane] > 0)
        batch_.faults[lane] = {batch_.members[number_], static_cast<int>(code[lane]) - 1};
    }
    return lanes;
  }

  const CompiledBatch& batch_;
  const Load& load_;
  const Code& program_;
  int number_, control_count_;
  const int* terminals_;
  Lanes *controls_, *excess_, *results_;  ///< the excess is the true control less the limited one
};

[[gnu::flatten]] LaneMask load_compiled(const CompiledBatch& batch, const Load& load) {
  Stamper<Block> stamper(load, *batch.devices.wiring, 0);
  LaneMask lanes = 0;
  for (int first = 0; first < batch.devices.count; first += devices_at_once) {
    const int end = first + devices_at_once < batch.devices.count ? first + devices_at_once
                                                                  : batch.devices.count;
    for (int k = first; k < end; ++k) lanes |= Member(batch, load, k).gather_controls();
    for (int stage = 0; stage < batch.code.stage_count; ++stage) {
      for (int k = first; k < end; ++k) Member(batch, load, k).run(stage);
    }
    for (int k = first; k < end; ++k) lanes |= Member(batch, load, k).stamp(stamper);
  }
  return lanes;
}

}  // namespace

template <numeric::InstructionSet Set>
CompiledKernels CompiledKernels::compiled_for() {
  return {load_compiled};
}
template CompiledKernels CompiledKernels::compiled_for<numeric::compiled_set>();

}  // namespace hiss::mna
