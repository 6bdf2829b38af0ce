#include "mna/waveform.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace hiss::mna {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr double two_pi = 2 * std::numbers::pi;
constexpr double per_degree = std::numbers::pi / 180;

/// As in SPICE, a zero counts as missing.
std::vector<double> completed(std::vector<double> given, std::initializer_list<double> defaults) {
  given.resize(defaults.size(), 0.0);
  std::ranges::transform(given, defaults, given.begin(), [](double value, double fallback) {
    return value != 0 ? value : fallback;
  });
  return given;
}

template <std::size_t N>
std::array<double, N> first(const std::vector<double>& arguments) {
  std::array<double, N> result{};
  std::copy_n(arguments.begin(), N, result.begin());
  return result;
}

double next_multiple(double time, double start, double period) {
  if (time < start) return start;
  if (period <= 0) return never;
  const double next = start + (std::floor((time - start) / period) + 1) * period;
  return next > time ? next : next + period;
}

}  // namespace

Waveform::Waveform(const netlist::IndependentSource& source, const TimeScale& scale, double ramp)
    : shape_(source.waveform.shape), ramp_(ramp) {
  const std::vector<double>& given = source.waveform.arguments;
  const auto [step, stop] = scale;
  switch (shape_) {
    case Shape::none: arguments_ = {source.dc.value_or(0)}; break;
    case Shape::pulse:
      arguments_ = completed(given, {0, 0, 0, step, step, stop, never, never});
      break;
    case Shape::sine: arguments_ = completed(given, {0, 0, 1 / stop, 0, 0, 0, never}); break;
    case Shape::exponential:
      arguments_ = completed(given, {0, 0, step, step, 0, step});
      if (arguments_[4] == 0) arguments_[4] = arguments_[2] + step;
      break;
    case Shape::sffm: arguments_ = completed(given, {0, 0, 1 / stop, 0, 1 / stop, 0, 0}); break;
    case Shape::am: arguments_ = completed(given, {0, 0, 1 / stop, 0, 0, 0, 0}); break;
    case Shape::pwl:
      for (std::size_t k = 0; k + 1 < given.size(); k += 2) {
        times_.push_back(given[k] + source.waveform.delay);
        arguments_.push_back(given[k + 1]);
      }
      if (const auto from = source.waveform.repeat_from) {
        if (*from + source.waveform.delay < times_.back())
          repeat_from_ = *from + source.waveform.delay;
      }
      break;
    // Both become: level before the delay, level after it, delay, period of the samples.
    case Shape::trnoise: {
      const auto [white, period] = first<2>(completed(given, {0, 0}));
      arguments_ = {source.dc.value_or(0), source.dc.value_or(0), 0, white != 0 ? period : 0};
      break;
    }
    case Shape::trrandom: {
      const auto [law, period, delay, size, offset] = first<5>(completed(given, {0, 0, 0, 1, 0}));
      const double level = source.dc.value_or(0) + offset;
      arguments_ = {level, level + (law >= 3 ? size : 0), delay, period};
      break;
    }
  }
}

double Waveform::at(double time) const {
  return time < ramp_ ? shape_at(time) * time / ramp_ : shape_at(time);
}

double Waveform::corner_after(double time) const {
  return std::min(shape_corner_after(time), time < ramp_ ? ramp_ : never);
}

double Waveform::shape_at(double time) const {
  switch (shape_) {
    case Shape::none: break;
    case Shape::pulse: return pulse_at(time);
    case Shape::pwl: return table_at(time);
    case Shape::sine: {
      const auto [offset, amplitude, frequency, delay, damping, phase, cycles] =
          first<7>(arguments_);
      const double age = std::clamp(time - delay, 0.0, cycles / std::abs(frequency));
      const double envelope = damping == 0 ? amplitude : amplitude * std::exp(-damping * age);
      return offset + envelope * std::sin(two_pi * frequency * age + phase * per_degree);
    }
    case Shape::exponential: {
      const auto [low, high, rise_start, rise, fall_start, fall] = first<6>(arguments_);
      return low + (high - low) * (std::exp(-std::max(time - fall_start, 0.0) / fall) -
                                   std::exp(-std::max(time - rise_start, 0.0) / rise));
    }
    case Shape::sffm: {
      const auto [offset, amplitude, carrier, index, signal, carrier_phase, signal_phase] =
          first<7>(arguments_);
      const double modulation =
          index * std::sin(two_pi * signal * time + signal_phase * per_degree);
      return offset + amplitude * std::sin(two_pi * carrier * time + carrier_phase * per_degree +
                                           modulation);
    }
    case Shape::am: {
      const auto [amplitude, offset, signal, carrier, delay, carrier_phase, signal_phase] =
          first<7>(arguments_);
      if (time <= delay) return 0;
      const double turn = two_pi * (time - delay);
      return amplitude * (offset + std::sin(turn * signal + signal_phase * per_degree)) *
             std::sin(turn * carrier + carrier_phase * per_degree);
    }
    case Shape::trnoise:
    case Shape::trrandom: return arguments_[time <= arguments_[2] ? 0 : 1];
  }
  return arguments_[0];
}

double Waveform::shape_corner_after(double time) const {
  const auto first_of = [time](double early, double late) {
    return early > time ? early : late > time ? late : never;
  };
  switch (shape_) {
    case Shape::pulse: return pulse_corner_after(time);
    case Shape::pwl: return table_corner_after(time);
    case Shape::sine: return first_of(arguments_[3], arguments_[3] + arguments_[6] / arguments_[2]);
    case Shape::exponential: return first_of(arguments_[2], arguments_[4]);
    case Shape::am: return first_of(arguments_[4], never);
    case Shape::trnoise:
    case Shape::trrandom: return next_multiple(time, arguments_[2], arguments_[3]);
    case Shape::none:
    case Shape::sffm: break;
  }
  return never;
}

double Waveform::period() const {
  switch (shape_) {
    case Shape::pulse: return arguments_[6];
    case Shape::sine:
    case Shape::sffm: return 1 / std::abs(arguments_[2]);
    case Shape::am: return 1 / std::abs(arguments_[3]);
    case Shape::pwl: return repeat_from_ ? times_.back() - *repeat_from_ : never;
    case Shape::trnoise:
    case Shape::trrandom: return arguments_[3] > 0 ? arguments_[3] : never;
    case Shape::none:
    case Shape::exponential: break;
  }
  return never;
}

double Waveform::pulse_at(double time) const {
  const auto [low, high, delay, rise, fall, width, period, count] = first<8>(arguments_);
  double age = time - delay;
  if (age > period * count) return low;
  if (age > period) age -= period * (std::ceil(age / period) - 1);
  const double share = std::min(age / rise, (rise + width + fall - age) / fall);
  return share >= 1 ? high : low + (high - low) * std::max(share, 0.0);
}

double Waveform::pulse_corner_after(double time) const {
  const auto [low, high, delay, rise, fall, width, period, count] = first<8>(arguments_);
  if (time < delay) return delay;
  const double cycle = std::floor((time - delay) / period);
  if (cycle >= count) return never;
  const double start = cycle > 0 ? delay + cycle * period : delay;
  for (const double corner : {rise, rise + width, rise + width + fall, period}) {
    if (corner <= period && start + corner > time) return start + corner;
  }
  return start + period + std::min(rise, period);
}

/// How much of `time` lies in whole repetitions of the table.
double Waveform::repeated_time(double time) const {
  if (!repeat_from_ || time <= times_.back()) return 0;
  return std::ceil((time - times_.back()) / period()) * period();
}

double Waveform::table_at(double time) const {
  time -= repeated_time(time);
  const auto right = std::ranges::lower_bound(times_, time) - times_.begin();
  if (right == 0) return arguments_.front();
  if (right == std::ssize(times_)) return arguments_.back();
  const double share = (time - times_[right - 1]) / (times_[right] - times_[right - 1]);
  return std::lerp(arguments_[right - 1], arguments_[right], share);
}

double Waveform::table_corner_after(double time) const {
  const double shift = repeated_time(time);
  for (const double offset : {shift, shift + period()}) {
    const auto next = std::ranges::partition_point(
        times_, [&](double corner) { return corner + offset <= time; });
    if (next != times_.end()) return *next + offset;
  }
  return never;
}

}  // namespace hiss::mna
