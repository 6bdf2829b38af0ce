#include "mna/lanes/compiled_kernels.hpp"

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
        wiring_(batch.wirings[number]),
        terminals_(wiring_.terminals.data()),
        controls_(batch.scratch + number % devices_at_once * scratch_size(program_, batch.code)),
        excess_(controls_ + control_count_),
        results_(excess_ + control_count_) {}

  /// Returns the lanes in which one was limited.
  LaneMask gather_controls() {
    Lanes* remembered = batch_.devices.limited_controls + number_ * control_count_;
    std::uint8_t& was_limited = batch_.devices.is_limited[number_ * lane_count];
    const bool remembers = load_.iteration == Iteration::later && was_limited != 0;
    was_limited = 0;
    if (load_.iteration != Iteration::cold && !remembers && gather_short_steps()) return 0;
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

  /// As in a run without noise. Then one call of the code serves all lanes.
  [[nodiscard]] bool are_lanes_alike() const {
    for (int k = 0; k < control_count_; ++k) {
      if (any(Block(controls_[k]) != controls_[k][0])) return false;
    }
    return !batch_.devices.varied && batch_.code.width < lane_count;
  }

  void copy_first_lane() const {
    for (Lanes& result : std::span(results_, program_.code.results.size()))
      Block(result[0]).store(result);
  }

  void run(int stage, int lanes) const {
    for (int first = 0; first < lanes; first += batch_.code.width) {
      batch_.code.run(stage, constants_from(first), controls_->lane + first, results_->lane + first,
                      load_.time, batch_.is_static ? 1 : 0, compiler::compute_in_lanes);
    }
  }

  /// Returns the lanes that have a fault.
  [[nodiscard]] LaneMask stamp() const {
    const Block sum = add(wiring_.currents, load_.current) + add(wiring_.charges, load_.charge) +
                      add(wiring_.intensities, load_.intensities);
    if (load_.jacobian != nullptr) stamp_slopes();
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
    if (!batch_.devices.varied) return constants_from(0)[slot];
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

  /// Gathers the controls as they are, and tells whether all steps are too short to be limited.
  [[nodiscard]] bool gather_short_steps() const {
    Block overshoot = 0.0;
    for (int k = 0; k < control_count_; ++k) {
      const Code::Control& control = program_.controls[k];
      const Block wanted = across(load_.x, control);
      wanted.store(controls_[k]);
      if (control.longest_step == 0) continue;
      const Block previous = across(load_.previous, control);
      overshoot = max(overshoot, abs(wanted - previous) - control.longest_step);
      if (control.junction_scale == Code::none) continue;
      const Block scale = constant(control.junction_scale);
      const Block base = max(previous * scale, constant(control.junction_onset) * abs(scale));
      overshoot = max(overshoot, wanted * scale - base - 2.0 * scale * scale);
    }
    return !any(overshoot > 0.0);
  }

  /// Returns the sum of all that it added.
  Block add(const std::vector<numeric::Move>& moves, Lanes* to) const {
    const Lanes* results = results_;
    Block sum = 0.0;
    for (const numeric::Move move : moves) {
      const Block value = results[move.from];
      value.add_to(to[move.to]);
      sum = sum + value;
    }
    return sum;
  }

  void stamp_slopes() const {
    add(wiring_.conductances, load_.jacobian);
    const Load load = load_;  // a copy, so that stores cannot be taken to change it
    const Lanes* results = results_;
    for (const CompiledWiring::ChargeSlope slots : wiring_.capacitances) {
      const Block slope = results[slots.from];
      (slope * load.charge_factor).add_to(load.jacobian[slots.jacobian]);
      slope.add_to(load.capacitance[slots.capacitance]);
    }
    if (batch_.devices.is_limited[number_ * lane_count] != 0) follow_tangents();
  }

  /// Where a control was limited, each term follows its tangent from there.
  void follow_tangents() const {
    for (const Code::Term& term : program_.terms) {
      const Lanes* slopes = results_ + term.first_result + 1;
      Block rest = 0.0;
      for (std::size_t k = 0; k < term.controls.size(); ++k) {
        const Block excess = excess_[term.controls[k]];
        rest = select(excess == 0.0, rest, rest + excess * slopes[k]);
      }
      Lanes* rows = term.is_charge ? load_.charge : load_.current;
      if (const int row = wiring_.rows[term.row.plus]; row != 0) rest.add_to(rows[row]);
      if (const int row = wiring_.rows[term.row.minus]; row != 0) rest.subtract_from(rows[row]);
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
  const CompiledWiring& wiring_;
  const int* terminals_;
  Lanes *controls_, *excess_, *results_;  ///< the excess is the true control less the limited one
};

[[gnu::flatten]] LaneMask load_compiled(const CompiledBatch& batch, const Load& load) {
  LaneMask lanes = 0;
  for (int first = 0; first < batch.devices.count; first += devices_at_once) {
    const int end = first + devices_at_once < batch.devices.count ? first + devices_at_once
                                                                  : batch.devices.count;
    bool are_alike = true;
    for (int k = first; k < end; ++k) {
      Member member(batch, load, k);
      lanes |= member.gather_controls();
      are_alike = are_alike && member.are_lanes_alike();
    }
    for (int stage = 0; stage < batch.code.stage_count; ++stage) {
      for (int k = first; k < end; ++k)
        Member(batch, load, k).run(stage, are_alike ? 1 : lane_count);
    }
    for (int k = first; k < end; ++k) {
      const Member member(batch, load, k);
      if (are_alike) member.copy_first_lane();
      lanes |= member.stamp();
    }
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
