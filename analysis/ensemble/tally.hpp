// What the finished blocks of a run add up to, and how that is kept in a checkpoint.
#pragma once

#include <string>
#include <vector>

#include "analysis/ensemble/path_analyses.hpp"
#include "results/controlled_moments.hpp"
#include "results/ensemble_statistics.hpp"

namespace hiss::analysis {

/// One finished block, reduced to what the tally needs.
struct BlockYield {
  bool is_complete = false;  ///< false if it was interrupted
  int paths = 0;
  results::BlockSummary summary;
  PathAnalyses::Observations observations;
  std::vector<double> controlled;  ///< see Controls::observe
  std::vector<Failure> failures;
  Counters counters;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(is_complete, paths, summary, observations, controlled, failures, counters);
  }
};

std::string to_bytes(BlockYield& yield);
BlockYield yield_from(const std::string& bytes);

struct Tally {
  Tally(const results::EnsembleShape& shape, PathAnalyses& path_analyses)
      : statistics(shape), analyses(path_analyses) {}

  /// In block order.
  void add(BlockYield yield);

  /// Replaces the file whole, or not at all.
  void save(const std::filesystem::path& file, const std::string& fingerprint);
  /// Throws results::FileError if the file is damaged, or has another fingerprint.
  void restore(const std::filesystem::path& file, const std::string& fingerprint);

  std::int64_t blocks = 0;
  std::int64_t paths = 0, failed_paths = 0;
  std::vector<Failure> failures;  ///< the first hundred
  Counters counters;
  results::EnsembleStatistics statistics;
  PathAnalyses& analyses;
  std::vector<results::ControlledMoments> controlled;  ///< of each number that Controls watches
};

/// A digest of the deck's files and of all that the paths depend on, except how many there are.
std::string fingerprint_of(const Problem& problem);

}  // namespace hiss::analysis
