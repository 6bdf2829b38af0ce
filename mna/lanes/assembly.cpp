#include "mna/lanes/assembly.hpp"

#include <algorithm>
#include <utility>

#include "mna/devices/device_types.hpp"

namespace hiss::mna {

using numeric::lane_count;

Assembly::Assembly(const LaneCircuit& circuit)
    : circuit_(circuit),
      size_(circuit.size()),
      linear_jacobian_(circuit.structure.jacobian.entry_count(), circuit.varied),
      drive_values_(circuit.equations().drives.size(), circuit.varied),
      jacobian_(circuit.structure.jacobian_is_constant ? 0
                                                       : circuit.structure.jacobian.entry_count()),
      capacitance_(circuit.structure.nonlinear_capacitance.entry_count()) {
  for (const Structure::DeviceGroup& group : circuit.structure.devices) {
    const compiler::LaneCode& code = circuit.devices[limiting_.size()].code;
    const compiler::Program* program = group.kernel ? &group.kernel->program() : nullptr;
    const std::size_t controls =
        program != nullptr ? program->controls.size() : device_types()[group.type].controls.size();
    limiting_.push_back({LaneVector(group.members.size() * controls),
                         std::vector<std::uint8_t>(group.members.size() * lane_count)});
    const int scratch = program != nullptr ? devices_at_once * scratch_size(*program, code) + 1 : 0;
    registers_.resize(std::max<std::size_t>(registers_.size(), scratch));
  }
  for (const Behaviour& behaviour : circuit.equations().behaviours) {
    registers_.resize(std::max<std::size_t>(registers_.size(), behaviour.program.register_count()));
  }
  value_codes_.resize(limiting_.size());
  sum_linear_jacobian();
}

void Assembly::set_time(double time, double source_scale) {
  time_ = time;
  for (int lane = 0; lane < circuit_.distinct_lanes(); ++lane) {
    const std::vector<Drive>& drives = circuit_.equations(lane).drives;
    for (std::size_t k = 0; k < drives.size(); ++k) {
      drive_values_.at(k, lane) = source_scale * drives[k].gain * drives[k].waveform.at(time);
    }
  }
}

void Assembly::set_charge_factor(double factor) {
  if (factor == charge_factor_) return;
  charge_factor_ = factor;
  sum_linear_jacobian();
}

void Assembly::set_extra_terms(std::vector<ExtraTerm> terms) {
  if (terms.empty() && extra_terms_.empty()) return;
  extra_terms_ = std::move(terms);
  is_static_ = std::ranges::count(extra_terms_, &circuit_.at_dc, &ExtraTerm::matrix) > 0;
  sum_linear_jacobian();
}

void Assembly::sum_linear_jacobian() {
  const std::span<double> sum = linear_jacobian_.flat();
  const std::size_t width = circuit_.distinct_lanes();
  const auto add = [&](const LinearOperator& matrix, double factor) {
    const double* value = matrix.values.flat().data();
    for (const int slot : matrix.shape.jacobian_slots) {
      for (std::size_t lane = 0; lane < width; ++lane)
        sum[slot * width + lane] += factor * *value++;
    }
  };
  std::ranges::fill(sum, 0.0);
  std::ranges::fill(sum.first(width), 1.0);  // ground's row
  add(circuit_.conductance, 1);
  add(circuit_.capacitance, charge_factor_);
  for (const ExtraTerm& term : extra_terms_) add(*term.matrix, term.factor);
  ++version_;
}

void Assembly::tie(LaneVector& x) const {
  drive_values_.values().visit([&](const auto* values) {
    for (const auto& [node, drive, sign] : circuit_.structure.ties) {
      for (int lane = 0; lane < lane_count; ++lane)
        x[node][lane] = sign * numeric::in_lane(values[drive], lane);
    }
  });
}

void Assembly::add_drives(LaneVector& current) const {
  const std::vector<Drive>& drives = circuit_.equations().drives;
  drive_values_.values().visit([&](const auto* values) {
    for (std::size_t k = 0; k < drives.size(); ++k) {
      const auto value = values[k];
      const auto add = [&](int row, double sign) {
        if (row == 0) return;
        for (int lane = 0; lane < lane_count; ++lane)
          current[row][lane] += sign * numeric::in_lane(value, lane);
      };
      add(circuit_.structure.row_of[drives[k].row.plus], 1);
      add(circuit_.structure.row_of[drives[k].row.minus], -1);
    }
  });
}

LaneMask Assembly::load(Point& point, const LaneVector& previous, Iteration iteration,
                        const LaneVector& known, const Point& origin, LaneVector& residual,
                        Slopes slopes) {
  vectors_.affine(known.data(), circuit_.structure.currents, circuit_.currents.values(),
                  point.x.data(), charge_factor_, circuit_.capacitance.view(), origin.x.data(),
                  residual.data());
  add_drives(residual);
  const bool takes_slopes = slopes == Slopes::taken;
  if (!circuit_.structure.jacobian_is_constant) {
    vectors_.clear(circuit_.structure.intensity_count, point.intensities.data());
    if (takes_slopes) {
      vectors_.assign(static_cast<int>(jacobian_.size()), linear_jacobian_.values(),
                      jacobian_.data());
      vectors_.clear(static_cast<int>(capacitance_.size()), capacitance_.data());
      ++version_;
    }
  }
  if (circuit_.structure.has_nonlinear_charge) vectors_.clear(size_, point.charge.data());

  const Load load{time_,
                  charge_factor_,
                  iteration,
                  point.x.data(),
                  previous.data(),
                  residual.data(),
                  point.charge.data(),
                  takes_slopes ? jacobian_.data() : nullptr,
                  takes_slopes ? capacitance_.data() : nullptr,
                  point.intensities.data()};
  const LaneMask limited = load_devices(load);
  load_behaviours(load, false);

  if (circuit_.structure.has_nonlinear_charge) {
    vectors_.add_difference(size_, charge_factor_, point.charge.data(), origin.charge.data(),
                            residual.data());
  }
  for (const ExtraTerm& term : extra_terms_) {
    difference_ = point.x;
    if (term.reference != nullptr)
      vectors_.subtract(size_, point.x.data(), term.reference, difference_.data());
    vectors_.multiply_add(term.matrix->shape.pattern, term.matrix->values.values(), term.factor,
                          difference_.data(), residual.data());
  }
  return limited;
}

void Assembly::set_jacobian_aside() {
  spare_jacobian_.resize(jacobian_.size());
  std::swap(jacobian_, spare_jacobian_);
}

const compiler::LaneCode& Assembly::value_code(std::size_t group) {
  compiler::LaneCode& code = value_codes_[group];
  if (code.run == nullptr) {
    const compiler::Kernel& kernel = *circuit_.structure.devices[group].kernel;
    code = kernel.code(numeric::active_set(), compiler::Form::values_only);
    registers_.resize(std::max<std::size_t>(
        registers_.size(), devices_at_once * scratch_size(kernel.program(), code)));
  }
  return code;
}

LaneMask Assembly::load_devices(const Load& load) {
  LaneMask limited = 0;
  if (std::exchange(may_have_faults_, false)) faults_ = {};
  for (std::size_t k = 0; k < limiting_.size(); ++k) {
    const Structure::DeviceGroup& group = circuit_.structure.devices[k];
    const LaneCircuit::DeviceValues& values = circuit_.devices[k];
    const DeviceBatch batch{group.type,
                            static_cast<int>(group.members.size()),
                            &group.wiring,
                            values.seats.data(),
                            values.constants.front().lane,
                            circuit_.varied,
                            limiting_[k].controls.data(),
                            limiting_[k].flags.data()};
    if (!group.kernel) {
      limited |= circuit_.kernels.load_devices(batch, load);
      continue;
    }
    const std::size_t constant_count =
        circuit_.equations().devices[group.members[0]].constants.size();
    const compiler::LaneCode& code = load.jacobian != nullptr ? values.code : value_code(k);
    limited |= circuit_.compiled_kernels.load(
        {batch, &group.kernel->program(), code, group.compiled.data(),
         static_cast<int>(constant_count), is_static_, registers_.data(), group.members.data(),
         faults_.data()},
        load);
    may_have_faults_ = true;
  }
  return limited;
}

void Assembly::load_behaviours(const Load& load, bool noise_only) {
  const std::vector<Behaviour>& behaviours = circuit_.equations().behaviours;
  for (std::size_t k = 0; k < behaviours.size(); ++k) {
    if (noise_only && (behaviours[k].noise_count() == 0 || behaviours[k].controls.empty()))
      continue;
    circuit_.kernels.load_behaviour(
        {&behaviours[k], &circuit_.structure.behaviours[k],
         circuit_.behaviour_constants[k].values(), registers_.data(), noise_only},
        load);
  }
}

void Assembly::follow(Point& point, const LaneVector& update) {
  if (circuit_.structure.has_nonlinear_charge) {
    vectors_.multiply_add(circuit_.structure.nonlinear_capacitance, {.varied = capacitance_.data()},
                          -1, update.data(), point.charge.data());
  }
  // A device's intensities are within Newton's tolerance already. An expression may be linear, so
  // that Newton sets no bound on the update, and still have noise that depends on x.
  load_behaviours({.time = time_, .x = point.x.data(), .intensities = point.intensities.data()},
                  true);
}

void Assembly::charge_change(const Point& from, const Point& to, const LaneVector& step,
                             LaneVector& change) const {
  vectors_.multiply(circuit_.capacitance.view(), step.data(), change.data());
  if (circuit_.structure.has_nonlinear_charge)
    vectors_.add_difference(size_, 1, to.charge.data(), from.charge.data(), change.data());
}

void Assembly::inject_noise(const Point& start, const Point& end, const Lanes* processes,
                            bool white, LaneVector& out) const {
  circuit_.kernels.inject_noise(
      {white ? 0 : circuit_.structure.white_count,
       white ? circuit_.structure.white_count : static_cast<int>(circuit_.structure.noise.size()),
       circuit_.structure.noise.data(), circuit_.noise_constants.values(), start.intensities.data(),
       end.intensities.data(), processes},
      out.data());
}

numeric::Values Assembly::jacobian() const {
  return circuit_.structure.jacobian_is_constant ? linear_jacobian_.values()
                                                 : numeric::Values{.varied = jacobian_.data()};
}

}  // namespace hiss::mna
