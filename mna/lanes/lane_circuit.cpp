#include "mna/lanes/lane_circuit.hpp"

#include <map>

#include "mna/lanes/controls.hpp"
#include "mna/lanes/noise_columns.hpp"

namespace hiss::mna {

using numeric::lane_count;

LaneCircuit::LaneCircuit(std::shared_ptr<const Structure> layout, LaneEquations lane_equations)
    : shared_structure(std::move(layout)),
      structure(*shared_structure),
      lanes(std::move(lane_equations)),
      varied(lanes.size() > 1),
      conductance(operator_of(LinearTerms::conductance)),
      capacitance(operator_of(LinearTerms::capacitance)),
      at_dc(operator_of(LinearTerms::at_dc)),
      shunts(operator_of(LinearTerms::shunts)),
      lags(operator_of(LinearTerms::lags)),
      pins(operator_of(LinearTerms::pins)),
      guesses(operator_of(LinearTerms::guesses)),
      stand_ins(operator_of(LinearTerms::stand_ins)),
      currents(values_of_currents()),
      controls(
          controls_of(equations(), [this](int unknown) { return structure.is_free(unknown); })),
      differences(differences_of(equations())) {
  for (const Structure::DeviceGroup& group : structure.devices) devices.push_back(values_of(group));
  for (std::size_t k = 0; k < structure.behaviours.size(); ++k)
    behaviour_constants.push_back(constants_of_behaviour(k));
  noise_constants = constants_of_noise(*this);
}

LaneCircuit::LaneCircuit(const LaneEquations& lane_equations, std::span<const Pair> observed,
                         ParallelNoise parallel_noise)
    : LaneCircuit(
          std::make_shared<const Structure>(*lane_equations.front(), observed, parallel_noise),
          lane_equations) {}

LinearOperator LaneCircuit::operator_of(LinearTerms terms) const {
  const OperatorShape& shape = structure.shape(terms);
  numeric::Coefficients values(shape.pattern.entry_count(), varied);
  for (int lane = 0; lane < distinct_lanes(); ++lane) {
    structure.for_each_entry(terms, equations(lane), [&](int row, int column, double value) {
      values.at(shape.pattern.slot(row, column), lane) += value;
    });
  }
  return {shape, std::move(values)};
}

numeric::Coefficients LaneCircuit::values_of_currents() const {
  numeric::Coefficients values(structure.currents.terms.size(), varied);
  for (int lane = 0; lane < distinct_lanes(); ++lane) {
    std::vector<int> next = structure.currents.starts;
    structure.for_each_current(equations(lane), [&](int row, Pair, double value) {
      values.at(next[row]++, lane) = value;
    });
  }
  return values;
}

LaneCircuit::DeviceValues LaneCircuit::values_of(const Structure::DeviceGroup& group) const {
  std::vector<double> store;
  const auto store_as_packs = [&](int member) {
    const int offset = static_cast<int>(store.size());
    const int compiled_width = varied ? compiler::pack_width(numeric::active_set()) : 1;
    const int width = group.kernel ? compiled_width : kernels.pack_width;
    for (int first = 0; first < (varied ? lane_count : width); first += width) {
      for (std::size_t k = 0; k < equations().devices[member].constants.size(); ++k) {
        for (int lane = first; lane < first + width; ++lane)
          store.push_back(equations(lane).devices[member].constants[k]);
      }
    }
    return offset;
  };

  DeviceValues values;
  if (group.kernel) {
    values.code = group.kernel->code(numeric::active_set(),
                                     varied ? compiler::Form::varied : compiler::Form::plain);
  }
  std::map<std::vector<double>, int> offsets;  // equal devices share constants, and so the cache
  for (const int member : group.members) {
    const DeviceInstance& device = equations().devices[member];
    const auto [known, is_new] = offsets.try_emplace(device.constants);
    if (is_new || varied) known->second = store_as_packs(member);
    values.seats.push_back({known->second, device.starts_off});
  }
  values.constants.resize(store.size() / lane_count + 1);
  for (std::size_t k = 0; k < store.size(); ++k)
    values.constants[k / lane_count].lane[k % lane_count] = store[k];
  return values;
}

numeric::Coefficients LaneCircuit::constants_of_behaviour(std::size_t number) const {
  numeric::Coefficients values(equations().behaviours[number].program.constants.size(), varied);
  for (int lane = 0; lane < distinct_lanes(); ++lane) {
    const std::vector<double>& constants = equations(lane).behaviours[number].program.constants;
    for (std::size_t k = 0; k < constants.size(); ++k) values.at(k, lane) = constants[k];
  }
  return values;
}

}  // namespace hiss::mna
