#include "solver/stepping/step_control.hpp"

#include <algorithm>

namespace hiss::solver {
namespace {

/// A signal that has hardly moved yet is granted this share of the widest swing of its kind.
constexpr double least_swing_share = 0.2;
/// Of its swing: how far a voltage may land from its prediction.
constexpr double misprediction_share = 0.02;

/// White noise alone gives a truncation estimate of up to 0.7 times its own effect, and a
/// misprediction of up to 4.5 times. Sixteen lanes give each of these only roughly.
constexpr double noise_in_truncation = 2;
constexpr double noise_in_misprediction = 15;
/// A junction answers more noise than this far from linearly: it may flip, by 60 thermal voltages.
constexpr double linear_noise_volts = 0.01;
constexpr double large_noise_in_misprediction = 200;

}  // namespace

StepControl::StepControl(const mna::LaneCircuit& circuit, const Tolerances& tolerances,
                         const LaneVector& start, std::span<const mna::Pair> analysed)
    : tolerances_(tolerances) {
  using enum mna::Unknown::Kind;
  const mna::Equations& equations = circuit.equations();
  const std::vector<int>& leader_of = circuit.structure.constraint_of;
  std::vector<bool> is_seen(equations.size(), false);
  for (int node = 0; const std::string& name : equations.netlist->node_names) {
    if (name.find('.') == std::string::npos) is_seen[leader_of[node]] = true;
    ++node;
  }
  for (const auto [plus, minus] : analysed)
    is_seen[leader_of[plus]] = is_seen[leader_of[minus]] = true;

  for (int unknown = 1; unknown < equations.size(); ++unknown) {
    const mna::Unknown::Kind kind = equations.unknowns[unknown].kind;
    if (kind != voltage && kind != inductor_current) continue;
    const bool is_state = leader_of[unknown] != unknown;
    watched_.push_back({unknown, kind == voltage, is_state, !is_state && !is_seen[unknown],
                        start[unknown][0], start[unknown][0]});
  }
}

void StepControl::observe(const LaneVector& x) {
  for (Watched& signal : watched_) {
    signal.lowest = std::min(signal.lowest, x[signal.unknown][0]);
    signal.highest = std::max(signal.highest, x[signal.unknown][0]);
    double& widest = signal.is_voltage ? widest_voltage_ : widest_current_;
    widest = std::max(widest, signal.highest - signal.lowest);
  }
}

StepError StepControl::compare(bool is_noisy, bool allow_for_noise) const {
  StepError error;
  double worst = 0;
  for (const Watched& signal : watched_) {
    if (signal.is_hidden && is_noisy) continue;
    const auto raise = [&](double& ratio, double size, double allowed) {
      if (size <= ratio * allowed) return;
      ratio = size / allowed;
      if (ratio > worst) worst = ratio, error.worst_unknown = signal.unknown;
    };
    const double widest = signal.is_voltage ? widest_voltage_ : widest_current_;
    const double swing = signal.highest - signal.lowest + least_swing_share * widest;
    const double floor = signal.is_voltage ? tolerances_.voltage : tolerances_.current;
    const double noise = allow_for_noise ? noise_[signal.unknown] : 0;
    raise(signal.is_state ? error.truncation : error.following,
          truncation_[signal.unknown] - noise_in_truncation * noise,
          tolerances_.relative * swing + floor);
    if (!signal.is_voltage) continue;
    const double by_noise = noise * (noise < linear_noise_volts ? noise_in_misprediction
                                                                : large_noise_in_misprediction);
    raise(error.misprediction, misprediction_[signal.unknown] - by_noise,
          misprediction_share * (swing + floor / tolerances_.relative));
  }
  return error;
}

StepError StepControl::judge(Stepper& stepper) {
  stepper.measure(Stepper::Measure::truncation, truncation_);
  stepper.measure(Stepper::Measure::misprediction, misprediction_);
  const StepError plain = compare(stepper.is_noisy(), false);
  if (std::max({plain.truncation, plain.following, plain.misprediction}) < negligible_error)
    return plain;
  stepper.measure(Stepper::Measure::noise, noise_);
  return compare(stepper.is_noisy(), true);
}

double StepControl::harmless_update() const {
  constexpr double tolerances = 30;
  return tolerances * (tolerances_.relative * widest_voltage_ + tolerances_.voltage);
}

}  // namespace hiss::solver
