#include "mna/lanes/noise_columns.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace hiss::mna {

using Strength = NoiseSource::Strength;

void lay_out_noise(const Equations& equations, ParallelNoise parallel_noise, Structure& structure) {
  std::vector<int>& column_of = structure.column_of_source;
  column_of.assign(equations.noise.size(), -1);
  std::unordered_map<std::int64_t, int> between;
  const auto first_of = [&](int source) { return source - equations.noise[source].lead; };
  for (const bool white : {true, false}) {
    for (std::size_t k = 0; k < column_of.size(); ++k) {
      const NoiseSource& source = equations.noise[k];
      if (!source.active || source.is_white() != white) continue;
      column_of[k] = static_cast<int>(structure.noise.size());
      if (parallel_noise == ParallelNoise::merged && white &&
          (source.strength == Strength::constant || source.strength == Strength::density)) {
        const auto [low, high] = std::minmax(source.row.plus, source.row.minus);
        column_of[k] = between.emplace(std::int64_t{low} << 32 | high, column_of[k]).first->second;
      }
      if (column_of[k] == std::ssize(structure.noise)) {
        const bool shares_process =
            !structure.noise.empty() &&
            first_of(structure.noise.back().source) == first_of(static_cast<int>(k));
        if (!shares_process) structure.processes.push_back(source.process);
        structure.noise.push_back(
            {.row = {structure.row_of[source.row.plus], structure.row_of[source.row.minus]},
             .element = source.element,
             .source = static_cast<int>(k),
             .process = static_cast<int>(structure.processes.size()) - 1});
      }
      NoiseColumn& column = structure.noise[column_of[k]];
      if (source.strength != Strength::constant && column.slot == no_slot) {
        column.strength = source.strength;
        column.slot = structure.intensity_count++;
      }
    }
    if (white) structure.white_count = static_cast<int>(structure.noise.size());
  }
}

numeric::Coefficients constants_of_noise(const LaneCircuit& circuit) {
  const Structure& structure = circuit.structure;
  numeric::Coefficients constants(structure.noise.size(), circuit.varied);
  for (int lane = 0; lane < circuit.distinct_lanes(); ++lane) {
    for (std::size_t k = 0; k < structure.column_of_source.size(); ++k) {
      if (const int column = structure.column_of_source[k]; column >= 0)
        constants.at(column, lane) += circuit.equations(lane).noise[k].density;
    }
    for (std::size_t column = 0; column < structure.noise.size(); ++column) {
      double& value = constants.at(column, lane);
      if (structure.noise[column].strength == Strength::constant) value = std::sqrt(value);
    }
  }
  return constants;
}

}  // namespace hiss::mna
