#include "solver/adjoint/continuous_adjoint.hpp"

#include <algorithm>

#include "numeric/flush_to_zero.hpp"
#include "numeric/linear_combination.hpp"
#include "solver/adjoint/coloured_noise.hpp"
#include "solver/adjoint/line_memory.hpp"
#include "solver/adjoint/liveness.hpp"
#include "solver/adjoint/phase_keeper.hpp"
#include "solver/adjoint/sdirk.hpp"
#include "solver/adjoint/slope_track.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

using sdirk::gamma;
using sdirk::settling_steps;
using sdirk::tolerance;

/// The method damps a resonance by the square of that in each step. So the tolerance of step n
/// after a sample is at most this over the root of n.
constexpr double tolerance_of_ringing = 0.05;
constexpr double most_growth = 8, deepest_cut = 0.1, safety = 0.85;
/// Where the slopes change, a step passes no more nodes than this.
constexpr std::size_t most_nodes_per_step = 4;
constexpr double most_stretches = 20'000;

class ContinuousAdjoint {
 public:
  ContinuousAdjoint(const AdjointTask& task, std::span<const Functional> functionals)
      : task_(task),
        tangent_(task.tangent),
        path_(task.trajectory),
        structure_(tangent_.circuit().structure),
        keeper_(task, functionals),
        stimulus_(task, keeper_.functionals()),
        track_(tangent_, path_),
        stepper_(tangent_),
        frozen_(tangent_),
        lines_(tangent_.circuit().equations()),
        coloured_(structure_.processes, {task.timing.spacing, task.lowest_frequency}),
        white_count_(white_process_count(structure_.processes)),
        crossing_(path_.crossings().rbegin()),
        references_(functionals.size()),
        time_(path_.times().back()),
        step_(path_.size() - 1) {
    for (LaneVector* vector : {&adjoint_, &first_, &second_, &known_, &side_, &plain_, &miss_})
      vector->resize(tangent_.size());
    for (LaneVector* vector : {&gains_, &first_gains_, &second_gains_, &gain_miss_, &variances_})
      vector->resize(structure_.processes.size());
  }

  std::vector<Reference> run(const PastSource& past, double most_steps) {
    skip_to_next_drive();
    bool is_whole = true;
    for (double count = 0; is_whole; ++count) {
      is_whole = take_weights();
      if (time_ <= stimulus_.earliest()) break;
      is_whole = is_whole && count < most_steps && !task_.is_interrupted() && advance();
      if (is_dead() && stimulus_.next_drive(time_) < time_) skip_to_next_drive();
    }
    close_stretch();
    for (int lane = 0; lane < std::ssize(references_); ++lane) {
      Reference& reference = references_[lane];
      reference.variance = {
          lane_of(variances_, lane), {}, is_whole, !numeric::has_lane(liveness_.unbounded(), lane)};
      reference.has_noise = reference.variance.smooth_sum() > 100 * rounding_variance(lane);
    }
    if (is_whole) look_before_start(past);
    return std::move(references_);
  }

 private:
  [[nodiscard]] bool is_dead() const {
    return lines_.empty() && steps_since_restart_ > settling_steps && liveness_.is_dead();
  }

  [[nodiscard]] double rounding_variance(int lane) const {
    return sdirk::rounding_variance(task_.noise_scale, liveness_.peak()[lane]);
  }

  void skip_to_next_drive() {
    close_stretch();
    tangent_.vectors.clear(tangent_.size(), adjoint_.data());
    move_to(std::max(stimulus_.next_drive(time_), stimulus_.earliest()));
    restart();
  }

  /// `step_` becomes the step of the path that lies just before the time.
  void move_to(double time) {
    time_ = time;
    while (step_ > path_.first_node() + 1 && path_.times()[step_ - 1] >= time) --step_;
    while (crossing_ != path_.crossings().rend() && crossing_->node > step_) ++crossing_;
  }

  void restart() {
    constexpr double time_resolution = 1e-15;
    close_stretch();
    length_ = least_length_ = std::max(task_.instant(), time_resolution * time_);
    steps_since_restart_ = 0;
    restart_time_ = time_;
  }

  /// Takes the samples at this time, and goes over a jump that ends here.
  bool take_weights() {
    const bool crosses = crossing_ != path_.crossings().rend() && crossing_->node == step_;
    if (!crosses && stimulus_.next_sample() < time_) return true;
    tangent_.vectors.clear(tangent_.size(), side_.data());
    if (crosses) {
      tangent_.to_plain(adjoint_, plain_);
      if (!crossing_->delay.empty()) stimulus_.add_crossing(*crossing_, plain_, side_);
      ++crossing_;
      move_to(path_.times()[step_ - 1]);
    }
    while (stimulus_.next_sample() >= time_) {
      const Stimulus::Sample& sample = stimulus_.take_sample();
      add_weight(side_, sample.signal, sample.lane, sample.weight);
      keeper_.take(sample);
      steps_since_sample_ = 0;
    }
    const Slopes& slopes = track_.within(step_, time_);
    if (!frozen_.factor(slopes, 1 / task_.instant())) return false;
    frozen_.solve_transposed(side_, known_);
    assign(tangent_.vectors, adjoint_, adjoint_ + 1 / task_.instant() * known_);
    gains_of(known_, slopes, gains_);
    add_coloured(time_, time_, gains_);
    restart();
    return true;
  }

  /// The latest time before this one that a step must land on.
  [[nodiscard]] double next_landing() const {
    double landing = std::max({stimulus_.earliest(), stimulus_.next_sample(),
                               stimulus_.next_horizon(time_), coloured_.change_before(time_)});
    if (crossing_ != path_.crossings().rend())
      landing = std::max(landing, path_.times()[crossing_->node]);
    for (const Stimulus::Window& window : stimulus_.windows()) {
      for (const double end : {window.from, window.to}) {
        if (end < time_) landing = std::max(landing, end);
      }
    }
    return landing;
  }

  /// The start of the next step.
  [[nodiscard]] double aim(double landing) const {
    double length = lines_.longest_step(time_, length_);
    bool follows_path = path_.has_solutions();
    for (const Stimulus::Window& window : stimulus_.windows()) {
      if (time_ <= window.from || time_ > window.to) continue;
      follows_path |= window.longest_step == 0;
      if (window.longest_step > 0) length = std::min(length, window.longest_step);
    }
    double start = std::min(time_ - length, std::nextafter(time_, 0.0));
    if (follows_path && start < path_.times()[step_ - 1]) {
      std::size_t node = step_ - 1;
      while (node > path_.first_node() && step_ - node < most_nodes_per_step &&
             path_.times()[node - 1] >= start)
        --node;
      start = path_.times()[node];
    }
    return std::max(start, landing);
  }

  /// Tries one step. False if the equations are singular.
  bool advance() {
    const double landing = next_landing();
    const double start = aim(landing);
    const double length = time_ - start;
    if (!solve_stage(time_ - gamma * length, length, adjoint_, first_, first_gains_)) return false;
    assign(tangent_.vectors, known_, (1 - gamma) / gamma * first_ + (2 - 1 / gamma) * adjoint_);
    if (!solve_stage(start, length, known_, second_, second_gains_)) return false;

    const bool is_settling = steps_since_restart_ < settling_steps;
    const double error = is_settling ? 0 : error_of(length);
    const double factor = std::clamp(safety / std::sqrt(error), deepest_cut, most_growth);
    if (error > 1 && length > 2 * least_length_) {
      length_ = std::max(factor * length, least_length_);
      return true;
    }
    if (error > 1) least_length_ *= 2;  // what no step resolves is rounding
    // A step that a landing has cut short says little of the next.
    if (factor < 1 || factor * length > length_) length_ = std::max(factor * length, least_length_);
    if (!is_settling) add_variance(start, length);
    complete(start);
    if (start == landing && is_window_end(start)) restart();
    return true;
  }

  [[nodiscard]] bool is_window_end(double time) const {
    return std::ranges::any_of(stimulus_.windows(), [&](const Stimulus::Window& window) {
      return window.from == time || window.to == time;
    });
  }

  bool solve_stage(double time, double length, const LaneVector& known, LaneVector& adjoint,
                   LaneVector& gains) {
    std::size_t step = step_;
    while (step > path_.first_node() + 1 && path_.times()[step - 1] > time) --step;
    slopes_ = &track_.within(step, time);
    const double rate = 1 / (gamma * length);
    tangent_.vectors.clear(tangent_.size(), side_.data());
    // It solves for the change, which a short step would lose in the rounding of the whole.
    tangent_.subtract_currents(*slopes_, known, side_);
    for (const Stimulus::Window& window : stimulus_.windows()) {
      if (window.from < time_ && time_ <= window.to)
        add_weight(side_, window.signal, window.lane, window.weight(time));
    }
    lines_.add_weights(time, side_);
    if (!stepper_.factor(*slopes_, rate)) return false;
    stepper_.solve_transposed(side_, adjoint);
    assign(tangent_.vectors, adjoint, adjoint + known);
    gains_of(adjoint, *slopes_, gains);
    return true;
  }

  /// It leaves the plain adjoint in `plain_`.
  void gains_of(const LaneVector& adjoint, const Slopes& slopes, LaneVector& gains) {
    if (path_.has_solutions() || amplitudes_.empty())
      tangent_.amplitudes(slopes, slopes, task_.noise_scale, amplitudes_);
    tangent_.to_plain(adjoint, plain_);
    tangent_.vectors.clear(static_cast<int>(gains.size()), gains.data());
    tangent_.kernels.add_gains(static_cast<int>(amplitudes_.size()), structure_.noise.data(),
                               amplitudes_.data(), 1, plain_.data(), gains.data());
  }

  [[nodiscard]] Lanes energy_of(const LaneVector& plain) const {
    return tangent_.kernels.sum_of_squares(tangent_.size(), slopes_->row_capacitance.data(),
                                           plain.data());
  }
  [[nodiscard]] Lanes white_power_of(const LaneVector& gains) const {
    return tangent_.kernels.sum_of_squares(white_count_, nullptr, gains.data());
  }

  /// 1 at the tolerance. Both the adjoint and its gains count, each until it has become small.
  double error_of(double length) {
    constexpr double negligible = 1e-5;
    const Lanes energy = energy_of(plain_);
    liveness_.observe(energy);
    assign(tangent_.vectors, known_, second_ - 1 / gamma * first_ + (1 / gamma - 1) * adjoint_);
    tangent_.to_plain(known_, miss_);
    assign(tangent_.vectors, gain_miss_,
           second_gains_ - 1 / gamma * first_gains_ + (1 / gamma - 1) * gains_);
    const Lanes energy_miss = energy_of(miss_);
    const Lanes power_miss = white_power_of(gain_miss_);
    power_ = white_power_of(second_gains_);

    double by_energy = 0;
    double by_power = 0;
    for (int lane = 0; lane < lane_count; ++lane) {
      if (numeric::has_lane(liveness_.unbounded(), lane)) continue;
      const double least_power =
          (100 * negligible * total_[lane] + rounding_variance(lane)) / task_.timing.stop;
      if (energy_miss[lane] > 0)
        by_energy = std::max(
            by_energy, energy_miss[lane] / (energy[lane] + negligible * liveness_.peak()[lane]));
      // A brief gain is weighed by what it adds.
      if (power_miss[lane] > 0)
        by_power = std::max(by_power, power_miss[lane] / (power_[lane] + least_power +
                                                          negligible * total_[lane] / length));
    }
    // Within a step of the path the slopes are smooth; over several they have corners.
    const bool is_within_step = path_.has_solutions() && length <= 1.01 * path_.length(step_);
    const double for_ringing = tolerance_of_ringing / std::sqrt(steps_since_sample_ + 1.0);
    const bool gains_count = length > 1e-2 * std::min(restart_time_ - time_, path_.length(step_));
    return std::max(
        std::sqrt(by_energy) / (is_within_step ? tolerance : std::min(tolerance, for_ringing)),
        gains_count ? std::sqrt(by_power) / tolerance : 0);
  }

  void add_variance(double start, double length) {
    const auto add = [&](double weight, const LaneVector& gains) {
      tangent_.kernels.add_products(white_count_, weight * length, gains.data(), gains.data(),
                                    variances_.data());
    };
    add(1 - gamma, first_gains_);
    add(gamma, second_gains_);
    const Lanes first_power = white_power_of(first_gains_);
    assign(tangent_.vectors, gain_miss_, second_gains_ - first_gains_);
    const Lanes changes = white_power_of(gain_miss_);
    for (int lane = 0; lane < lane_count; ++lane) {
      const double added = length * std::lerp(first_power[lane], power_[lane], gamma);
      total_[lane] += added;
      stretch_variance_[lane] += added;
      stretch_roughness_[lane] += changes[lane] / ((1 - gamma) * (1 - gamma) * length);
    }
    stretch_length_ += length;
    if (coloured_.empty()) return;
    assign(tangent_.vectors, gain_miss_,
           (1 - gamma) * length * first_gains_ + gamma * length * second_gains_);
    add_coloured(start, time_, gain_miss_);
  }

  /// The gains are integrals over the stretch, and are taken to be even within it.
  void add_coloured(double start, double end, const LaneVector& gains) {
    const double middle = (start + end) / 2;
    const double gap = std::max(coloured_time_ - end, 0.0);
    coloured_.add(gains, variances_, [&](const ColouredTerm& term) -> RelaxationStep {
      if (term.is_held)
        return ColouredSums::stepwise(term, middle, std::max(later_middle_, middle));
      return smooth_relaxation(term.variance, (end - start) / term.time_constant(),
                               gap / term.time_constant());
    });
    coloured_time_ = start;
    later_middle_ = middle;
  }

  void complete(double start) {
    std::swap(adjoint_, second_);
    std::swap(gains_, second_gains_);
    lines_.record(start, plain_);
    ++steps_since_restart_;
    ++steps_since_sample_;
    move_to(start);
    if (path_.has_solutions() && start == path_.times()[step_])
      keeper_.keep(step_, track_.at(step_), {&adjoint_, &gains_});
    if (const LaneMask done = liveness_.unbounded() | stimulus_.past_horizon(start); done != 0) {
      clear_lanes(adjoint_, done);
      clear_lanes(gains_, done);
    }
    const double longest_stretch =
        std::max(task_.timing.spacing / 4, task_.timing.stop / most_stretches);
    if (stretch_length_ >= std::min(0.1 * (restart_time_ - time_), longest_stretch))
      close_stretch();
  }

  void close_stretch() {
    for (int lane = 0; lane < std::ssize(references_); ++lane) {
      if (stretch_variance_[lane] > 1e-9 * total_[lane])
        references_[lane].stretches.push_back(
            {time_, time_ + stretch_length_, stretch_variance_[lane], stretch_roughness_[lane]});
    }
    stretch_length_ = 0;
    stretch_variance_ = stretch_roughness_ = {};
  }

  void look_before_start(const PastSource& past_source) {
    constexpr double faded = 1e-4;
    const bool is_alive = !liveness_.is_dead(faded) || steps_since_restart_ <= settling_steps;
    if (path_.first_node() > 0 && time_ > task_.timing.noise_start) {
      for (int lane = 0; lane < std::ssize(references_); ++lane)
        references_[lane].reaches_past_trajectory =
            stimulus_.next_drive(time_) > 0 || liveness_.is_alive(lane, faded);
    }
    const Past* past = time_ == 0 && is_alive ? past_source() : nullptr;
    if (past == nullptr) return;
    LaneVector earlier(variances_.size());
    add_past_variance(*past, tangent_, task_.noise_scale, adjoint_, coloured_, earlier);
    for (int lane = 0; lane < std::ssize(references_); ++lane)
      references_[lane].before_start = lane_of(earlier, lane);
  }

  const AdjointTask& task_;
  const Tangent& tangent_;
  const Trajectory& path_;
  const mna::Structure& structure_;
  PhaseKeeper keeper_;
  Stimulus stimulus_;
  SlopeTrack track_;
  Tangent::Solver stepper_, frozen_;
  LineMemory lines_;
  ColouredSums coloured_;
  int white_count_;
  Liveness liveness_;
  std::vector<Trajectory::Crossing>::const_reverse_iterator crossing_;
  std::vector<Reference> references_;

  double time_;
  std::size_t step_;
  double length_ = 0, least_length_ = 0;  ///< of the next step
  double restart_time_ = 0;
  std::int64_t steps_since_restart_ = 0, steps_since_sample_ = 0;
  const Slopes* slopes_ = nullptr;  ///< of the last stage
  std::vector<double> amplitudes_;
  LaneVector adjoint_, first_, second_, known_, side_, plain_, miss_;
  LaneVector gains_, first_gains_, second_gains_, gain_miss_, variances_;  ///< by process

  double coloured_time_ = 0, later_middle_ = 0, stretch_length_ = 0;
  Lanes power_{}, total_{}, stretch_variance_{}, stretch_roughness_{};  ///< of the white noise
};

}  // namespace

std::vector<Reference> continuous_variances(const AdjointTask& task,
                                            std::span<const Functional> functionals,
                                            const PastSource& past, double most_steps) {
  [[maybe_unused]] const numeric::FlushToZero flush;
  return ContinuousAdjoint(task, functionals).run(past, most_steps);
}

}  // namespace hiss::solver
