#include "noise/noise_path.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "numeric/normal_law.hpp"

namespace hiss::noise {
namespace {

using numeric::lane_count;
using numeric::Lanes;

// The counter's source numbers are split into quarters, so that adding a source of one sort leaves
// the numbers of the others alone.
constexpr std::uint32_t first_coloured_pair = 0x40000000U;
constexpr std::uint32_t first_parameter_pair = 0x80000000U;
constexpr std::uint32_t first_past_pair = 0xC0000000U;
/// In the counter, the parts of a divided interval stand above its number.
constexpr int interval_bits = 32;

/// A step that overlaps an interval by less than this share only touches it through rounding.
constexpr double sliver = 1e-6;

int pairs_for(std::size_t count) { return static_cast<int>((count + 1) / 2); }

double poisson_from(double normal, double mean) {
  // Past this mean exp(-mean) underflows, and the Cornish-Fisher series is exact to the count.
  if (mean > 500) return std::round(mean + std::sqrt(mean) * normal + (normal * normal - 1) / 6);
  double left = numeric::normal_below(normal);
  double probability = std::exp(-mean);
  int count = 0;
  while (left > probability && probability > 0) {
    left -= probability;
    probability *= mean / ++count;
  }
  return count;
}

double held_from(double normal, const Held& held) {
  switch (held.law) {
    case Held::Law::uniform: return 2 * numeric::normal_below(normal) - 1;
    case Held::Law::exponential: return -std::log(numeric::normal_below(normal)) - 1;
    case Held::Law::poisson: return poisson_from(normal, held.mean) - held.mean;
    case Held::Law::normal: break;
  }
  return normal;
}

/// Samples the two-state Markov chain exactly; `memory` is 0 for a stationary start.
void advance_trap(const Telegraph& trap, double memory, const Lanes& normals, Lanes& full) {
  const double occupancy = trap.occupancy();
  for (int k = 0; k < lane_count; ++k) {
    full[k] =
        numeric::normal_below(normals[k]) < occupancy + memory * (full[k] - occupancy) ? 1 : 0;
  }
}

numeric::LaneVector normals_at(const Draw& draw, int count) {
  numeric::LaneVector normals(2 * pairs_for(count));
  numeric::kernels<NormalKernels>().normals(draw, pairs_for(count), 1, normals.data());
  normals.resize(count);
  return normals;
}

}  // namespace

numeric::LaneVector parameter_normals(std::uint64_t seed, std::int64_t block, int count) {
  return normals_at({seed, static_cast<std::uint32_t>(block), first_parameter_pair, 0}, count);
}

NoisePlan::NoisePlan(std::span<const Process> processes, const Band& band, std::uint64_t seed,
                     double scale, ExtraPoints extra_points)
    : band_(band), seed_(seed), scale_(scale), extra_points_(std::move(extra_points)) {
  std::uint32_t next_pair = first_coloured_pair;
  for (const Process& process : processes) {
    if (std::holds_alternative<White>(process)) {
      ++white_count_;
      continue;
    }
    Coloured source{process, {}, next_pair};
    if (const auto* flicker = std::get_if<Flicker>(&process)) {
      const auto twin = std::ranges::find(coloured_, process, &Coloured::process);
      source.relaxations =
          twin != coloured_.end() ? twin->relaxations : flicker_relaxations(*flicker, band);
    }
    next_pair += std::max(pairs_for(source.relaxations.size()), 1);
    coloured_.push_back(std::move(source));
  }
}

numeric::LaneVector NoisePlan::past_normals(std::int64_t block, std::uint64_t step,
                                            int count) const {
  return normals_at({seed_, static_cast<std::uint32_t>(block), first_past_pair, step}, count);
}

NoisePath::NoisePath(const NoisePlan& plan, std::int64_t block, const Steering* steering)
    : plan_(plan),
      block_(static_cast<std::uint32_t>(block)),
      steering_(steering),
      own_scale_(plan.scale_ * (steering != nullptr ? steering->spread : 1)),
      size_(plan.white_count_ + static_cast<int>(plan.coloured_.size())),
      current_(size_ + 1),  // normals come in pairs
      mean_(size_) {
  for (const NoisePlan::Coloured& source : plan.coloured_) {
    states_.emplace_back(std::max<std::size_t>(source.relaxations.size(), 1));
    innovations_.resize(std::max(innovations_.size(), states_.back().size() + 1));
  }
}

std::int64_t NoisePath::interval_from(double time) const {
  return static_cast<std::int64_t>(time / plan_.band_.spacing + sliver);
}

void NoisePath::add_shifts(const auto& track_of, std::int64_t cell, double factor,
                           Lanes* values) const {
  for (int lane = 0; lane < lane_count; ++lane) {
    const auto [shape, amount] = steering_->shifts.at(lane);
    if (shape == nullptr) continue;
    const Track& track = std::invoke(track_of, *shape);
    const float* shifts = track.at(cell);
    for (int k = 0; shifts != nullptr && k < track.width(); ++k)
      values[k][lane] += plan_.scale_ * factor * amount * shifts[k];
  }
}

const Lanes* NoisePath::mean_over(double start, double end) {
  const double spacing = plan_.band_.spacing;
  const double from = start / spacing;
  const double to = end / spacing;
  const auto first = std::max(interval_from(start), piece_.interval);
  const auto last = std::max(static_cast<std::int64_t>(to - sliver), first);

  Lanes* result = current_.data();
  const Piece piece = piece_at((start + end) / 2, spacing, points_of(plan_.extra_points_));
  move_to(piece.part > 0 ? piece : Piece{first});
  if (last > first && piece.part == 0) {
    result = mean_.data();
    vectors_.clear(size_, result);
    for (std::int64_t interval = first; interval <= last; ++interval) {
      move_to({interval});
      const double overlap = std::min(to, interval + 1.0) - std::max(from, interval + 0.0);
      vectors_.combine2(size_, 1, result, overlap / (to - from), current_.data(), result);
    }
  }
  for (std::size_t k = 0; k < plan_.coloured_.size(); ++k) {
    if (const auto* held = std::get_if<Held>(&plan_.coloured_[k].process))
      result[plan_.white_count_ + k] = held_value(k, held->period_at((start + end) / 2));
  }
  return result;
}

numeric::LaneVector NoisePath::starting_terms() {
  advance_coloured(0);
  numeric::LaneVector terms;
  for (std::size_t k = 0; k < states_.size(); ++k) {
    terms.insert(terms.end(), states_[k].begin(), states_[k].end());
    if (const auto* trap = std::get_if<Telegraph>(&plan_.coloured_[k].process)) {
      for (double& value : terms.back().lane) value -= trap->occupancy();
    }
  }
  return terms;
}

void NoisePath::move_to(const Piece& piece) {
  if (piece.interval == piece_.interval && piece.part == piece_.part) return;
  piece_ = piece;
  Lanes* out = current_.data();
  const auto counter = static_cast<std::uint64_t>(piece.interval + (piece.part << interval_bits));
  const double length = piece.part == 0 ? plan_.band_.spacing : piece.length();
  random_.normals({plan_.seed_, block_, 0, counter}, pairs_for(plan_.white_count_),
                  own_scale_ / std::sqrt(length), out);
  if (steering_ != nullptr)
    add_shifts(&Loading::white,
               number_of(piece, plan_.band_.spacing, points_of(plan_.extra_points_)),
               1 / std::sqrt(length), out);
  if (states_.empty()) return;
  advance_coloured(piece.interval);
  Lanes* value = out + plan_.white_count_;
  vectors_.clear(static_cast<int>(states_.size()), value);
  for (const numeric::LaneVector& state : states_) {
    for (const Lanes& term : state) vectors_.combine2(1, 1, value, own_scale_, &term, value);
    ++value;
  }
  if (steering_ != nullptr)
    add_shifts(&Loading::gridded, piece.interval, 1, out + plan_.white_count_);
}

void NoisePath::advance_coloured(std::int64_t interval) {
  while (coloured_interval_ < interval) {
    // The first interval of a path is drawn from the stationary law.
    const bool fresh = coloured_interval_ < 0;
    coloured_interval_ = fresh ? interval : coloured_interval_ + 1;
    for (std::size_t k = 0; k < states_.size(); ++k) {
      const NoisePlan::Coloured& source = plan_.coloured_[k];
      if (std::holds_alternative<Held>(source.process)) continue;
      numeric::LaneVector& state = states_[k];
      random_.normals(
          {plan_.seed_, block_, source.first_pair, static_cast<std::uint64_t>(coloured_interval_)},
          pairs_for(state.size()), 1, innovations_.data());
      if (const auto* trap = std::get_if<Telegraph>(&source.process)) {
        advance_trap(*trap, fresh ? 0 : std::exp(-trap->rate() * plan_.band_.spacing),
                     innovations_[0], state[0]);
      }
      for (std::size_t j = 0; j < source.relaxations.size(); ++j) {
        const Relaxation& term = source.relaxations[j];
        vectors_.combine2(1, term.pole, &state[j], fresh ? term.sigma : term.innovation,
                          &innovations_[j], &state[j]);
      }
    }
  }
}

Lanes NoisePath::held_value(std::size_t coloured, std::int64_t period) const {
  if (period < 0) return {};
  const NoisePlan::Coloured& source = plan_.coloured_[coloured];
  const Held& held = std::get<Held>(source.process);
  Lanes normals[2];
  random_.normals({plan_.seed_, block_, source.first_pair, static_cast<std::uint64_t>(period)}, 1,
                  1, normals);
  for (double& lane : normals[0].lane) lane = own_scale_ * held_from(lane, held);
  const auto track_of = [&](const Loading& shape) -> const Track& { return shape.held[coloured]; };
  if (steering_ != nullptr) add_shifts(track_of, period, 1, normals);
  return normals[0];
}

}  // namespace hiss::noise
