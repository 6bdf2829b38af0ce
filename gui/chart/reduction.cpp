// A column keeps its extremes in their order. Beside an empty column it also keeps its first or
// last point, since the long segment that starts there would otherwise get a false slope.
#include "gui/chart/reduction.hpp"

#include <algorithm>
#include <array>

namespace hiss::gui {
namespace {

constexpr std::size_t block_points = 64;

/// Moves an end that lies outside 0..1 along its segment, onto the edge.
void cut_end(QPointF& end, QPointF inner) {
  const double edge = std::clamp(end.x(), 0.0, 1.0);
  if (edge == end.x() || inner.x() == end.x()) return;
  end = {edge, std::lerp(inner.y(), end.y(), (edge - inner.x()) / (end.x() - inner.x()))};
}

}  // namespace

void Reducer::Extremes::include(const Extremes& other) {
  if (other.least < least) least = other.least, least_at = other.least_at;
  if (other.greatest > greatest) greatest = other.greatest, greatest_at = other.greatest_at;
}

Reducer::Reducer(Curve curve) : curve_(std::move(curve)) {
  blocks_.reserve(curve_.size() / block_points);
  for (std::size_t end = block_points; end <= curve_.size(); end += block_points) {
    blocks_.push_back(scan(end - block_points, end));
  }
}

Reducer::Extremes Reducer::scan(std::size_t first, std::size_t end) const {
  Extremes found{.least_at = first, .greatest_at = first};
  for (std::size_t k = first; k < end; ++k) {
    const double y = curve_.y(k);
    found.include({y, y, k, k});
  }
  return found;
}

Reducer::Extremes Reducer::extremes(std::size_t first, std::size_t end) const {
  const std::size_t first_block = (first + block_points - 1) / block_points;
  const std::size_t end_block = end / block_points;
  if (first_block >= end_block) return scan(first, end);
  Extremes found = scan(first, first_block * block_points);
  for (std::size_t block = first_block; block < end_block; ++block) found.include(blocks_[block]);
  found.include(scan(end_block * block_points, end));
  return found;
}

Range Reducer::extent(const Scale& x, const Scale& y) const {
  Range values;
  if (curve_.size() == 0) return values;
  const auto include = [&](double value) {
    if (y.admits(value)) values.include({value, value});
  };
  const results::Series& positions = *curve_.x;
  const std::size_t first = std::ranges::lower_bound(positions, x.range().low) - positions.begin();
  const std::size_t end = std::ranges::upper_bound(positions, x.range().high) - positions.begin();
  const Extremes found = extremes(first, end);
  if (y.admits(found.least) && y.admits(found.greatest)) {
    values = {found.least, found.greatest};
  } else {
    for (std::size_t k = first; k < end; ++k) include(curve_.y(k));
  }
  include(curve_.at(x.range().low));
  include(curve_.at(x.range().high));
  return values;
}

QList<QPointF> Reducer::polyline(const Scale& x, const Scale& y, int columns, Keep keep) const {
  QList<QPointF> points;
  if (curve_.size() == 0) return points;
  const results::Series& positions = *curve_.x;
  if (positions.back() < x.range().low || positions.front() > x.range().high) return points;
  const auto add = [&](std::size_t k) {
    if (!x.admits(positions[k]) || !y.admits(curve_.y(k))) return;
    points.append({x.fraction_of(positions[k]), y.fraction_of(curve_.y(k))});
  };

  std::vector<std::size_t> starts;  // of each column, and the end of the last
  starts.reserve(columns + 1);
  for (int column = 0; column < columns; ++column) {
    const double edge = x.value_at(static_cast<double>(column) / columns);
    starts.push_back(std::ranges::lower_bound(positions, edge) - positions.begin());
  }
  starts.push_back(std::ranges::upper_bound(positions, x.range().high) - positions.begin());

  if (starts.front() > 0) add(starts.front() - 1);
  for (int column = 0; column < columns; ++column) {
    const std::size_t first = starts[column];
    const std::size_t end = starts[column + 1];
    if (first >= end) continue;
    const Extremes found = extremes(first, end);
    const std::size_t one = keep == Keep::maxima ? found.greatest_at : found.least_at;
    const std::size_t other = keep == Keep::minima ? found.least_at : found.greatest_at;
    const bool follows_gap = column == 0 || starts[column - 1] == first;
    const bool precedes_gap = column == columns - 1 || starts[column + 2] == end;
    std::array kept{follows_gap ? first : one, one, other, precedes_gap ? end - 1 : one};
    std::ranges::sort(kept);
    std::for_each(kept.begin(), std::unique(kept.begin(), kept.end()), add);
  }
  if (starts.back() < positions.size()) add(starts.back());

  if (points.size() >= 2) {
    cut_end(points.front(), points[1]);
    cut_end(points.back(), points[points.size() - 2]);
  }
  return points;
}

QList<QPointF> confined(const QList<QPointF>& polyline, Range y) {
  QList<QPointF> points;
  points.reserve(polyline.size());
  for (qsizetype k = 0; k < polyline.size(); ++k) {
    const QPointF from = polyline[std::max<qsizetype>(k - 1, 0)];
    const QPointF to = polyline[k];
    const bool rises = to.y() > from.y();
    for (const double edge : {rises ? y.low : y.high, rises ? y.high : y.low}) {
      if ((from.y() < edge) == (to.y() < edge)) continue;
      points.append({std::lerp(from.x(), to.x(), (edge - from.y()) / (to.y() - from.y())), edge});
    }
    points.append({to.x(), std::clamp(to.y(), y.low, y.high)});
  }
  return points;
}

}  // namespace hiss::gui
