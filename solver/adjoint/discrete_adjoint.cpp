#include "solver/adjoint/discrete_adjoint.hpp"

#include <algorithm>
#include <map>

#include "numeric/flush_to_zero.hpp"
#include "numeric/linear_combination.hpp"
#include "solver/adjoint/coloured_noise.hpp"
#include "solver/adjoint/liveness.hpp"
#include "solver/adjoint/loading_writer.hpp"
#include "solver/adjoint/slope_track.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

constexpr std::size_t steps_between_looks = 32;

class DiscreteAdjoint {
 public:
  DiscreteAdjoint(const AdjointTask& task, std::span<const Functional> functionals,
                  Increments increments, LoadingWriter* writer = nullptr)
      : task_(task),
        tangent_(task.tangent),
        path_(task.trajectory),
        structure_(tangent_.circuit().structure),
        increments_(increments),
        writer_(writer),
        stimulus_(task, functionals),
        track_(tangent_, path_),
        stepper_(tangent_),
        frozen_(tangent_),
        coloured_(structure_.processes, {task.timing.spacing, task.lowest_frequency}),
        white_count_(white_process_count(structure_.processes)),
        crossing_(path_.crossings().rbegin()) {
    for (LaneVector* vector :
         {&multiplier_, &by_charge_, &by_current_, &side_, &direct_side_, &line_side_,
          &earlier_side_, &earlier_direct_side_, &instant_, &plain_})
      vector->resize(tangent_.size());
    for (LaneVector* vector : {&gains_, &piece_gains_, &direct_gains_, &smooth_, &direct_})
      vector->resize(structure_.processes.size());
    for (const mna::Coupling& term : tangent_.circuit().equations().couplings) {
      if (term.kind == mna::Coupling::Kind::delayed) lines_.push_back(term);
    }
  }

  std::vector<Variance> run(std::size_t count) {
    bool is_whole = true;
    std::size_t step = first_driven(path_.size() - 1);
    for (; is_whole && step > 0 && path_.times()[step] > stimulus_.earliest(); --step) {
      is_whole = go_back(step) && (writer_ == nullptr || !writer_->is_full());
      if (stimulus_.next_horizon(path_.times()[step]) == path_.times()[step - 1])
        stop(stimulus_.past_horizon(path_.times()[step - 1]));
      if (step % steps_between_looks != 0 || !look_around(step)) continue;
      is_whole &= !task_.is_interrupted();
      step = first_driven(step - 1) + 1;
    }
    close_piece();
    std::vector<Variance> variances;
    variances.reserve(count);
    for (int lane = 0; lane < static_cast<int>(count); ++lane)
      variances.push_back({lane_of(smooth_, lane), lane_of(direct_, lane), is_whole,
                           !numeric::has_lane(liveness_.unbounded(), lane)});
    return variances;
  }

 private:
  /// The latest step, up to this one, in which anything drives the run; 0 if there is none.
  [[nodiscard]] std::size_t first_driven(std::size_t step) const {
    const double time = stimulus_.next_drive(path_.times()[step]);
    return std::isinf(time) || step == 0 ? 0 : path_.step_at(time);
  }

  void stop(LaneMask lanes) {
    clear_lanes(multiplier_, lanes);
    clear_lanes(by_charge_, lanes);
  }

  /// Stops the lanes that are done. True if all have died away.
  bool look_around(std::size_t step) {
    tangent_.to_plain(by_charge_, plain_);
    liveness_.observe(tangent_.kernels.sum_of_squares(
        tangent_.size(), track_.at(step).row_capacitance.data(), plain_.data()));
    const bool is_dead = liveness_.is_dead() && pending_.empty() && !has_earlier_ &&
                         stimulus_.next_drive(path_.times()[step]) < path_.times()[step];
    stop(is_dead ? numeric::all_lanes : liveness_.unbounded());
    return is_dead || task_.is_interrupted();
  }

  bool go_back(std::size_t step) {
    const Slopes& slopes = track_.at(step);
    tangent_.amplitudes(track_.at(step - 1), slopes, task_.noise_scale, amplitudes_);
    enter_piece(step);
    gather_weights(step);
    if (!take_direct_weights(step, slopes)) return false;

    const Trajectory::Node& now = path_.node(step);
    const Trajectory::Node later =
        step + 1 < path_.size() ? path_.node(step + 1) : Trajectory::Node{};
    const double carry = later.carries ? 1 : 0;
    const double remembered = later.rate * later.memory;
    assign(tangent_.vectors, by_charge_,
           by_charge_ + (remembered + now.rate * carry) * multiplier_);
    tangent_.add_weights(slopes, 1, by_charge_, side_);
    if (!stepper_.factor(slopes, now.rate)) return false;
    stepper_.solve_transposed(side_, by_current_);
    assign(tangent_.vectors, by_charge_,
           now.rate * by_current_ - (now.rate * carry + remembered) * multiplier_);
    assign(tangent_.vectors, multiplier_, by_current_ - carry * multiplier_);

    if (!coloured_.empty() || !lines_.empty()) {
      tangent_.to_plain(by_current_, plain_);
      take_currents(step);
    }
    if (!coloured_.empty()) add_coloured(step);
    tangent_.to_plain(by_charge_, plain_);
    add_white(step);
    return true;
  }

  /// Sets the sides to the weights on the end of the step. Signals are linear within it.
  void gather_weights(std::size_t step) {
    const double start = path_.times()[step - 1];
    const double end = path_.times()[step];
    has_direct_ = std::exchange(has_earlier_direct_, false);
    tangent_.vectors.clear(tangent_.size(), side_.data());
    if (std::exchange(has_earlier_, false)) {
      std::swap(side_, earlier_side_);
      std::swap(direct_side_, earlier_direct_side_);
    }
    while (stimulus_.next_sample() > start) {
      const Stimulus::Sample& sample = stimulus_.take_sample();
      const double share = std::min((sample.time - start) / (end - start), 1.0);
      add_weight(sample.is_direct ? direct_side_ : side_, sample.signal, sample.lane,
                 share * sample.weight);
      add_weight(sample.is_direct ? earlier_direct_side_ : earlier_side_, sample.signal,
                 sample.lane, (1 - share) * sample.weight);
      has_direct_ |= sample.is_direct;
      has_earlier_direct_ |= sample.is_direct;
      has_earlier_ = true;
    }
    for (const Stimulus::Window& window : stimulus_.windows()) {
      const double from = std::max(window.from, start);
      const double to = std::min(window.to, end);
      for (const double time : {from, to}) {
        if (from >= to) break;
        const double weight = (to - from) / 2 * window.weight(time);
        const double share = (time - start) / (end - start);
        add_weight(side_, window.signal, window.lane, share * weight);
        add_weight(earlier_side_, window.signal, window.lane, (1 - share) * weight);
        has_earlier_ = true;
      }
    }
    // The adjoint is still that of the step after this one.
    while (crossing_ != path_.crossings().rend() && crossing_->node > step) ++crossing_;
    if (crossing_ != path_.crossings().rend() && crossing_->node == step &&
        !crossing_->delay.empty()) {
      tangent_.to_plain(by_charge_, plain_);
      stimulus_.add_crossing(*crossing_, plain_, earlier_direct_side_);
      has_earlier_ = has_earlier_direct_ = true;
    }
  }

  /// A direct signal, and what a line reads, follow from the charges and from the noise as it is.
  bool take_direct_weights(std::size_t step, const Slopes& slopes) {
    const auto take = [&](LaneVector& weights, LaneVector& white_gains) {
      if (!frozen_.factor(slopes, 1 / task_.instant())) return false;
      frozen_.solve_transposed(weights, instant_);
      tangent_.vectors.clear(tangent_.size(), weights.data());
      tangent_.add_weights(slopes, 1 / task_.instant(), instant_, side_);
      tangent_.to_plain(instant_, plain_);
      add_gains(0, structure_.white_count, 1, white_gains);
      take_currents(step);
      return true;
    };
    piece_has_direct_ |= has_direct_;
    if (has_direct_ && !take(direct_side_, direct_gains_)) return false;
    const auto read = pending_.extract(step);
    if (read.empty()) return true;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      for (int lane = 0; lane < lane_count; ++lane)
        add_weight(line_side_, lines_[k].column, lane, read.mapped()[k][lane]);
    }
    return take(line_side_, piece_gains_);
  }

  /// Takes the plain adjoint as the weight on currents: those of coloured noise, and of lines.
  void take_currents(std::size_t step) {
    add_gains(structure_.white_count, static_cast<int>(structure_.noise.size()), 1, gains_);
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      const double then = path_.times()[step] - lines_[k].delay;
      if (then <= 0 || step == 1) continue;
      const std::size_t after = std::min(path_.step_at(then), step - 1);
      const double share = std::min((then - path_.times()[after - 1]) / path_.length(after), 1.0);
      const Lanes flow = mna::across(plain_, lines_[k].row);
      for (const auto& [node, part] : {std::pair{after, share}, {after - 1, 1 - share}}) {
        Lanes& weight = pending_.try_emplace(node, lines_.size()).first->second[k];
        tangent_.vectors.combine2(1, 1, &weight, -lines_[k].value * part, &flow, &weight);
      }
    }
  }

  void add_gains(int first, int end, double factor, LaneVector& gains) const {
    tangent_.kernels.add_gains(end - first, structure_.noise.data() + first,
                               amplitudes_.data() + first, factor, plain_.data(), gains.data());
  }

  void add_coloured(std::size_t step) {
    const double middle = path_.times()[step] - path_.length(step) / 2;
    if (writer_ != nullptr)
      writer_->add_coloured(path_.times()[step - 1], path_.times()[step], gains_);
    coloured_.add(gains_, smooth_, [&](const ColouredTerm& term) {
      return ColouredSums::stepwise(term, middle, std::max(later_middle_, middle));
    });
    later_middle_ = middle;
    tangent_.vectors.clear(static_cast<int>(gains_.size()) - white_count_, &gains_[white_count_]);
  }

  /// Moves on to the piece of the noise grid in which the step ends.
  void enter_piece(std::size_t step) {
    const double end = path_.times()[step];
    const double length = path_.length(step);
    if (increments_ == Increments::each_step || length > 2 * task_.timing.spacing)
      return move_to({.start = end - length, .end = end});
    const double inside = end - std::min(length / 2, 1e-3 * task_.timing.spacing);
    if (inside < piece_.start || inside > piece_.end) move_to(piece_at(inside));
  }

  /// Only a fixed step can reach over several pieces.
  void add_white(std::size_t step) {
    const double start = path_.times()[step - 1];
    double end = path_.times()[step];
    const double sliver = 1e-3 * std::min(path_.length(step), task_.timing.spacing);
    while (task_.timing.fixed_step > 0 && piece_.start > start + sliver) {
      add_gains(0, structure_.white_count, end - piece_.start, piece_gains_);
      end = piece_.start;
      move_to(piece_at(end - sliver));
    }
    add_gains(0, structure_.white_count, end - start, piece_gains_);
  }

  [[nodiscard]] noise::Piece piece_at(double time) const {
    return noise::piece_at(time, task_.timing.spacing, noise::points_of(task_.timing.extra_points));
  }

  void move_to(const noise::Piece& piece) {
    close_piece();
    piece_ = piece;
  }

  void close_piece() {
    if (piece_.length() <= 0) return;
    const auto add = [&](double factor, const LaneVector& x, const LaneVector& y, LaneVector& sum) {
      tangent_.kernels.add_products(white_count_, factor, x.data(), y.data(), sum.data());
    };
    add(1 / piece_.length(), piece_gains_, piece_gains_, smooth_);
    if (writer_ != nullptr) writer_->add_white(piece_, 1, piece_gains_);
    if (std::exchange(piece_has_direct_, false)) {
      const double bandwidth = 1 / std::max(piece_.length(), task_.timing.spacing);
      if (writer_ != nullptr)
        writer_->add_white(piece_, std::sqrt(bandwidth * piece_.length()), direct_gains_);
      add(bandwidth, direct_gains_, direct_gains_, direct_);
      add(2 * bandwidth, direct_gains_, piece_gains_, direct_);
      tangent_.vectors.clear(white_count_, direct_gains_.data());
    }
    tangent_.vectors.clear(white_count_, piece_gains_.data());
  }

  const AdjointTask& task_;
  const Tangent& tangent_;
  const Trajectory& path_;
  const mna::Structure& structure_;
  Increments increments_;
  LoadingWriter* writer_;
  Stimulus stimulus_;
  SlopeTrack track_;
  Tangent::Solver stepper_, frozen_;
  ColouredSums coloured_;
  int white_count_;
  Liveness liveness_;
  std::vector<Trajectory::Crossing>::const_reverse_iterator crossing_;
  std::vector<mna::Coupling> lines_;
  std::map<std::size_t, LaneVector>
      pending_;  ///< by node, the weights on what the lines read there

  LaneVector multiplier_, by_charge_, by_current_, instant_, plain_;
  LaneVector side_, direct_side_, line_side_;
  LaneVector earlier_side_, earlier_direct_side_;  ///< the weights on the start of the step
  bool has_direct_ = false, has_earlier_ = false, has_earlier_direct_ = false;

  std::vector<double> amplitudes_;
  noise::Piece piece_;
  bool piece_has_direct_ = false;
  double later_middle_ = 0;
  LaneVector gains_, piece_gains_, direct_gains_, smooth_, direct_;  ///< by process
};

}  // namespace

std::vector<Variance> discrete_variances(const AdjointTask& task,
                                         std::span<const Functional> functionals,
                                         Increments increments) {
  [[maybe_unused]] const numeric::FlushToZero flush;
  return DiscreteAdjoint(task, functionals, increments).run(functionals.size());
}

std::vector<noise::Loading> discrete_loadings(const AdjointTask& task,
                                              std::span<const Functional> functionals,
                                              double most_bytes) {
  [[maybe_unused]] const numeric::FlushToZero flush;
  LoadingWriter writer(task, functionals.size(), most_bytes);
  const std::vector<Variance> variances =
      DiscreteAdjoint(task, functionals, Increments::on_grid, &writer).run(functionals.size());
  return std::move(writer).finish(variances);
}

}  // namespace hiss::solver
