#include "results/ensemble_statistics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <hwy/contrib/sort/vqsort.h>

#include "results/quantile.hpp"

namespace hiss::results {
namespace {

using numeric::has_lane;
using numeric::lane_count;

/// Takes every `stride`-th value, from `first` on.
Series series_of(const std::vector<double>& cells, std::size_t first, std::size_t stride) {
  Series series(cells.size() / stride);
  for (std::size_t row = 0; row < series.size(); ++row) series[row] = cells[first + row * stride];
  return series;
}

/// The sum of the lanes, in an order that a compiler can keep in vector registers.
double sum_of(const numeric::Lanes& lanes) {
  numeric::Lanes terms = lanes;
  for (int half = lane_count / 2; half > 0; half /= 2) {
    for (int lane = 0; lane < half; ++lane) terms[lane] += terms[lane + half];
  }
  return terms[0];
}

}  // namespace

BlockSummary summarise_block(const EnsembleShape& shape, std::int64_t block,
                             numeric::LaneMask lanes, std::span<const numeric::Lanes> cells) {
  BlockSummary summary{block, lanes};
  if (lanes == 0) return summary;
  const bool gives_quantiles = block - shape.first_path / lane_count < shape.quantile_blocks;
  summary.means.resize(cells.size());
  summary.squares.resize(cells.size());
  summary.deviations.resize(gives_quantiles ? cells.size() * lane_count : 0);

  numeric::Lanes counts{};
  for (int lane = 0; lane < lane_count; ++lane) counts[lane] = has_lane(lanes, lane) ? 1 : 0;
  const double share = 1.0 / std::popcount(lanes);
  const int reference = std::countr_zero(lanes);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    // Nanovolts ride on volts, so only differences are summed.
    numeric::Lanes deviation;
    for (int lane = 0; lane < lane_count; ++lane)
      deviation[lane] = counts[lane] * (cells[cell][lane] - cells[cell][reference]);
    const double offset = share * sum_of(deviation);
    numeric::Lanes squares;
    for (int lane = 0; lane < lane_count; ++lane) {
      deviation[lane] -= offset;
      squares[lane] = counts[lane] * deviation[lane] * deviation[lane];
    }
    summary.means[cell] = cells[cell][reference] + offset;
    summary.squares[cell] = sum_of(squares);
    if (gives_quantiles)
      std::copy_n(deviation.lane, lane_count, &summary.deviations[cell * lane_count]);
  }

  for (const numeric::Lanes& value : cells.last(shape.signals)) {
    summary.last_row.insert(summary.last_row.end(), value.lane, value.lane + lane_count);
  }
  for (int lane = 0; lane < lane_count; ++lane) {
    if (!has_lane(lanes, lane) || block * lane_count + lane >= shape.first_path + shape.kept_paths)
      continue;
    std::vector<double>& path = summary.kept.emplace_back(cells.size());
    std::ranges::transform(cells, path.begin(),
                           [lane](const numeric::Lanes& value) { return value[lane]; });
  }
  return summary;
}

EnsembleStatistics::EnsembleStatistics(const EnsembleShape& shape)
    : shape_(shape), means_(shape.cells()), squares_(shape.cells()), at_end_(shape.signals) {}

void EnsembleStatistics::add(BlockSummary block) {
  if (block.lanes == 0) return;
  // Chan's formula for the moments of a union.
  const int added = std::popcount(block.lanes);
  const double share = static_cast<double>(added) / static_cast<double>(count_ + added);
  const double weight = share * static_cast<double>(count_);
  for (std::size_t cell = 0; cell < means_.size(); ++cell) {
    const double gap = block.means[cell] - means_[cell];
    means_[cell] += share * gap;
    squares_[cell] += block.squares[cell] + weight * gap * gap;
  }
  count_ += added;

  for (std::size_t k = 0; k < block.last_row.size(); ++k) {
    if (has_lane(block.lanes, static_cast<int>(k % lane_count)))
      at_end_[k / lane_count].add(block.last_row[k]);
  }
  // A kept path's place gives its number, so the first one that failed ends the list.
  std::int64_t path = block.block * lane_count;
  for (std::vector<double>& values : block.kept) {
    while (!has_lane(block.lanes, static_cast<int>(path % lane_count))) ++path;
    if (path++ == shape_.first_path + std::ssize(kept_)) kept_.push_back(std::move(values));
  }
  if (!block.deviations.empty())
    samples_.push_back({block.lanes, std::move(block.means), std::move(block.deviations)});
}

std::int64_t EnsembleStatistics::quantile_count() const {
  std::int64_t count = 0;
  for (const Sample& sample : samples_) count += std::popcount(sample.lanes);
  return count;
}

void EnsembleStatistics::fill(Result& result) const {
  if (count_ == 0) return;
  for (std::size_t k = 0; k < shape_.signals; ++k) {
    SignalResult& signal = result.signals[k];
    signal.mean = series_of(means_, k, shape_.signals);
    for (const std::vector<double>& path : kept_)
      signal.paths.push_back(series_of(path, k, shape_.signals));
    if (count_ < 2) continue;
    signal.sigma = series_of(squares_, k, shape_.signals);
    for (double& value : signal.sigma) value = std::sqrt(value / static_cast<double>(count_ - 1));
  }
  if (quantile_count() > 1) return fill_quantiles(result);
  result.quantile_levels.clear();
}

void EnsembleStatistics::fill_quantiles(Result& result) const {
  const std::vector<double>& levels = result.quantile_levels;
  for (SignalResult& signal : result.signals)
    signal.quantiles.assign(levels.size(), Series(shape_.rows));
  const std::size_t count = quantile_count();
  std::vector<float> sorted(count + lane_count);
  const hwy::Sorter sorter;

  for (std::size_t cell = 0; cell < shape_.cells() && !levels.empty(); ++cell) {
    float* next = sorted.data();
    for (const Sample& sample : samples_) {
      const auto offset = static_cast<float>(sample.means[cell] - means_[cell]);
      const float* deviations = &sample.deviations[cell * lane_count];
      float values[lane_count];
      for (int lane = 0; lane < lane_count; ++lane) values[lane] = offset + deviations[lane];
      if (sample.lanes == numeric::all_lanes) {
        next = std::copy_n(values, lane_count, next);
        continue;
      }
      for (int lane = 0; lane < lane_count; ++lane) {
        if (has_lane(sample.lanes, lane)) *next++ = values[lane];
      }
    }
    sorter(sorted.data(), count, hwy::SortAscending());
    for (std::size_t k = 0; k < levels.size(); ++k) {
      result.signals[cell % shape_.signals].quantiles[k][cell / shape_.signals] =
          means_[cell] + quantile_of<float>({sorted.data(), count}, levels[k]);
    }
  }
}

}  // namespace hiss::results
