#include "analysis/chaos/quantiles.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <boost/math/distributions/normal.hpp>
#include <boost/random/sobol.hpp>

#include "analysis/running/threads.hpp"
#include "numeric/vector_kernels.hpp"

namespace hiss::analysis::chaos {
namespace {

using numeric::lane_count;

constexpr int point_count = 4096;
constexpr int bin_count = 4096;

/// The value that a standard variable stays below with this probability.
double value_at_level(Law law, double level) {
  switch (law) {
    case Law::uniform: return 2 * level - 1;
    case Law::two_point: return level < 0.5 ? -1 : 1;
    case Law::normal: break;
  }
  return boost::math::quantile(boost::math::normal(), level);
}

/// Counting into narrow bins is several times faster than selecting, and its error lies far below
/// that of the points.
void quantiles_of(std::span<const double> values, std::span<const double> levels,
                  std::span<double> quantiles) {
  const auto [least, greatest] = std::ranges::minmax(values);
  const double width = (greatest - least) / (bin_count - 1);
  std::ranges::fill(quantiles, least);
  if (!std::isnormal(width)) return;
  std::array<int, bin_count> counts{};
  const double per_width = 1 / width;
  const double lower_edge = least - width / 2;
  for (const double value : values)
    ++counts[std::min(static_cast<int>((value - lower_edge) * per_width), bin_count - 1)];

  int bin = 0;
  int reached = counts.front();
  for (std::size_t k = 0; k < levels.size(); ++k) {
    while (reached < levels[k] * point_count) reached += counts[++bin];
    quantiles[k] = least + bin * width;
  }
}

}  // namespace

QuantileFinder::QuantileFinder(const Basis& basis, std::span<const double> levels)
    : levels_(levels.begin(), levels.end()) {
  if (levels.empty()) return;
  samples_.assign(basis.size(), LaneVector(point_count / lane_count));
  boost::random::sobol sequence(basis.variables.size());
  std::vector<double> draws(basis.variables.size());
  for (int point = 0; point < point_count; ++point) {
    // Boost leaves out the sequence's first point, which is 0. With it, each variable takes each
    // multiple of 1 / point_count once; these are then moved to the middles of their cells.
    for (std::size_t k = 0; k < draws.size(); ++k) {
      const double level = point == 0 ? 0 : std::ldexp(static_cast<double>(sequence()), -64);
      draws[k] = value_at_level(basis.variables[k].law, level + 0.5 / point_count);
    }
    const std::vector<double> values = basis.values_at(draws);
    for (std::size_t term = 0; term < values.size(); ++term)
      samples_[term][point / lane_count][point % lane_count] = values[term];
  }
}

std::vector<results::Series> QuantileFinder::operator()(const Expansion& expansion) const {
  const results::Series& mean = expansion.front();
  std::vector<results::Series> series(levels_.size(), mean);
  if (levels_.empty()) return series;
  const auto vectors = numeric::kernels<numeric::VectorKernels>();

  constexpr std::size_t rows_per_task = 64;
  const auto find_for = [&](std::size_t first) {
    constexpr int size = point_count / lane_count;
    LaneVector spread(size);
    std::vector<double> quantiles(levels_.size());
    for (std::size_t row = first; row < std::min(first + rows_per_task, mean.size()); ++row) {
      vectors.clear(size, spread.data());
      for (std::size_t term = 1; term < expansion.size(); ++term) {
        if (const double coefficient = expansion[term][row]; coefficient != 0)
          vectors.combine2(size, 1, spread.data(), coefficient, samples_[term].data(),
                           spread.data());
      }
      quantiles_of({spread.front().lane, point_count}, levels_, quantiles);
      for (std::size_t k = 0; k < quantiles.size(); ++k) series[k][row] += quantiles[k];
    }
  };
  in_order(static_cast<std::int64_t>(mean.size() / rows_per_task + 1),
           [&](std::int64_t task) -> InTurn {
             find_for(task * rows_per_task);
             return [] { return true; };
           });
  return series;
}

}  // namespace hiss::analysis::chaos
