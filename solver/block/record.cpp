#include "solver/block/record.hpp"

#include <algorithm>

namespace hiss::solver {
namespace {

void append(const std::vector<Probe>& probes, const Stepper& stepper, LaneVector& values) {
  for (const Probe& probe : probes) {
    const LaneVector& x = probe.is_direct ? stepper.direct_solution() : stepper.history().point.x;
    values.push_back(across(x, probe.unknowns));
  }
}

}  // namespace

LaneMask BlockRecord::sound_lanes() const {
  LaneMask lanes = numeric::all_lanes;
  for (const Failure& failure : failures) lanes &= ~(1U << failure.path);
  return lanes;
}

Recorder::Recorder(const Transient& transient, BlockRecord& record, std::size_t stride,
                   std::size_t row_limit)
    : transient_(transient),
      record_(record),
      stride_(stride),
      row_limit_(row_limit),
      seen_(record.times.size()) {}

void Recorder::reserve(std::size_t steps) {
  const std::size_t rows = transient_.wants_row ? 0 : std::min(steps / stride_ + 2, row_limit_);
  record_.times.reserve(rows);
  record_.stored.reserve(rows * transient_.probes.size());
  record_.analysed.reserve((steps + 1) * transient_.analysed.size());
}

void Recorder::operator()(const Stepper& stepper, bool on_schedule) {
  if (!transient_.timing.is_stored(stepper.time())) return;
  append(transient_.analysed, stepper, on_schedule ? record_.analysed : record_.own_analysed);
  if (!on_schedule) {
    if (!transient_.analysed.empty()) record_.own_times.push_back(stepper.time());
    return;
  }
  const bool is_last = stepper.time() == transient_.timing.stop;
  if (transient_.wants_row && !record_.times.empty() && !is_last &&
      !transient_.wants_row(stepper.time(), record_.times.back()))
    return;
  const bool is_due = seen_++ % stride_ == 0 || is_last;
  if (!is_due || record_.times.size() == row_limit_) return;
  record_.times.push_back(stepper.time());
  append(transient_.probes, stepper, record_.stored);
}

}  // namespace hiss::solver
