#include "solver/stepping/error_control.hpp"

#include <algorithm>

namespace hiss::solver {
namespace {

/// A signal that has hardly moved yet is granted this share of the widest swing of its kind.
constexpr double least_swing_share = 0.2;
constexpr double surprise_share = 0.02;

/// White noise alone gives a truncation estimate of up to 0.7 times its own effect, and a surprise
/// of up to 4.5 times. Sixteen lanes give each of these only roughly.
constexpr double noise_in_truncation = 2;
constexpr double noise_in_surprise = 15;
/// A junction answers more noise than this far from linearly: it may flip, by 60 thermal voltages.
constexpr double linear_noise_volts = 0.01;
constexpr double large_noise_in_surprise = 200;

}  // namespace

ErrorControl::ErrorControl(const mna::Equations& equations, const Tolerances& tolerances,
                           const LaneVector& start)
    : tolerances_(tolerances) {
  using enum mna::Unknown::Kind;
  for (int unknown = 1; unknown < equations.size(); ++unknown) {
    const mna::Unknown::Kind kind = equations.unknowns[unknown].kind;
    if (kind != voltage && kind != inductor_current) continue;
    watched_.push_back({unknown, kind == voltage, start[unknown][0], start[unknown][0]});
  }
}

void ErrorControl::observe(const LaneVector& x) {
  for (Watched& signal : watched_) {
    signal.lowest = std::min(signal.lowest, x[signal.unknown][0]);
    signal.highest = std::max(signal.highest, x[signal.unknown][0]);
    double& widest = signal.is_voltage ? widest_voltage_ : widest_current_;
    widest = std::max(widest, signal.highest - signal.lowest);
  }
}

StepError ErrorControl::compare(bool allow_for_noise) const {
  StepError error;
  const auto raise = [](double& ratio, double size, double allowed) {
    if (size > ratio * allowed) ratio = size / allowed;
  };
  for (const Watched& signal : watched_) {
    const double widest = signal.is_voltage ? widest_voltage_ : widest_current_;
    const double swing = signal.highest - signal.lowest + least_swing_share * widest;
    const double floor = signal.is_voltage ? tolerances_.voltage : tolerances_.current;
    const double noise = allow_for_noise ? noise_[signal.unknown] : 0;
    raise(error.truncation, truncation_[signal.unknown] - noise_in_truncation * noise,
          tolerances_.relative * swing + floor);
    if (!signal.is_voltage) continue;
    const double by_noise =
        noise * (noise < linear_noise_volts ? noise_in_surprise : large_noise_in_surprise);
    raise(error.surprise, surprise_[signal.unknown] - by_noise,
          surprise_share * (swing + floor / tolerances_.relative));
  }
  return error;
}

StepError ErrorControl::judge(Stepper& stepper) {
  stepper.measure(Stepper::Measure::truncation, truncation_);
  stepper.measure(Stepper::Measure::surprise, surprise_);
  const StepError plain = compare(false);
  if (std::max(plain.truncation, plain.surprise) < 0.05)
    return plain;  // the step may double either way
  stepper.measure(Stepper::Measure::noise, noise_);
  return compare(true);
}

double ErrorControl::harmless_update() const {
  return 30 * (tolerances_.relative * widest_voltage_ + tolerances_.voltage);
}

}  // namespace hiss::solver
