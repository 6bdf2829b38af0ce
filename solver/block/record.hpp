// What is kept of a block's run.
#pragma once

#include <optional>
#include <vector>

#include "solver/block/transient.hpp"

namespace hiss::solver {

struct BlockRecord {
  Ending ending = Ending::finished;
  std::vector<double> times;  ///< of the stored rows
  LaneVector stored;          ///< by row and probe
  LaneVector analysed;        ///< by step and analysed signal, from the first stored time on
  /// The same at the ends of the block's own steps, which lie between those of the schedule.
  std::vector<double> own_times;
  LaneVector own_analysed;
  std::vector<Failure> failures;  ///< `path` is the lane
  std::optional<Jump> jump;
  Counters counters;

  [[nodiscard]] LaneMask sound_lanes() const;
};

/// Writes the probes' values into a record.
class Recorder {
 public:
  /// It stores one row in `stride`, and none past `row_limit`.
  Recorder(const Transient& transient, BlockRecord& record, std::size_t stride,
           std::size_t row_limit);

  void reserve(std::size_t steps);
  void operator()(const Stepper& stepper, bool on_schedule);

 private:
  const Transient& transient_;
  BlockRecord& record_;
  std::size_t stride_, row_limit_, seen_;
};

}  // namespace hiss::solver
