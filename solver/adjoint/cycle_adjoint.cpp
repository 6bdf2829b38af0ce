#include "solver/adjoint/cycle_adjoint.hpp"

#include <algorithm>

#include "numeric/flush_to_zero.hpp"
#include "numeric/linear_combination.hpp"
#include "solver/adjoint/coloured_noise.hpp"
#include "solver/adjoint/sdirk.hpp"

namespace hiss::solver {
namespace {

/// Each lane gets the sum of its pair.
Lanes summed_in_pairs(Lanes values) {
  for (int lane = 0; lane < numeric::lane_count; lane += 2)
    values[lane] = values[lane + 1] += values[lane];
  return values;
}

}  // namespace

CycleAdjoint::CycleAdjoint(const AdjointTask& task, Cycle cycle, std::span<const double> instants,
                           const mna::Drive* input)
    : task_(task),
      tangent_(task.tangent),
      path_(task.trajectory),
      cycle_(cycle),
      input_(input),
      white_count_(white_process_count(tangent_.circuit().structure.processes)),
      track_(tangent_, path_),
      solver_(tangent_) {
  for (LaneVector* vector : {&adjoint_, &first_, &second_, &known_, &side_, &plain_})
    vector->resize(tangent_.size());
  for (LaneVector* vector : {&gains_, &first_gains_, &second_gains_, &gain_miss_})
    vector->resize(tangent_.circuit().structure.processes.size() + 1);

  auto instant = instants.rbegin();
  for (std::size_t step = path_.step_at(cycle.end); path_.times()[step] > cycle.start; --step) {
    double end = std::min(path_.times()[step], cycle.end);
    const double start = std::max(path_.times()[step - 1], cycle.start);
    const auto crossing =
        std::ranges::lower_bound(path_.crossings(), step, {}, &Trajectory::Crossing::node);
    const bool crosses = crossing != path_.crossings().end() && crossing->node == step;
    for (; instant != instants.rend() && *instant > start; ++instant) {
      if (crosses) continue;
      if (*instant < end) legs_.push_back({end, end - *instant, step});
      end = *instant;
      legs_.push_back({end, 0, step, true});
    }
    legs_.push_back({end, end - start, step, crosses, crosses ? &*crossing : nullptr});
  }
  most_legs_ = 30 * legs_.size() + 20'000;
}

const Slopes& CycleAdjoint::slopes_at_end() {
  return track_.within(legs_.front().step, cycle_.end);
}

bool CycleAdjoint::go_back(LaneVector& adjoint, const Pass& pass) {
  adjoint_ = adjoint;
  const bool is_regular = run(pass, false);
  adjoint = adjoint_;
  return is_regular;
}

bool CycleAdjoint::refine(const LaneVector& at_end, std::span<const Functional> functionals) {
  sizes_ = {};
  const auto measure = [&](const GainStep& step) {
    if (step.kind != GainStep::Kind::smooth) return;
    const Lanes energy = energy_of(adjoint_);
    const Lanes power = power_of(step.second);
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      sizes_.peak_energy[lane] = std::max(sizes_.peak_energy[lane], energy[lane]);
      sizes_.variance[lane] += step.length * power[lane];
    }
  };
  adjoint_ = at_end;
  if (!run({.functionals = functionals, .listener = measure}, false)) return false;
  adjoint_ = at_end;
  return run({functionals}, true);
}

bool CycleAdjoint::run(const Pass& pass, bool refines) {
  [[maybe_unused]] const numeric::FlushToZero flush;
  Stimulus stimulus(task_, pass.functionals);
  std::vector<Leg> taken;
  if (!settle({cycle_.end, 0, legs_.front().step}, stimulus, pass)) return false;
  for (const Leg& leg : legs_) {
    if (leg.is_event) {
      if (!take_event(leg, stimulus, pass)) return false;
      if (refines) taken.push_back(leg);
    } else if (refines) {
      if (!take_refined(leg, stimulus, taken) || taken.size() > most_legs_) return false;
    } else {
      const int parts = std::max(static_cast<int>(std::ceil(leg.length / pass.longest_step)), 1);
      for (int k = 0; k < parts; ++k) {
        const Leg part{leg.end - k * leg.length / parts, leg.length / parts, leg.step};
        if (!try_step(part, stimulus)) return false;
        accept(part, GainStep::Kind::smooth, pass);
      }
    }
  }
  if (refines) legs_ = std::move(taken);
  return !task_.is_interrupted();
}

bool CycleAdjoint::take_refined(const Leg& whole, const Stimulus& stimulus,
                                std::vector<Leg>& taken) {
  for (std::vector<Leg> pending{whole}; !pending.empty() && taken.size() <= most_legs_;) {
    const Leg leg = pending.back();
    if (!try_step(leg, stimulus)) return false;
    if (leg.length > 16 * task_.instant() && is_too_long(leg)) {
      pending.back() = {leg.end - leg.length / 2, leg.length / 2, leg.step};
      pending.push_back({leg.end, leg.length / 2, leg.step});
      continue;
    }
    accept(leg, GainStep::Kind::smooth, {});
    const Lanes power = power_of(gains_);
    for (int lane = 0; lane < numeric::lane_count; ++lane)
      sizes_.variance[lane] += leg.length * power[lane];
    taken.push_back(leg);
    pending.pop_back();
  }
  return true;
}

bool CycleAdjoint::take_event(const Leg& leg, Stimulus& stimulus, const Pass& pass) {
  tangent_.vectors.clear(tangent_.size(), side_.data());
  if (leg.crossing != nullptr && !leg.crossing->delay.empty()) {
    tangent_.to_plain(adjoint_, plain_);
    stimulus.add_crossing(*leg.crossing, plain_, side_);
  }
  const double time = leg.crossing != nullptr ? path_.times()[leg.step - 1] : leg.end;
  while (stimulus.next_sample() >= time) {
    const Stimulus::Sample& sample = stimulus.take_sample();
    add_weight(side_, sample.signal, sample.lane, sample.weight);
  }
  slopes_ = &track_.within(leg.step, time);
  if (!solver_.factor(*slopes_, 1 / task_.instant())) return false;
  solver_.solve_transposed(side_, known_);
  assign(tangent_.vectors, adjoint_, adjoint_ + 1 / task_.instant() * known_);
  gains_of(known_, gains_);
  if (pass.listener) pass.listener({GainStep::Kind::impulse, time, 0, gains_, gains_});
  return settle({time, 0, leg.step}, stimulus, pass);
}

bool CycleAdjoint::settle(const Leg& leg, const Stimulus& stimulus, const Pass& pass) {
  const Leg instant{leg.end, task_.instant(), leg.step};
  for (int k = 0; k < sdirk::settling_steps; ++k) {
    if (!try_step(instant, stimulus)) return false;
    accept(instant, GainStep::Kind::settling, pass);
  }
  return true;
}

bool CycleAdjoint::try_step(const Leg& leg, const Stimulus& stimulus) {
  constexpr double share = sdirk::gamma;
  ++work_;
  if (!solve_stage(leg, share, stimulus, adjoint_, first_, first_gains_)) return false;
  assign(tangent_.vectors, known_, (1 - share) / share * first_ + (2 - 1 / share) * adjoint_);
  return solve_stage(leg, 1, stimulus, known_, second_, second_gains_);
}

void CycleAdjoint::accept(const Leg& leg, GainStep::Kind kind, const Pass& pass) {
  if (pass.listener) pass.listener({kind, leg.end, leg.length, first_gains_, second_gains_});
  std::swap(adjoint_, second_);
  std::swap(gains_, second_gains_);
}

bool CycleAdjoint::solve_stage(const Leg& leg, double share, const Stimulus& stimulus,
                               const LaneVector& known, LaneVector& adjoint, LaneVector& gains) {
  const double time = leg.end - share * leg.length;
  slopes_ = &track_.within(leg.step, time);
  tangent_.vectors.clear(tangent_.size(), side_.data());
  tangent_.subtract_currents(*slopes_, known, side_);
  for (const Stimulus::Window& window : stimulus.windows())
    add_weight(side_, window.signal, window.lane, window.weight(time));
  if (!solver_.factor(*slopes_, 1 / (sdirk::gamma * leg.length))) return false;
  solver_.solve_transposed(side_, adjoint);
  assign(tangent_.vectors, adjoint, adjoint + known);
  gains_of(adjoint, gains);
  return true;
}

void CycleAdjoint::gains_of(const LaneVector& adjoint, LaneVector& gains) {
  const mna::Structure& structure = tangent_.circuit().structure;
  if (path_.has_solutions() || amplitudes_.empty())
    tangent_.amplitudes(*slopes_, *slopes_, task_.noise_scale, amplitudes_);
  tangent_.to_plain(adjoint, plain_);
  tangent_.vectors.clear(static_cast<int>(gains.size()), gains.data());
  tangent_.kernels.add_gains(static_cast<int>(amplitudes_.size()), structure.noise.data(),
                             amplitudes_.data(), 1, plain_.data(), gains.data());
  if (input_ == nullptr) return;
  tangent_.vectors.add_difference(1, input_->gain, &plain_[structure.row_of[input_->row.plus]],
                                  &plain_[structure.row_of[input_->row.minus]], &gains.back());
}

Lanes CycleAdjoint::energy_of(const LaneVector& adjoint) {
  tangent_.to_plain(adjoint, plain_);
  return summed_in_pairs(tangent_.kernels.sum_of_squares(
      tangent_.size(), slopes_->row_capacitance.data(), plain_.data()));
}

Lanes CycleAdjoint::power_of(const LaneVector& gains) const {
  return summed_in_pairs(tangent_.kernels.sum_of_squares(white_count_, nullptr, gains.data()));
}

bool CycleAdjoint::is_too_long(const Leg& leg) {
  constexpr double negligible = 1e-5;
  constexpr double squared_tolerance = sdirk::tolerance * sdirk::tolerance;
  constexpr double back = 1 / sdirk::gamma;
  assign(tangent_.vectors, known_, second_ - back * first_ + (back - 1) * adjoint_);
  assign(tangent_.vectors, gain_miss_, second_gains_ - back * first_gains_ + (back - 1) * gains_);
  const Lanes energy = energy_of(second_), energy_miss = energy_of(known_);
  const Lanes power = power_of(second_gains_), power_miss = power_of(gain_miss_);
  // The method gives the right adjoint behind a layer of any thinness, so only its gains count.
  const bool energy_counts = leg.length > 1e-4 * path_.length(leg.step);
  for (int lane = 0; lane < numeric::lane_count; lane += 2) {
    const double peak = sizes_.peak_energy[lane];
    const double variance = sizes_.variance[lane];
    const double least_power =
        (100 * negligible * variance + sdirk::rounding_variance(task_.noise_scale, peak)) /
            cycle_.period() +
        negligible * variance / leg.length;
    if (power_miss[lane] > squared_tolerance * (power[lane] + least_power) ||
        (energy_counts &&
         energy_miss[lane] > squared_tolerance * (energy[lane] + negligible * peak)))
      return true;
  }
  return false;
}

}  // namespace hiss::solver
