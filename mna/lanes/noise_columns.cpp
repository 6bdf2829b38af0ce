#include "mna/lanes/noise_columns.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace hiss::mna {
namespace {

using Strength = NoiseSource::Strength;

void sum_constant_densities(const std::vector<int>& column_of, LaneCircuit& circuit) {
  circuit.noise_constants = numeric::Coefficients(circuit.noise.size(), circuit.varied);
  for (int lane = 0; lane < circuit.distinct_lanes(); ++lane) {
    for (std::size_t k = 0; k < column_of.size(); ++k) {
      if (column_of[k] >= 0)
        circuit.noise_constants.at(column_of[k], lane) += circuit.equations(lane).noise[k].density;
    }
    for (std::size_t column = 0; column < circuit.noise.size(); ++column) {
      double& value = circuit.noise_constants.at(column, lane);
      if (circuit.noise[column].strength == Strength::constant) value = std::sqrt(value);
    }
  }
}

}  // namespace

std::vector<int> lay_out_noise(LaneCircuit& circuit, bool merges) {
  const Equations& equations = circuit.equations();
  std::vector<int> column_of(equations.noise.size(), -1);
  std::unordered_map<std::int64_t, int> between;
  for (const bool white : {true, false}) {
    for (std::size_t k = 0; k < column_of.size(); ++k) {
      const NoiseSource& source = equations.noise[k];
      if (!source.active || source.is_white() != white) continue;
      column_of[k] = static_cast<int>(circuit.noise.size());
      if (merges && white && source.strength != Strength::amplitude) {
        const auto [low, high] = std::minmax(source.row.plus, source.row.minus);
        column_of[k] = between.emplace(std::int64_t{low} << 32 | high, column_of[k]).first->second;
      }
      if (column_of[k] == std::ssize(circuit.noise)) {
        circuit.noise.push_back(
            {{circuit.row_of[source.row.plus], circuit.row_of[source.row.minus]}, source.element});
        circuit.processes.push_back(source.process);
      }
      NoiseColumn& column = circuit.noise[column_of[k]];
      if (source.strength != Strength::constant && column.slot < 0) {
        column.strength = source.strength;
        column.slot = circuit.intensity_count++;
      }
    }
    if (white) circuit.white_count = static_cast<int>(circuit.noise.size());
  }
  sum_constant_densities(column_of, circuit);
  std::vector<int> slots(column_of.size());
  std::ranges::transform(column_of, slots.begin(),
                         [&](int column) { return column < 0 ? -1 : circuit.noise[column].slot; });
  return slots;
}

}  // namespace hiss::mna
