#include "analysis/resolution/local_grid.hpp"

#include <algorithm>
#include <queue>

namespace hiss::analysis {
namespace {

/// The stretches without overlaps, in order of time, each with the least length that is asked
/// there.
std::vector<FineStretch> merged(std::vector<FineStretch> stretches) {
  std::vector<double> bounds;
  for (const FineStretch& stretch : stretches)
    bounds.insert(bounds.end(), {stretch.start, stretch.end});
  std::ranges::sort(bounds);
  std::ranges::sort(stretches, {}, &FineStretch::start);
  const auto is_coarser = [](const FineStretch& a, const FineStretch& b) {
    return a.length > b.length;
  };
  std::priority_queue<FineStretch, std::vector<FineStretch>, decltype(is_coarser)> open;
  std::vector<FineStretch> result;
  auto next = stretches.begin();
  for (std::size_t k = 0; k + 1 < bounds.size(); ++k) {
    for (; next != stretches.end() && next->start <= bounds[k]; ++next) open.push(*next);
    while (!open.empty() && open.top().end <= bounds[k]) open.pop();
    if (!open.empty() && bounds[k] < bounds[k + 1])
      result.push_back({bounds[k], bounds[k + 1], open.top().length});
  }
  return result;
}

/// Divides the time from `start` to `end` into parts that hold equal shares of the intervals that
/// the stretches ask for. Elsewhere one interval is `spacing` long.
void divide(double start, double end, std::span<const FineStretch> stretches, double spacing,
            std::vector<double>& points) {
  std::vector<FineStretch> parts;
  double reached = start;
  for (const FineStretch& stretch : stretches) {
    if (stretch.start >= end) break;
    if (stretch.start > reached) parts.push_back({reached, stretch.start, spacing});
    parts.push_back({std::max(stretch.start, start), std::min(stretch.end, end), stretch.length});
    reached = parts.back().end;
  }
  parts.push_back({reached, end, spacing});
  const auto intervals_in = [](const FineStretch& part) {
    return (part.end - part.start) / part.length;
  };
  double total = 0;
  for (const FineStretch& part : parts) total += intervals_in(part);
  const double count = std::ceil(total - 0.05);
  double passed = 0;
  double made = 1;
  for (const FineStretch& part : parts) {
    for (; made < count && made * total / count <= passed + intervals_in(part); ++made)
      points.push_back(part.start + (made * total / count - passed) * part.length);
    passed += intervals_in(part);
  }
}

}  // namespace

std::vector<FineStretch> fine_stretches(const Judgement& judgement, double loss, double spacing,
                                        double least_length) {
  // Each stretch makes the least of its intervals plus `price` times its loss.
  const auto length_for = [&](const solver::Stretch& stretch, double price) {
    const double duration = stretch.end - stretch.start;
    const auto cost = [&](double length) {
      return duration / length +
             price * std::min(stretch.roughness * length * length / 12, stretch.variance);
    };
    const double best =
        std::max(std::cbrt(6 * duration / (price * stretch.roughness)), least_length);
    return best < spacing && cost(best) < cost(spacing) ? best : spacing;
  };
  double low = std::log(1e-3 / judgement.truth);
  double high = std::log(1e13 / judgement.truth);
  while (high - low > 0.05) {
    const double middle = (low + high) / 2;
    auto stretch = judgement.stretches.begin();
    const double price = std::exp(middle);
    (judgement.loss([&](double) { return length_for(*stretch++, price); }) > loss ? low : high) =
        middle;
  }
  std::vector<FineStretch> fine;
  for (const solver::Stretch& stretch : judgement.stretches) {
    if (const double length = length_for(stretch, std::exp(high)); length < spacing)
      fine.push_back({stretch.start, stretch.end, length});
  }
  return fine;
}

double point_count(std::span<const FineStretch> stretches, double spacing) {
  double count = 0;
  for (const auto& [start, end, length] : merged({stretches.begin(), stretches.end()}))
    count += (end - start) / length - (end - start) / spacing / 2;
  return count;
}

std::vector<double> points_for(std::vector<FineStretch> stretches, std::vector<double> anchors,
                               double spacing, double least_length) {
  const std::vector<FineStretch> fine = merged(std::move(stretches));
  std::ranges::sort(anchors);
  std::vector<double> points = anchors;
  double reached = 0;
  for (std::size_t k = 0; k < fine.size(); ++k) {
    while (reached < fine[k].end - least_length / 2) {
      const double inside = std::max(reached, fine[k].start) + least_length / 4;
      const noise::Piece piece = noise::piece_at(inside, spacing, anchors);
      divide(piece.start, piece.end, std::span(fine).subspan(k), spacing, points);
      reached = std::max(piece.end, inside);
    }
  }
  std::ranges::sort(points);
  std::vector<double> kept;
  for (const double point : points) {
    const bool is_on_grid =
        std::abs(point - std::round(point / spacing) * spacing) < least_length / 2;
    if (!is_on_grid && (kept.empty() || point - kept.back() >= least_length / 2))
      kept.push_back(point);
  }
  return kept;
}

}  // namespace hiss::analysis
