#include "analysis/linear_noise/propagation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hiss::analysis {

using numeric::lane_count;

constexpr int steps_between_symmetrising = 4;

Propagation::Propagation(const Problem& problem, Engine& engine,
                         std::span<const ColouredTerm> terms)
    : problem_(problem),
      engine_(engine),
      circuit_(engine.circuit),
      vectors_(engine.vectors),
      terms_(terms),
      size_(engine.size),
      lu_(engine.circuit.structure.jacobian),
      yy_(size_, size_),
      yp_(yy_),
      pp_(yy_),
      py_(yy_),
      bb_(yy_),
      bp_(yy_),
      solved_(yy_),
      work_(yy_),
      y_term_(size_, static_cast<int>(terms.size())),
      p_term_(y_term_),
      b_term_(y_term_),
      solved_term_(y_term_),
      probe_sides_(size_, static_cast<int>(problem.probes.size())),
      probe_solutions_(probe_sides_),
      variances_(problem.probes.size()),
      gains_(problem.probes.size()) {
  if (std::ranges::any_of(problem.probes, &Probe::is_direct))
    frozen_.emplace(engine, problem.timing.longest_step);
}

int Propagation::column_of(const ColouredTerm& term) const {
  const std::vector<mna::NoiseColumn>& columns = circuit_.structure.noise;
  return static_cast<int>(
      std::ranges::lower_bound(columns, term.process, {}, &mna::NoiseColumn::process) -
      columns.begin());
}

void Propagation::for_each_white_pair(const std::function<void(int, int)>& function) const {
  const std::vector<mna::NoiseColumn>& columns = circuit_.structure.noise;
  for (int first = 0, lead = 0; first < circuit_.structure.white_count; ++first) {
    if (columns[first].process != columns[lead].process) lead = first;
    for (int second = lead;
         second < std::ssize(columns) && columns[second].process == columns[lead].process; ++second)
      function(first, second);
  }
}

void Propagation::solve(const LaneMatrix& sides, LaneMatrix& solutions) {
  for (int group = 0; group < sides.groups(); ++group)
    lu_.solve(sides.data(group), solutions.data(group));
}

void Propagation::charges_of(const TangentStep& step, const LaneMatrix& solutions,
                             LaneMatrix& charges) const {
  vectors_.clear(charges.size(), charges.data());
  for (int group = 0; group < charges.groups(); ++group) {
    vectors_.multiply_add(circuit_.capacitance.shape.pattern, circuit_.capacitance.values.values(),
                          step.rate, solutions.data(group), charges.data(group));
    vectors_.multiply_add(circuit_.structure.nonlinear_capacitance,
                          {step.nonlinear_capacitance.data()}, step.rate, solutions.data(group),
                          charges.data(group));
  }
}

void Propagation::gather_right_side(const TangentStep& step) {
  const double c = step.memory;
  const int count = yy_.size();
  // The recursion is stable for symmetric matrices only, so rounding's skew part is taken out.
  if (++steps_ % steps_between_symmetrising == 0) {
    for (LaneMatrix* matrix : {&yy_, &pp_}) {
      matrix->transpose_to(py_);
      vectors_.combine2(count, 0.5, matrix->data(), 0.5, py_.data(), matrix->data());
    }
  }
  yp_.transpose_to(py_);
  vectors_.combine2(count, 1 + c, yy_.data(), -c, py_.data(), bp_.data());
  vectors_.combine3(count, 1 + c, bp_.data(), -c * (1 + c), yp_.data(), c * c, pp_.data(),
                    bb_.data());
  std::swap(pp_, yy_);
  for_each_white_pair([&](int first, int second) {
    const double covariance = step.amplitudes[first] * step.amplitudes[second] * step.length;
    for (LaneMatrix* matrix : {&bb_, &bp_, &pp_})
      matrix->add(circuit_.structure.noise[first].row, circuit_.structure.noise[second].row,
                  covariance);
  });
}

void Propagation::add_colour(const TangentStep& step) {
  for (int j = 0; j < std::ssize(terms_); ++j) {
    const ColouredTerm& term = terms_[j];
    const mna::Pair rows = circuit_.structure.noise[column_of(term)].row;
    const double kept = term.correlation(last_middle_, step.middle());
    const double gain =
        step.middle() < term.delay ? 0 : -step.amplitudes[column_of(term)] / step.rate;
    for (int i = 1; i < size_; ++i) {
      const double with_y = kept * y_term_(i, j);
      const double with_b = (1 + step.memory) * with_y - step.memory * kept * p_term_(i, j);
      bb_.add(rows, i, gain * with_b);
      bb_.add({i, 0}, rows, gain * with_b);
      bp_.add(rows, i, gain * with_y);
      p_term_(i, j) = with_y;
      b_term_(i, j) = with_b;
    }
    bb_.add(rows, rows, gain * gain * term.variance);
    b_term_.add(rows, j, gain * term.variance);
  }
  last_middle_ = step.middle();
}

void Propagation::advance(const TangentStep& step) {
  lu_.factor({step.jacobian.data()});
  gather_right_side(step);
  add_colour(step);

  solve(b_term_, solved_term_);
  charges_of(step, solved_term_, y_term_);
  solve(bp_, solved_);
  charges_of(step, solved_, yp_);

  solve(bb_, solved_);
  find_smooth_variances(step);
  charges_of(step, solved_, work_);
  work_.transpose_to(py_);
  solve(py_, work_);
  charges_of(step, work_, yy_);

  if (!frozen_) return;
  find_direct_gains();
  for (std::size_t k = 0; k < gains_.size(); ++k) {
    if (problem_.probes[k].is_direct) variances_[k] = direct_variance(step, gains_[k]);
  }
}

void Propagation::find_smooth_variances(const TangentStep& step) {
  const int count = static_cast<int>(variances_.size());
  for (int k = 0; k < count; ++k) {
    for (int i = 1; i < size_; ++i)
      probe_sides_(i, k) = std::as_const(solved_)(problem_.probes[k].unknowns, i);
  }
  solve(probe_sides_, probe_solutions_);
  for (int k = 0; k < count; ++k) {
    variances_[k] =
        step.rate * step.rate * std::as_const(probe_solutions_)(problem_.probes[k].unknowns, k);
  }
}

double Propagation::largest_nonlinearity(const TangentStep& step) {
  solved_.transpose_to(py_);
  solve(py_, work_);
  double largest = 0;
  for (const mna::LaneCircuit::Control& control : circuit_.controls) {
    const LaneMatrix& covariance = work_;
    const double variance = step.rate * step.rate *
                            (covariance(control.value, control.value.plus) -
                             covariance(control.value, control.value.minus));
    largest = std::max(largest, control.jumpiness != 0 && variance > 0
                                    ? INFINITY
                                    : variance * control.curvature * control.curvature);
  }
  return largest;
}

void Propagation::find_direct_gains() {
  if (!frozen_ || frozen_->factor() != 0) return;
  const LaneVector nothing(size_);
  LaneVector units(size_), by_charge(size_), by_current(size_);
  for (int first = 0; first < size_; first += lane_count) {
    const int width = std::min(lane_count, size_ - first);
    units = nothing;
    for (int lane = first == 0 ? 1 : 0; lane < width; ++lane) units[first + lane][lane] = 1;
    frozen_->solve(nothing, &units, by_charge);
    frozen_->solve(units, nullptr, by_current);
    for (std::size_t k = 0; k < gains_.size(); ++k) {
      if (!problem_.probes[k].is_direct) continue;
      const auto [plus, minus] = problem_.probes[k].unknowns;
      gains_[k].charge.resize(size_);
      gains_[k].current.resize(size_);
      for (int lane = 0; lane < width; ++lane) {
        gains_[k].charge[first + lane] = by_charge[plus][lane] - by_charge[minus][lane];
        gains_[k].current[first + lane] = by_current[plus][lane] - by_current[minus][lane];
      }
    }
  }
}

double Propagation::direct_variance(const TangentStep& step, const DirectGains& gains) {
  if (gains.charge.empty()) return 0;
  const auto along_charge = [&](const LaneMatrix& matrix, int column) {
    double sum = 0;
    for (int i = 1; i < size_; ++i) sum += gains.charge[i] * matrix(i, column);
    return sum;
  };
  const auto gain_of = [&](int column) {
    const auto [plus, minus] = circuit_.structure.noise[column].row;
    return step.amplitudes[column] * (gains.current[plus] - gains.current[minus]);
  };

  double variance = 0;
  for (int i = 1; i < size_; ++i)
    variance += gains.charge[i] == 0 ? 0 : gains.charge[i] * along_charge(yy_, i);
  for (int j = 0; j < std::ssize(terms_); ++j) {
    const double gain = step.middle() < terms_[j].delay ? 0 : gain_of(column_of(terms_[j]));
    variance += gain * (gain * terms_[j].variance - 2 * along_charge(y_term_, j));
  }

  // The white currents of this step stand in the signal, and have moved the charges too.
  const double bandwidth = 1 / std::max(step.length, problem_.timing.spacing);
  LaneMatrix moved(size_, 1);
  LaneMatrix solution(size_, 1);
  for_each_white_pair([&](int first, int second) {
    variance += bandwidth * gain_of(first) * gain_of(second);
    moved.add(circuit_.structure.noise[first].row, 0,
              bandwidth * step.length * step.amplitudes[first] * gain_of(second));
  });
  solve(moved, solution);
  charges_of(step, solution, moved);
  return variance + 2 * along_charge(moved, 0);
}

}  // namespace hiss::analysis
