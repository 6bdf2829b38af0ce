// One block's run from start to stop, and the course that the pilot sets for all others.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solver/host.hpp"
#include "solver/linear/lane_lu.hpp"
#include "solver/problem.hpp"

namespace hiss::solver {

/// What makes one block differ from another.
struct BlockSetup {
  /// The problem's own circuit shares the problem's start; any other finds its own.
  std::shared_ptr<const mna::LaneCircuit> circuit;
  const noise::NoisePlan* noise = nullptr;  ///< null for none
  std::int64_t block = 0;
  int coarsening = 1;
  SolverFactory make_solver = make_lane_lu;
  /// Sees the start and each step of the schedule, beside the record.
  std::function<void(const Stepper&, Engine&)> observer;
  bool is_recorded = true;  ///< if not, only the observer gets values, and none is corrected
  /// Lanes that are lost before the start. They hold some other lane's parameters.
  std::vector<Failure> lost;
};

struct BlockRecord {
  Ending ending = Ending::finished;
  std::vector<double> times;      ///< of the stored rows
  LaneVector stored;              ///< by row and probe
  LaneVector analysed;            ///< by step and analysed signal, from the first stored time on
  std::vector<Failure> failures;  ///< `path` is the lane
  std::optional<Jump> jump;
  Counters counters;

  [[nodiscard]] LaneMask sound_lanes() const;
};

struct Course {
  Schedule schedule;
  ErrorControl control;
  std::size_t stride = 1;  ///< every so many steps are stored, and the last

  /// The noise-free stretch before --noise-start, which blocks of the nominal circuit share.
  struct Settling {
    std::size_t steps = 0;
    History history;
    BlockRecord record;
  };
  std::shared_ptr<const Settling> settling;
};

struct PilotRun {
  Course course;
  BlockRecord record;  ///< if it failed, the schedule and the record end there
  std::optional<LostJitter> lost_jitter;
};

/// Chooses the steps on one block. `progress` gets the share of the time that is done.
PilotRun run_pilot(const Problem& problem, const BlockSetup& setup, const Host& host,
                   const std::function<void(double)>& progress = {});

BlockRecord run_block(const Problem& problem, const Course& course, const BlockSetup& setup,
                      const Host& host);

/// The times of `BlockRecord::analysed`.
std::vector<double> analysed_times(const Problem& problem, const Course& course);

}  // namespace hiss::solver
