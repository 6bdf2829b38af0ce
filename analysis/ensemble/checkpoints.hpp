// When a run's tally is written to disk, and read back.
#pragma once

#include <chrono>
#include <string>

#include "analysis/ensemble/tally.hpp"

namespace hiss::analysis {

class Checkpoints {
 public:
  /// If the run is resumed, it fills the tally from the checkpoint, or throws results::FileError.
  Checkpoints(const Problem& problem, Tally& tally, netlist::Diagnostics& diagnostics);

  /// Adds the block to the tally, and saves that if it is time. A longer run would take the whole
  /// of a last, partial block, so no checkpoint holds one.
  void add(BlockYield yield, bool is_partial);

  /// A run that is whole, and too short to have saved, leaves no file unless that was asked for.
  void finish(bool was_cut_short);

 private:
  void resume(std::int64_t wanted_paths);
  void save();

  const Options& options_;
  Tally& tally_;
  netlist::Diagnostics& diagnostics_;
  std::string fingerprint_;
  std::int64_t saved_blocks_ = 0;
  std::chrono::steady_clock::time_point saved_at_ = std::chrono::steady_clock::now();
  bool is_kept_;
};

}  // namespace hiss::analysis
