#include "analysis/chaos/copies.hpp"

#include <iterator>

namespace hiss::analysis::chaos {

void append_copy(mna::Equations& whole, mna::Equations other, const Copies& copies, int copy) {
  using mna::Equations;
  const auto shift = [&](auto&... numbers) { ((numbers = copies.in_copy(numbers, copy)), ...); };
  const auto append = [&](auto list, auto renumber) {
    for (auto& item : other.*list) {
      renumber(item);
      (whole.*list).push_back(std::move(item));
    }
  };
  const auto earlier_noise = static_cast<int>(whole.noise.size());

  whole.unknowns.insert(whole.unknowns.end(), std::next(other.unknowns.begin()),
                        other.unknowns.end());
  append(&Equations::couplings, [&](mna::Coupling& term) { shift(term.row, term.column); });
  append(&Equations::drives, [&](mna::Drive& drive) { shift(drive.row, drive.held); });
  append(&Equations::devices, [&](mna::DeviceInstance& device) {
    for (int& terminal : device.terminals) shift(terminal);
    device.first_noise += earlier_noise;
  });
  append(&Equations::behaviours, [&](mna::Behaviour& behaviour) {
    shift(behaviour.row);
    for (mna::Pair& control : behaviour.controls) shift(control);
    behaviour.first_noise += earlier_noise;
  });
  append(&Equations::noise, [&](mna::NoiseSource& source) { shift(source.row); });
  append(&Equations::edges, [&](mna::Edge& edge) { shift(edge.nodes, edge.current); });
  append(&Equations::junctions, [&](mna::Junction& junction) { shift(junction.voltage); });
  append(&Equations::triggers,
         [&](mna::Trigger& trigger) { shift(trigger.control, trigger.state); });
  for (const auto list : {&Equations::pinned, &Equations::guesses, &Equations::uic_values})
    append(list, [&](mna::Preset& preset) { shift(preset.unknown); });
  append(&Equations::uic_charges, [&](mna::InitialCharge& charge) { shift(charge.nodes); });
}

}  // namespace hiss::analysis::chaos
