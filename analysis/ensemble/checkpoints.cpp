#include "analysis/ensemble/checkpoints.hpp"

#include <fmt/core.h>

#include "results/files/file_error.hpp"

namespace hiss::analysis {

Checkpoints::Checkpoints(const Problem& problem, Tally& tally, netlist::Diagnostics& diagnostics)
    : options_(problem.options),
      tally_(tally),
      diagnostics_(diagnostics),
      fingerprint_(fingerprint_of(problem)),
      is_kept_(options_.keep_checkpoint || options_.resume) {
  if (options_.resume && !options_.checkpoint.empty()) resume(problem.paths);
}

void Checkpoints::resume(std::int64_t wanted_paths) {
  const std::string file = options_.checkpoint.string();
  if (!std::filesystem::exists(file)) {
    if (!options_.earlier_fingerprint.empty() && options_.earlier_fingerprint != fingerprint_) {
      throw results::FileError(
          "cannot resume: the deck or the settings have changed since the result was written");
    }
    return diagnostics_.note(
        {}, fmt::format("there is no checkpoint {}, so the run starts at its first path", file));
  }
  tally_.restore(file, fingerprint_);
  if (tally_.paths > wanted_paths) {
    throw results::FileError(
        fmt::format("{} holds {} paths already, more than the {} asked for; give {} too", file,
                    tally_.paths, wanted_paths, options_.spelt("paths")));
  }
  saved_blocks_ = tally_.blocks;
  diagnostics_.note({}, fmt::format("resuming after {} paths", tally_.paths));
}

void Checkpoints::add(BlockYield yield, bool is_partial) {
  if (is_partial && is_kept_) save();
  tally_.add(std::move(yield));
  if (is_partial) saved_blocks_ = tally_.blocks;
  const std::chrono::duration<double> age = std::chrono::steady_clock::now() - saved_at_;
  if (age.count() >= options_.checkpoint_period) save();
}

void Checkpoints::finish(bool was_cut_short) {
  if (is_kept_ || was_cut_short) save();
}

void Checkpoints::save() {
  if (options_.checkpoint.empty() || tally_.blocks == saved_blocks_) return;
  try {
    tally_.save(options_.checkpoint, fingerprint_);
  } catch (const results::FileError& fault) {
    diagnostics_.warning({},
                         fmt::format("the run goes on without a new checkpoint: {}", fault.what()));
  }
  saved_blocks_ = tally_.blocks;
  saved_at_ = std::chrono::steady_clock::now();
  is_kept_ = true;
}

}  // namespace hiss::analysis
