// The intervals in which white noise is constant: an even grid, some of whose intervals are
// divided.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace hiss::noise {

/// The times, beside the multiples of the spacing, at which intervals end. They ascend.
using ExtraPoints = std::shared_ptr<const std::vector<double>>;

inline std::span<const double> points_of(const ExtraPoints& points) {
  return points ? std::span(*points) : std::span<const double>();
}

struct Piece {
  std::int64_t interval = 0;  ///< of the even grid
  std::int64_t part = 0;      ///< from 1; 0 for an interval that is whole
  double start = 0, end = 0;

  [[nodiscard]] double length() const { return end - start; }
};

/// The piece that holds `time`.
inline Piece piece_at(double time, double spacing, std::span<const double> extra) {
  const auto interval = static_cast<std::int64_t>(time / spacing);
  Piece piece{interval, 0, interval * spacing, (interval + 1) * spacing};
  const auto next = std::ranges::upper_bound(extra, time);
  const auto first = std::upper_bound(extra.begin(), next, piece.start);
  const bool ends_early = next != extra.end() && *next < piece.end;
  if (first != next) piece.start = *std::prev(next);
  if (ends_early) piece.end = *next;
  if (first != next || ends_early) piece.part = 1 + (next - first);
  return piece;
}

/// Pieces are counted from 0, in the order of time.
inline std::int64_t number_of(const Piece& piece, double spacing, std::span<const double> extra) {
  const double middle =
      piece.part == 0 ? (piece.interval + 0.5) * spacing : (piece.start + piece.end) / 2;
  return piece.interval + (std::ranges::upper_bound(extra, middle) - extra.begin());
}

/// Calls `function` with each piece of an interval, in the order of time.
void for_each_piece(std::int64_t interval, double spacing, std::span<const double> extra,
                    const auto& function) {
  double start = interval * spacing;
  const double end = (interval + 1) * spacing;
  for (auto next = std::ranges::upper_bound(extra, start); start < end; ++next) {
    const bool is_last = next == extra.end() || *next >= end;
    const double until = is_last ? end : *next;
    function(piece_at((start + until) / 2, spacing, extra));
    if (is_last) return;
    start = until;
  }
}

}  // namespace hiss::noise
