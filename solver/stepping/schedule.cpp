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

Schedule coarsened(const Schedule& schedule, const Timing& timing) {
  const double unit = timing.fixed_step > 0 ? timing.fixed_step : timing.spacing;
  const auto is_whole = [&](double length) { return std::abs(length / unit - 1) < 1e-3; };
  Schedule coarse;
  double start = 0;
  for (std::size_t k = 0; k < schedule.size(); ++k) {
    const Step& step = schedule[k];
    const bool is_joined = k + 1 < schedule.size() && !step.landed && !step.restart &&
                           !schedule[k + 1].restart && step.end > timing.noise_start &&
                           std::llround(step.end / unit) % 2 == 1 && is_whole(step.end - start) &&
                           is_whole(schedule[k + 1].end - step.end);
    if (!is_joined) coarse.push_back(step);
    start = step.end;
  }
  return coarse;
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
  const double grid = (std::floor(passed / timing_.spacing) + 1) * timing_.spacing;
  const double corner = corners_.front().time;
  const double reach = std::min({named, grid, corner}) + resolution_;
  return {named <= reach    ? named
          : corner <= reach ? corner
                            : grid,
          corner <= reach, named <= reach};
}

}  // namespace hiss::solver
