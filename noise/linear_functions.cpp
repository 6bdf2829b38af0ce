// Linear functions of the noise: their covariance with it, and their values on a block's paths.
#include <algorithm>
#include <cmath>
#include <functional>

#include "noise/noise_path.hpp"

namespace hiss::noise {
namespace {

/// out[m] += variance times the sum of pole^|m - n| weights[n].
void add_correlated(std::span<const double> weights, double variance, double pole,
                    std::span<double> out) {
  double earlier = 0;
  double later = 0;
  for (std::size_t k = 0, back = weights.size() - 1; k < weights.size(); ++k, --back) {
    earlier = pole * earlier + weights[k];
    out[k] += variance * earlier;
    out[back] += variance * pole * later;
    later = pole * later + weights[back];
  }
}

/// The cells that some track holds: the first and the last.
std::pair<std::int64_t, std::int64_t> extent_of(std::span<const Loading* const> loadings,
                                                const auto& track_of) {
  std::pair<std::int64_t, std::int64_t> extent{INT64_MAX, -1};
  for (const Loading* loading : loadings) {
    const Track& track = std::invoke(track_of, *loading);
    if (!track.empty())
      extent = {std::min(extent.first, track.first()), std::max(extent.second, track.last())};
  }
  return extent;
}

}  // namespace

Loading NoisePlan::covariance_with(const Loading& weights, double stop) const {
  Loading result(white_count_, static_cast<int>(coloured_.size()));
  result.white = weights.white;
  const auto intervals = weights.gridded.empty() ? 0 : std::llround(stop / band_.spacing) + 2;
  for (std::size_t k = 0; k < coloured_.size(); ++k) {
    const Coloured& source = coloured_[k];
    if (const auto* held = std::get_if<Held>(&source.process)) {
      result.held[k].add(held->variance(), weights.held[k]);
      continue;
    }
    std::vector<double> own(intervals), smoothed(intervals);
    for (std::int64_t cell = 0; cell < intervals; ++cell) {
      if (const float* row = weights.gridded.at(cell)) own[cell] = row[k];
    }
    for (const Relaxation& term : source.relaxations)
      add_correlated(own, term.sigma * term.sigma, term.pole, smoothed);
    if (const auto* trap = std::get_if<Telegraph>(&source.process))
      add_correlated(own, trap->variance(), std::exp(-trap->rate() * band_.spacing), smoothed);
    for (std::int64_t cell = intervals; cell-- > 0;)
      result.gridded.reach(cell)[k] = static_cast<float>(smoothed[cell]);
  }
  return result;
}

void NoisePlan::keep_normal_part(Loading& weights) const {
  for (std::size_t k = 0; k < coloured_.size(); ++k) {
    if (is_normal(coloured_[k].process)) continue;
    weights.held[k] = Track(1);
    for (std::int64_t cell = weights.gridded.last(); cell >= weights.gridded.first(); --cell)
      weights.gridded.reach(cell)[k] = 0;
  }
}

numeric::LaneVector NoisePath::weigh(std::span<const Loading* const> loadings, double start) && {
  numeric::LaneVector sums(loadings.size());
  const auto add = [&](const auto& track_of, std::int64_t cell, double factor,
                       const numeric::Lanes* values) {
    for (std::size_t k = 0; k < loadings.size(); ++k) {
      const Track& track = std::invoke(track_of, *loadings[k]);
      if (const float* weights = track.at(cell))
        random_.add_weighted(track.width(), weights, factor / plan_.scale_, values, sums[k]);
    }
  };
  const double spacing = plan_.band_.spacing;
  const std::span<const double> extra = points_of(plan_.extra_points_);
  const auto [first_piece, last_piece] = extent_of(loadings, &Loading::white);
  const auto [first_interval, last_interval] = extent_of(loadings, &Loading::gridded);
  const std::int64_t begun = interval_from(start);
  advance_coloured(begun);
  const std::int64_t from =
      std::max(std::min(first_piece - std::ssize(extra), first_interval), begun);
  for (std::int64_t interval = from; interval <= std::max(last_piece, last_interval); ++interval) {
    for_each_piece(interval, spacing, extra, [&](const Piece& piece) {
      const std::int64_t number = number_of(piece, spacing, extra);
      if (number > last_piece && interval > last_interval) return;
      move_to(piece);
      add(&Loading::white, number, std::sqrt(piece.part == 0 ? spacing : piece.length()),
          current_.data());
    });
    if (interval < first_interval || interval > last_interval) continue;
    std::copy_n(current_.begin() + plan_.white_count_, states_.size(), mean_.begin());
    for (std::size_t k = 0; k < states_.size(); ++k) {
      if (const auto* trap = std::get_if<Telegraph>(&plan_.coloured_[k].process)) {
        for (double& value : mean_[k].lane) value -= own_scale_ * trap->occupancy();
      }
    }
    add(&Loading::gridded, interval, 1, mean_.data());
  }
  for (std::size_t k = 0; k < states_.size(); ++k) {
    const auto track_of = [k](const Loading& loading) -> const Track& { return loading.held[k]; };
    const auto [first, last] = extent_of(loadings, track_of);
    for (std::int64_t period = first; period <= last; ++period) {
      const numeric::Lanes value = held_value(k, period);
      add(track_of, period, 1, &value);
    }
  }
  return sums;
}

Loading NoisePath::values_of(int lane, double start, double stop) && {
  const double spacing = plan_.band_.spacing;
  const std::span<const double> extra = points_of(plan_.extra_points_);
  const auto coloured_count = static_cast<int>(states_.size());
  const std::int64_t last = interval_from(stop);
  Loading values(plan_.white_count_, coloured_count);
  const auto copy = [&](Track& track, std::int64_t cell, std::int64_t last_cell, double factor,
                        const numeric::Lanes* from) {
    if (track.width() == 0) return;
    track.reach(last_cell);
    float* to = track.reach(cell);
    for (int k = 0; k < track.width(); ++k)
      to[k] = static_cast<float>(factor / plan_.scale_ * from[k][lane]);
  };
  for (std::int64_t interval = interval_from(start); interval <= last; ++interval) {
    for_each_piece(interval, spacing, extra, [&](const Piece& piece) {
      move_to(piece);
      copy(values.white, number_of(piece, spacing, extra), last + std::ssize(extra),
           std::sqrt(piece.part == 0 ? spacing : piece.length()), current_.data());
    });
    copy(values.gridded, interval, last, 1, current_.data() + plan_.white_count_);
  }
  for (int k = 0; k < coloured_count; ++k) {
    const auto* held = std::get_if<Held>(&plan_.coloured_[k].process);
    for (std::int64_t period = held != nullptr ? held->period_at(stop) : -1; period >= 0;
         --period) {
      const numeric::Lanes value = held_value(k, period);
      copy(values.held[k], period, period, 1, &value);
    }
  }
  return values;
}

}  // namespace hiss::noise
