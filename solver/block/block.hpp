// One block's run from start to stop, and the course that the pilot sets for all others.
#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "solver/block/record.hpp"
#include "solver/linear/lane_lu.hpp"

namespace hiss::solver {

/// Where a block begins: at the transient's start, at that of its own circuit, or in a given state
/// at any time.
struct SharedStart {};
struct OwnStart {};
using Start = std::variant<SharedStart, OwnStart, History>;

/// What makes one block differ from another.
struct BlockSetup {
  std::shared_ptr<const mna::LaneCircuit> circuit;
  const noise::NoisePlan* noise = nullptr;  ///< null for none
  std::int64_t block = 0;
  Start start = SharedStart{};
  double noise_stop = INFINITY;
  SolverFactory make_solver = make_lane_lu;
  /// Sees the start and each step, beside the record.
  std::function<void(const Stepper&, Engine&)> observer;
  bool is_recorded = true;  ///< if not, only the observer gets values, and none is corrected
  /// Moves the charges at time 0, in the summed rows of a Tangent; empty for none.
  LaneVector charge_offsets;
  /// Lanes that are lost before the start. They hold some other lane's parameters.
  std::vector<Failure> lost;
  const noise::Steering* steering = nullptr;  ///< of the noise; null leaves it as it is
};

struct Course {
  Schedule schedule;
  StepControl step_control;
  std::size_t stride = 1;  ///< every so many steps are stored, and the last

  /// The stretch before the noise starts, which blocks with the shared start have in common.
  struct Settling {
    History history;
    BlockRecord record;
  };
  std::shared_ptr<const Settling> settling;
};

struct PilotRun {
  Course course;
  BlockRecord record;  ///< if it failed, the schedule and the record end there
};

/// Chooses the steps on one block. `progress` gets the share of the time that is done.
PilotRun run_pilot(const Transient& transient, const BlockSetup& setup, Interrupt interrupt,
                   const std::function<void(double)>& progress = {});

BlockRecord run_block(const Transient& transient, const Course& course, const BlockSetup& setup,
                      Interrupt interrupt);

/// With which so many rows fit in the result.
std::size_t stride_for(const Transient& transient, std::size_t rows);

/// The times of `BlockRecord::analysed`.
std::vector<double> analysed_times(const Transient& transient, const Course& course);

}  // namespace hiss::solver
