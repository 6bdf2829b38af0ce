#include "solver/stepping/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::solver {

Schedule fixed_schedule(const Timing& timing) {
  const auto count = static_cast<std::int64_t>(std::ceil(timing.stop / timing.fixed_step - 1e-6));
  Schedule schedule;
  for (std::int64_t k = 1; k < count; ++k) schedule.push_back({k * timing.fixed_step});
  schedule.push_back({timing.stop});
  schedule.front().restart = true;
  return schedule;
}

Landings::Landings(const mna::LaneCircuit& circuit, const Timing& timing)
    : timing_(timing), resolution_(timing.resolution()) {
  for (const auto& lane : circuit.lanes) {
    for (const mna::Drive& drive : lane->drives) corners_.push_back({0, &drive.waveform});
  }
  corners_.push_back({INFINITY, nullptr});
  std::make_heap(corners_.begin(), corners_.end());
}

double Landings::corner_before(double time, double end) {
  after(time);
  return corners_.front().time < end - resolution_ ? corners_.front().time : end;
}

Landings::Landing Landings::after(double time) {
  const double passed = time + resolution_;
  while (corners_.front().time <= passed) {
    std::pop_heap(corners_.begin(), corners_.end());
    Corner& corner = corners_.back();
    corner.time = std::max(corner.waveform->corner_after(passed), passed + resolution_);
    std::push_heap(corners_.begin(), corners_.end());
  }

  double named = timing_.stop;
  for (const double other : {timing_.first_stored, timing_.noise_start}) {
    if (other > passed) named = std::min(named, other);
  }
  const double grid =
      noise::piece_at(passed, timing_.spacing, noise::points_of(timing_.extra_points)).end;
  const double corner = corners_.front().time;
  const double reach = std::min({named, grid, corner}) + resolution_;
  return {named <= reach ? named : corner <= reach ? corner : grid, corner <= reach};
}

}  // namespace hiss::solver
