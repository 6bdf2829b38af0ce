#include "analysis/ensemble/spread.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace hiss::analysis {

using numeric::has_lane;
using numeric::lane_count;

void Spread::add(const numeric::Lanes& value, double weight) {
  for (int lane = 0; lane < lane_count; ++lane) {
    const double difference = value[lane] - value[(lane + 1) % lane_count];
    squares[lane] += weight * difference * difference;
  }
  level += weight * value[0] * value[0];
}

void PairedSpreads::add(const numeric::Lanes& base, const numeric::Lanes& other) {
  constexpr double largest_slip = 0.05;  // radians
  all_.base.add(base);
  all_.other.add(other);
  waveform_.add(base[0]);
  apart_ += (other[0] - base[0]) * (other[0] - base[0]);
  const double swing = waveform_.count() > 1 ? waveform_.variance() * waveform_.count() : 0;
  const double by_noise =
      std::reduce(std::begin(all_.other.squares.lane), std::end(all_.other.squares.lane)) +
      all_.base.squares[0];
  if (apart_ <= largest_slip * largest_slip * swing + by_noise) in_phase_ = all_;
}

std::optional<double> shift_of(const Spreads& spreads, numeric::LaneMask sound) {
  const auto& [base, other] = spreads;
  constexpr double rounding = 1e-13;
  std::vector<double> shifts;
  for (int lane = 0; lane < lane_count; ++lane) {
    if (has_lane(sound, lane) && has_lane(sound, (lane + 1) % lane_count) &&
        base.squares[lane] > rounding * rounding * base.level + 1e-40)
      shifts.push_back(std::sqrt(other.squares[lane] / base.squares[lane]) - 1);
  }
  if (shifts.size() < lane_count / 2) return std::nullopt;

  // Medians, so that one comparator that decides otherwise raises no alarm.
  std::ranges::sort(shifts);
  const double median = shifts[shifts.size() / 2];
  // Where a few held samples make the whole sum, the lanes disagree, and their median can be small
  // by chance. Runs that resolve the circuit agree lane by lane.
  constexpr double doubt_per_scatter = 0.25;
  const double doubt =
      doubt_per_scatter * (shifts[3 * shifts.size() / 4] - shifts[shifts.size() / 4]);
  return std::copysign(std::max(std::abs(median), doubt), median);
}

}  // namespace hiss::analysis
