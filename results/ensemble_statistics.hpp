// Mean, sigma and quantiles against time, gathered block by block in memory that does not grow with
// the path count. A cell is one signal at one time; cells are stored time by time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "numeric/lanes.hpp"
#include "results/intervals.hpp"
#include "results/result.hpp"

namespace hiss::results {

struct EnsembleShape {
  std::size_t rows = 0, signals = 0;
  std::int64_t first_path = 0;
  std::int64_t kept_paths = 0;
  std::int64_t quantile_blocks = 0;  ///< the leading blocks that quantiles are taken from

  [[nodiscard]] std::size_t cells() const { return rows * signals; }
};

/// What the statistics need of one block. It is made on any thread or rank.
struct BlockSummary {
  std::int64_t block = 0;
  numeric::LaneMask lanes = 0;         ///< the paths that count
  std::vector<double> means, squares;  ///< by cell; squares of the deviations from the mean
  /// By cell and lane, from the block's mean. Single precision is ample for a deviation.
  std::vector<float> deviations;
  std::vector<double> last_row;           ///< by signal and lane
  std::vector<std::vector<double>> kept;  ///< by path and cell

  template <class Archive>
  void serialize(Archive& archive) {
    archive(block, lanes, means, squares, deviations, last_row, kept);
  }
};

BlockSummary summarise_block(const EnsembleShape& shape, std::int64_t block,
                             numeric::LaneMask lanes, std::span<const numeric::Lanes> cells);

class EnsembleStatistics {
 public:
  explicit EnsembleStatistics(const EnsembleShape& shape);

  /// In block order, so that the result is the same however the blocks were shared out.
  void add(BlockSummary block);

  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] std::int64_t quantile_count() const;
  [[nodiscard]] const SampleMoments& at_end(std::size_t signal) const { return at_end_[signal]; }

  /// Sets mean, sigma, quantiles at the result's levels and kept paths of the result's signals.
  void fill(Result& result) const;

  template <class Archive>
  void serialize(Archive& archive) {
    std::vector<double> moments;
    for (const SampleMoments& one : at_end_) one.save(moments);
    archive(count_, means_, squares_, samples_, kept_, moments);
    std::span<const double> rest = moments;
    for (SampleMoments& one : at_end_) one.restore(rest);
  }

 private:
  struct Sample {
    numeric::LaneMask lanes = 0;
    std::vector<double> means;
    std::vector<float> deviations;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(lanes, means, deviations);
    }
  };

  void fill_quantiles(Result& result) const;

  EnsembleShape shape_;
  std::int64_t count_ = 0;
  std::vector<double> means_, squares_;
  std::vector<SampleMoments> at_end_;
  std::vector<Sample> samples_;
  std::vector<std::vector<double>> kept_;
};

/// What one block adds to the store of quantiles, for each cell.
inline constexpr std::size_t quantile_bytes_per_cell =
    sizeof(double) + numeric::lane_count * sizeof(float);

}  // namespace hiss::results
