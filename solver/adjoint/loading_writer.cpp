#include "solver/adjoint/loading_writer.hpp"

#include <algorithm>

#include "solver/adjoint/coloured_noise.hpp"

namespace hiss::solver {
namespace {

/// A gain is on a charge that arrives, and noise takes its charge away.
constexpr double sign_of_noise = -1;
/// Of a variance: the white noise that adds less is left out.
constexpr double trimmed_share = 1e-10;

/// Adds one lane of the gains to a cell of the track, unless they are all 0.
void add_to_cell(noise::Track& track, std::int64_t cell, double factor, const Lanes* gains,
                 int lane) {
  const std::span own(gains, track.width());
  if (std::ranges::all_of(own, [&](const Lanes& gain) { return gain[lane] == 0; })) return;
  float* weights = track.reach(cell);
  for (const Lanes& gain : own)
    *weights++ += static_cast<float>(sign_of_noise * factor * gain[lane]);
}

}  // namespace

LoadingWriter::LoadingWriter(const AdjointTask& task, std::size_t count, double most_bytes)
    : timing_(task.timing),
      processes_(task.tangent.circuit().structure.processes),
      white_count_(white_process_count(processes_)),
      most_bytes_(most_bytes),
      loadings_(count, {white_count_, static_cast<int>(processes_.size()) - white_count_}) {}

void LoadingWriter::for_each_interval(double start, double end, const auto& function) const {
  constexpr double sliver = 1e-6;
  const double from = start / timing_.spacing;
  const double to = end / timing_.spacing;
  const auto first = static_cast<std::int64_t>(from + sliver);
  const auto last = std::max(static_cast<std::int64_t>(to - sliver), first);
  if (first == last) return function(first, 1.0);
  for (std::int64_t interval = last; interval >= first; --interval)
    function(interval,
             (std::min(to, interval + 1.0) - std::max(from, interval + 0.0)) / (to - from));
}

void LoadingWriter::add_white(const noise::Piece& stretch, double factor, const LaneVector& gains) {
  const auto add = [&](const noise::Piece& piece, double weight) {
    const std::int64_t cell =
        noise::number_of(piece, timing_.spacing, noise::points_of(timing_.extra_points));
    for (int lane = 0; lane < std::ssize(loadings_); ++lane)
      add_to_cell(loadings_[lane].white, cell, weight, gains.data(), lane);
  };
  if (stretch.part > 0) return add(stretch, factor / std::sqrt(stretch.length()));
  for_each_interval(stretch.start, stretch.end, [&](std::int64_t interval, double share) {
    add({interval}, factor * share / std::sqrt(timing_.spacing));
  });
}

void LoadingWriter::add_coloured(double start, double end, const LaneVector& gains) {
  LaneVector gridded(gains.begin() + white_count_, gains.end());
  for (std::size_t k = 0; k < gridded.size(); ++k) {
    const auto* held = std::get_if<noise::Held>(&processes_[white_count_ + k]);
    if (held == nullptr) continue;
    const std::int64_t period = held->period_at((start + end) / 2);
    for (int lane = 0; lane < std::ssize(loadings_) && period >= 0; ++lane)
      add_to_cell(loadings_[lane].held[k], period, 1, &gridded[k], lane);
    gridded[k] = {};
  }
  for_each_interval(start, end, [&](std::int64_t interval, double share) {
    for (int lane = 0; lane < std::ssize(loadings_); ++lane)
      add_to_cell(loadings_[lane].gridded, interval, share, gridded.data(), lane);
  });
}

bool LoadingWriter::is_full() const {
  std::size_t bytes = 0;
  for (const noise::Loading& loading : loadings_) bytes += loading.bytes();
  return static_cast<double>(bytes) > most_bytes_;
}

std::vector<noise::Loading> LoadingWriter::finish(std::span<const Variance> variances) && {
  for (std::size_t k = 0; k < loadings_.size(); ++k) {
    noise::Loading& loading = loadings_[k];
    if (!variances[k].is_bounded || !std::isfinite(dot(loading, loading)))
      loading = {white_count_, static_cast<int>(processes_.size()) - white_count_};
    loading.white.trim(trimmed_share);
  }
  return std::move(loadings_);
}

}  // namespace hiss::solver
