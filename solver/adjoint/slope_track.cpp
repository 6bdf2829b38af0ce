#include "solver/adjoint/slope_track.hpp"

#include <algorithm>

#include "mna/compiled/device.hpp"

namespace hiss::solver {

using numeric::lane_count;

bool reads_time(const mna::Equations& equations) {
  static constexpr int time_register = 0;
  if (std::ranges::any_of(equations.devices,
                          [](const auto& device) { return mna::reads_time(device); }))
    return true;
  return std::ranges::any_of(equations.behaviours, [](const mna::Behaviour& behaviour) {
    const mna::Program& program = behaviour.program;
    return std::ranges::count(program.results, time_register) > 0 ||
           std::ranges::any_of(program.instructions, [](const mna::Instruction& instruction) {
             return std::ranges::count(
                        std::span(instruction.operands).first(operand_count(instruction.operation)),
                        time_register) > 0;
           });
  });
}

SlopeTrack::SlopeTrack(const Tangent& tangent, const Trajectory& trajectory)
    : tangent_(tangent),
      trajectory_(trajectory),
      assembly_(tangent.circuit()),
      point_(tangent.circuit()),
      reads_time_(reads_time(tangent.circuit().equations())) {
  if (trajectory.has_solutions()) return;
  tangent.load(assembly_, 0, point_);
  tangent.read(assembly_, point_, 0, between_);
}

const Slopes& SlopeTrack::at(std::size_t node) {
  if (!trajectory_.has_solutions()) return between_;
  const std::size_t number = node / lane_count;
  Batch& batch = batches_.at(number % batches_.size());
  if (batch.number != number) fill(batch, number);
  return batch.slopes.at(node % lane_count);
}

void SlopeTrack::fill(Batch& batch, std::size_t number) {
  batch.number = number;
  const auto node_of = [&](int lane) {
    return std::clamp(number * lane_count + lane, trajectory_.first_node(), trajectory_.size() - 1);
  };
  for (int lane = 0; lane < lane_count; ++lane) {
    const std::span<const double> x = trajectory_.solution(node_of(lane));
    for (std::size_t k = 0; k < x.size(); ++k) point_.x[k][lane] = x[k];
  }
  for (int lane = 0; lane < lane_count; ++lane) {
    // All lanes have one time.
    if (lane == 0 || reads_time_)
      tangent_.load(assembly_, trajectory_.times()[node_of(lane)], point_);
    tangent_.read(assembly_, point_, lane, batch.slopes.at(lane));
  }
}

const Slopes& SlopeTrack::within(std::size_t step, double time) {
  if (!trajectory_.has_solutions()) return between_;
  const double share = (time - trajectory_.times()[step - 1]) / trajectory_.length(step);
  if (share <= 0 || share >= 1) return at(share <= 0 ? step - 1 : step);
  const Slopes& end = at(step);
  const Slopes& start = at(step - 1);
  for (const auto part : {&Slopes::conductance, &Slopes::capacitance, &Slopes::intensities,
                          &Slopes::row_capacitance}) {
    (between_.*part).resize((start.*part).size());
    tangent_.kernels.mix(static_cast<int>((start.*part).size()), 1 - share, (start.*part).data(),
                         share, (end.*part).data(), (between_.*part).data());
  }
  return between_;
}

}  // namespace hiss::solver
