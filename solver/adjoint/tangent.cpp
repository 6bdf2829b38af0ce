#include "solver/adjoint/tangent.hpp"

#include <cmath>

namespace hiss::solver {

using numeric::SparsePattern;

Tangent::Tangent(const mna::LaneCircuit& circuit) : circuit_(circuit) {
  const mna::Structure& structure = circuit.structure;
  const std::vector<int>& group = structure.constraint_of;
  const auto is_summed_elsewhere = [&](int row) { return group[row] != 0 && group[row] != row; };
  const SparsePattern& linear = circuit.capacitance.shape.pattern;

  std::vector<SparsePattern::Entry> entries, charge_entries;
  structure.jacobian.for_each([&](int row, int column, int) {
    entries.emplace_back(row, column);
    if (is_summed_elsewhere(row)) entries.emplace_back(group[row], column);
  });
  for (const SparsePattern* charges : {&linear, &structure.nonlinear_capacitance}) {
    charges->for_each([&](int row, int column, int) {
      if (group[row] != row) charge_entries.emplace_back(row, column);
    });
  }
  pattern_ = SparsePattern(size(), entries);
  charge_pattern_ = SparsePattern(size(), charge_entries);
  charge_pattern_.for_each(
      [&](int row, int column, int) { charge_slots_.push_back(pattern_.slot(row, column)); });

  structure.jacobian.for_each([&](int row, int column, int slot) {
    from_jacobian_.push_back({slot, pattern_.slot(row, column)});
    if (is_summed_elsewhere(row))
      from_jacobian_.push_back({slot, pattern_.slot(group[row], column)});
  });
  const auto wire = [&](const SparsePattern& charges, Moves& to_matrix, Moves& to_diagonal) {
    charges.for_each([&](int row, int column, int slot) {
      if (group[row] != row) to_matrix.push_back({slot, charge_pattern_.slot(row, column)});
      // The charge of an integrator's or a differentiator's row may not be its own unknown's.
      if (row == column || group[row] == 0) to_diagonal.push_back({slot, row});
    });
  };
  wire(linear, from_linear_, linear_diagonal_);
  wire(structure.nonlinear_capacitance, from_nonlinear_, nonlinear_diagonal_);
  for (int row = 1; row < size(); ++row) {
    if (is_summed_elsewhere(row)) summed_rows_.push_back({row, group[row]});
  }
}

void Tangent::load(mna::Assembly& assembly, double time, mna::Point& point) const {
  LaneVector residual(size());
  assembly.set_time(time);
  assembly.load(point, point.x, mna::Iteration::first, residual, point, residual);
}

void Tangent::read(const mna::Assembly& assembly, const mna::Point& point, int lane,
                   Slopes& slopes) const {
  const numeric::Values jacobian = assembly.jacobian();
  const numeric::Values linear = circuit_.capacitance.values.values();
  const LaneVector& nonlinear = assembly.nonlinear_capacitance();
  slopes.conductance.assign(pattern_.entry_count(), 0);
  slopes.capacitance.assign(charge_pattern_.entry_count(), 0);
  slopes.row_capacitance.assign(size(), 0);
  for (const auto [from, to] : from_jacobian_) slopes.conductance[to] += jacobian.at(from, lane);
  for (const auto [from, to] : from_linear_) slopes.capacitance[to] += linear.shared[from];
  for (const auto [from, to] : from_nonlinear_) slopes.capacitance[to] += nonlinear[from][lane];
  for (const auto [from, to] : linear_diagonal_)
    slopes.row_capacitance[to] += std::abs(linear.shared[from]);
  for (const auto [from, to] : nonlinear_diagonal_)
    slopes.row_capacitance[to] += std::abs(nonlinear[from][lane]);
  slopes.intensities.resize(point.intensities.size());
  for (std::size_t k = 0; k < point.intensities.size(); ++k)
    slopes.intensities[k] = point.intensities[k][lane];
}

void Tangent::amplitudes(const Slopes& start, const Slopes& end, double scale,
                         std::vector<double>& out) const {
  column_amplitudes(circuit_, start.intensities, end.intensities, scale, out);
}

void Tangent::add_charges(const Slopes& slopes, double factor, const LaneVector& x,
                          LaneVector& out) const {
  vectors.multiply_add(charge_pattern_, {slopes.capacitance.data()}, factor, x.data(), out.data());
}

void Tangent::add_weights(const Slopes& slopes, double factor, const LaneVector& adjoint,
                          LaneVector& out) const {
  kernels.add_transposed(charge_pattern_, slopes.capacitance.data(), factor, adjoint.data(),
                         out.data());
}

std::vector<double> Tangent::charge_sizes(const Slopes& slopes) const {
  std::vector<double> sizes(size());
  charge_pattern_.for_each(
      [&](int row, int, int slot) { sizes[row] += std::abs(slopes.capacitance[slot]); });
  return sizes;
}

void Tangent::subtract_currents(const Slopes& slopes, const LaneVector& adjoint,
                                LaneVector& out) const {
  kernels.add_transposed(pattern_, slopes.conductance.data(), -1, adjoint.data(), out.data());
}

void Tangent::sum_rows(LaneVector& values) const {
  vectors.add_moved(summed_rows_, {.varied = values.data()}, 1, values.data());
}

void Tangent::to_plain(const LaneVector& adjoint, LaneVector& plain) const {
  vectors.assign(size(), {.varied = adjoint.data()}, plain.data());
  for (const auto [row, first] : summed_rows_)
    vectors.combine2(1, 1, &plain[row], 1, &adjoint[first], &plain[row]);
  plain[0] = {};
}

bool Tangent::Solver::factor(const Slopes& slopes, double rate) {
  if (std::exchange(rate_, rate) == rate && tangent_.circuit_.structure.jacobian_is_constant)
    return is_regular_;
  values_ = slopes.conductance;
  for (std::size_t k = 0; k < slopes.capacitance.size(); ++k)
    values_[tangent_.charge_slots_[k]] += rate * slopes.capacitance[k];
  return is_regular_ = lu_.factor({values_.data()}) == 0;
}

void column_amplitudes(const mna::LaneCircuit& circuit, std::span<const double> start,
                       std::span<const double> end, double scale, std::vector<double>& out) {
  out.resize(circuit.structure.noise.size());
  const double* fixed = circuit.noise_constants.values().shared;
  for (std::size_t k = 0; k < out.size(); ++k) {
    const mna::NoiseColumn& column = circuit.structure.noise[k];
    double amplitude = fixed[k];
    if (column.slot != mna::no_slot)
      amplitude = mna::amplitude_over_step(column.strength, amplitude, start[column.slot],
                                           end[column.slot]);
    out[k] = scale * amplitude;
  }
}

}  // namespace hiss::solver
