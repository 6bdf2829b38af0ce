#include "solver/stepping/stepper.hpp"

#include <cmath>

#include "numeric/linear_combination.hpp"
#include "solver/newton/continuation.hpp"

namespace hiss::solver {
namespace {

constexpr int most_step_iterations = 25;
/// No shorter step softens the jump of the noise, which may turn junctions on and off.
constexpr int most_noisy_iterations = 40;

/// Steps between two choices of the predictions, while Newton needs one iteration and otherwise.
constexpr int steps_while_predictions_hold = 16, steps_while_predictions_fail = 3;

/// A node that nothing holds when its junctions are off would turn their last nanoamperes of noise
/// into volts. Where noise moves such a node by more than this, it meets a capacitance that the
/// signal does not.
constexpr double harmless_shift = 5e-3;         // V
constexpr double stand_in_capacitance = 1e-15;  // F

/// Two steps are the same if they differ by less than both these shares, of the time and of a step.
constexpr double time_rounding = 4e-16;
constexpr double largest_step_rounding = 1e-6;

/// With which the last step's white noise stands in this step's equation, negated.
double weight_of_past_noise(const Formula& formula, const History& history) {
  return formula.rate * formula.memory * history.steps[0];
}

/// Makes `newest` the first of the two, and hands back the oldest for reuse.
void rotate(LaneVector& newest, std::array<LaneVector, 2>& older) {
  std::swap(older[0], older[1]);
  std::swap(newest, older[0]);
}

}  // namespace

History::History(const mna::LaneCircuit& circuit, Point start, double step)
    : point(std::move(start)),
      steps{step, step},
      white(circuit.size()),
      delays(circuit),
      predictions(circuit.size(), Prediction::parabola) {
  moves = charge_changes = {white, white};
  delays.record(0, point.x);
}

void History::copy_lane(int from, LaneMask to) {
  for (LaneVector* values :
       {&point.x, &point.charge, &point.intensities, &moves[0], &moves[1], &charge_changes[0],
        &charge_changes[1], &white, &charge_rate, &filtered_white, &noise_shift}) {
    numeric::copy_lane(*values, from, to);
  }
  delays.copy_lane(from, to);
}

Stepper::Stepper(Engine& engine, const StepperSettings& settings, History history)
    : engine_(engine),
      vectors_(engine.vectors),
      size_(engine.size),
      settings_(settings),
      history_(std::move(history)),
      slopes_(engine),
      trial_(engine.circuit),
      move_(size_),
      charge_change_(size_),
      white_(size_),
      known_(size_),
      scratch_(size_) {
  const std::vector<mna::Unknown>& unknowns = engine.circuit.equations().unknowns;
  for (int k = 0; k < std::ssize(unknowns); ++k) {
    if (unknowns[k].kind == mna::Unknown::Kind::logic) logic_unknowns_.push_back(k);
  }
  // A line carries its ports' values into the future, so it must be given the right ones.
  if (settings.method != Method::euler &&
      (settings.gives_direct_signals || history_.delays.is_needed())) {
    frozen_.emplace(engine, settings.typical_step);
    direct_ = history_.point.x;
  }
  if (frozen_ || settings.method == Method::trapezoidal) history_.filtered_white.resize(size_);
  if (settings.method == Method::trapezoidal) history_.charge_rate.resize(size_);
  if (engine.circuit.structure.white_count < std::ssize(engine.circuit.structure.noise))
    coloured_.resize(size_);
  const mna::LinearOperator& stand_ins = engine.circuit.stand_ins;
  stand_ins.shape.pattern.for_each([&](int node, int, int slot) {
    if (stand_ins.values.flat()[slot * engine.circuit.distinct_lanes()] != 0)
      loose_nodes_.push_back(node);
  });
  for (int row = 1; row < size_; ++row) {
    const int leader = engine.circuit.structure.constraint_of[row];
    if (leader != 0 && leader != row) from_leaders_.push_back({leader, row});
  }
}

NewtonReport Stepper::attempt(const StepRequest& request) {
  if (engine_.linear->roll_back()) engine_.factored_version = -1;
  engine_.newton.roll_back();
  if (request.is_retry) slopes_.forget();
  const auto [last, before] = history_.steps;
  end_ = request.end;
  step_ = end_ - history_.time;
  // Equal steps differ by the rounding of the time. Made the same, they share a factorisation.
  if (std::abs(step_ - last) <= time_rounding * end_ &&
      std::abs(step_ - last) < largest_step_rounding * last)
    step_ = last;
  formula_ = formula_of(request.restart ? Method::euler : settings_.method, step_, last, before);
  processes_ = request.processes;
  limits_ = {is_noisy() ? most_noisy_iterations : most_step_iterations, 1,
             is_noisy() && !engine_.circuit.varied, settings_.newton_floor};

  engine_.assembly.set_time(end_);
  engine_.assembly.set_charge_factor(formula_.rate);
  gather_known_terms();
  band_factor_ = request.band_factor;
  has_injected_ = false;
  noise_shift_.clear();

  const bool may_need_stand_ins = is_noisy() && !loose_nodes_.empty() && !formula_.carries;
  NewtonReport report;
  if (!may_need_stand_ins || history_.noise_shift.empty()) report = solve_from_prediction();
  if (may_need_stand_ins &&
      (!history_.noise_shift.empty() || !report.converged() || shakes_loose_nodes()))
    report = solve_with_stand_ins();
  prediction_held_ = report.iterations == 1;
  if (report.converged()) complete();
  return report;
}

NewtonReport Stepper::solve_from_prediction() {
  predictor_.predict(extrapolation(), history_.predictions.data(), history_.point.x.data(),
                     trial_.x.data());
  return engine_.newton.solve(*this, trial_, history_.point.x, Iteration::first, limits_);
}

bool Stepper::shakes_loose_nodes() {
  const double past = weight_of_past_noise(formula_, history_);
  assign(vectors_, engine_.residual, formula_.rate * step_ * white_ - past * history_.white);
  engine_.linear->solve(engine_.residual.data(), scratch_.data());
  return std::ranges::any_of(loose_nodes_, [&](int node) {
    return std::ranges::any_of(scratch_[node].lane,
                               [](double shift) { return std::abs(shift) > harmless_shift; });
  });
}

/// The step is solved without its noise, and then with it and with C (w[n] - w[n-1]) / h at the
/// loose nodes, where w is the difference between the two solutions.
NewtonReport Stepper::solve_with_stand_ins() {
  const LaneVector noisy_known = known_;
  assign(vectors_, known_, known_ + weight_of_past_noise(formula_, history_) * history_.white);
  is_quiet_ = has_injected_ = true;
  const NewtonReport quiet_report = solve_from_prediction();
  is_quiet_ = false;
  known_ = noisy_known;
  inject_noise(trial_);
  if (!quiet_report.converged()) return quiet_report;

  const bool will_need_them = shakes_loose_nodes();
  const LaneVector quiet = trial_.x;
  LaneVector resting = quiet;
  if (!history_.noise_shift.empty()) assign(vectors_, resting, quiet + history_.noise_shift);
  engine_.assembly.set_extra_terms(
      {{&engine_.circuit.stand_ins, stand_in_capacitance / step_, resting.data()}});
  NewtonReport report = engine_.newton.solve(*this, trial_, quiet, Iteration::first, limits_);
  engine_.assembly.set_extra_terms({});
  if (will_need_them && report.converged()) {
    noise_shift_.resize(size_);
    assign(vectors_, noise_shift_, trial_.x - quiet);
  }
  report.iterations += quiet_report.iterations;
  report.first_update = std::max(report.first_update, quiet_report.first_update);
  return report;
}

Extrapolation Stepper::extrapolation() const {
  return {size_,
          history_.moves[0].data(),
          history_.moves[1].data(),
          step_ / history_.steps[0],
          {formula_.prediction[0], formula_.prediction[1]}};
}

void Stepper::choose_predictions() {
  if (!limits_.lanes_differ_by_noise || engine_.circuit.is_linear()) return;
  const int gap = prediction_held_ ? steps_while_predictions_hold : steps_while_predictions_fail;
  if (++history_.steps_since_choice < gap) return;
  history_.steps_since_choice = 0;
  predictor_.choose(extrapolation(), move_.data(), history_.predictions.data());
}

void Stepper::gather_known_terms() {
  if (formula_.carries) {
    assign(vectors_, known_, -history_.charge_rate - history_.filtered_white);
  } else {
    const double past = -formula_.rate * formula_.memory;
    assign(vectors_, known_,
           past * history_.charge_changes[0] + past * history_.steps[0] * history_.white);
  }
  history_.delays.add_terms(end_, known_);
}

void Stepper::inject_noise(const Point& predicted) {
  const StageTimer timer(engine_.counters, Stage::noise);
  vectors_.clear(size_, white_.data());
  if (is_noisy())
    engine_.assembly.inject_noise(history_.point, predicted, processes_, true, white_);
  if (!has_colour()) return;
  vectors_.clear(size_, coloured_.data());
  engine_.assembly.inject_noise(history_.point, predicted, processes_, false, coloured_);
}

NonlinearSystem::Trouble Stepper::find_update(Point& point, const LaneVector& previous,
                                              Iteration iteration, LaneVector& update) {
  const LaneMask limited = slopes_.load(point, previous, iteration, known_, history_.point,
                                        !has_injected_ && limits_.lanes_differ_by_noise);
  // The first iterate knows nothing of this step's noise, so G stays Ito's.
  if (!std::exchange(has_injected_, true)) inject_noise(point);
  if (is_quiet_) return slopes_.solve_linear(limited, update);
  LaneVector& residual = engine_.residual;
  const double now = formula_.rate * step_;
  if (has_colour()) {
    assign(vectors_, residual, residual + now * white_ + coloured_);
  } else if (is_noisy()) {
    assign(vectors_, residual, residual + now * white_);
  }
  return slopes_.solve_linear(limited, update);
}

void Stepper::complete() {
  vectors_.subtract(size_, trial_.x.data(), history_.point.x.data(), move_.data());
  engine_.assembly.charge_change(history_.point, trial_, move_, charge_change_);
  // A latch reads its own predicted value, so a jump that went unlocated must not be extrapolated.
  for (const int unknown : logic_unknowns_) move_[unknown] = {};
}

bool Stepper::attempt_jump() {
  trial_ = history_.point;
  const bool found = relax(
      engine_.circuit,
      [&](Point& point, std::vector<mna::ExtraTerm> terms) {
        engine_.assembly.set_extra_terms(std::move(terms));
        const LaneVector previous = point.x;
        return engine_.newton.solve(*this, point, previous, Iteration::first, limits_);
      },
      trial_);
  engine_.assembly.set_extra_terms({});
  if (found) complete();
  return found;
}

void Stepper::measure(Measure what, std::vector<double>& sizes) {
  const auto [first, second] = formula_.prediction;
  LaneVector& side = engine_.residual;
  switch (what) {
    case Measure::truncation: {
      const double weight = formula_.rate * formula_.error_share;
      assign(vectors_, side,
             weight * charge_change_ - weight * first * history_.charge_changes[0] -
                 weight * second * history_.charge_changes[1]);
      engine_.linear->solve(side.data(), scratch_.data());
      break;
    }
    case Measure::noise:
      assign(vectors_, side,
             formula_.rate * step_ * white_ + (has_colour() ? 1 * coloured_ : 0 * white_));
      if (formula_.carries) assign(vectors_, side, side - history_.filtered_white);
      engine_.linear->solve(side.data(), scratch_.data());
      break;
    case Measure::misprediction:
      assign(vectors_, scratch_, move_ - first * history_.moves[0] - second * history_.moves[1]);
      break;
  }
  if (!from_leaders_.empty())
    vectors_.add_moved(from_leaders_, {.varied = scratch_.data()}, -1, scratch_.data());
  sizes.resize(size_);
  vectors_.magnitudes(size_, scratch_.data(), sizes.data());
}

void Stepper::split_rate() {
  const double now = formula_.rate * step_;
  LaneVector& filtered = history_.filtered_white;
  if (formula_.carries) {
    assign(vectors_, filtered, now * white_ - filtered);
  } else {
    const double past = weight_of_past_noise(formula_, history_);
    assign(vectors_, filtered, now * white_ - past * history_.white);
  }
  if (history_.charge_rate.empty()) return;
  LaneVector& rate = history_.charge_rate;
  assign(vectors_, rate, formula_.rate * charge_change_ - (formula_.carries ? 1 : 0) * rate);
}

void Stepper::correct_direct_signals() {
  const StageTimer timer(engine_.counters, Stage::lu);
  // Where the constraints have no solution, at an impasse, the step's own answer stands.
  if (frozen_->factor() != 0) {
    direct_ = trial_.x;
    return;
  }
  assign(vectors_, engine_.residual, band_factor_ * white_ - history_.filtered_white);
  frozen_->solve(engine_.residual, nullptr, scratch_);
  vectors_.subtract(size_, trial_.x.data(), scratch_.data(), direct_.data());
}

void Stepper::accept(Passage passage) {
  engine_.linear->commit();
  engine_.newton.commit();
  slopes_.commit();
  ++engine_.counters.steps;
  if (!history_.filtered_white.empty()) split_rate();
  if (frozen_) correct_direct_signals();

  if (passage == Passage::smooth) choose_predictions();
  history_.time = end_;
  history_.steps = {step_, history_.steps[0]};
  std::swap(history_.point, trial_);
  std::swap(history_.white, white_);
  std::swap(history_.noise_shift, noise_shift_);
  if (!history_.noise_shift.empty()) ++engine_.counters.steps_with_stand_ins;
  rotate(move_, history_.moves);
  history_.has_crossed = passage == Passage::jump;
  if (passage != Passage::smooth) {
    for (LaneVector& move : history_.moves) vectors_.clear(size_, move.data());
  }
  rotate(charge_change_, history_.charge_changes);
  history_.delays.record(end_, direct_solution());
}

}  // namespace hiss::solver
