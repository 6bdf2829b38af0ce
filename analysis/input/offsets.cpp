#include "analysis/input/offsets.hpp"

#include <stdexcept>

namespace hiss::analysis {
namespace {

const netlist::IndependentSource& input_source(const Problem& problem) {
  return std::get<netlist::IndependentSource>(
      problem.equations->element(problem.input_drive()->element).kind);
}

netlist::IndependentSource raised(netlist::IndependentSource source, double offset) {
  using enum netlist::Waveform::Shape;
  std::vector<double>& arguments = source.waveform.arguments;
  const auto raise = [&](std::size_t place) {
    arguments.resize(std::max(arguments.size(), place + 1));
    arguments[place] += offset;
  };
  source.dc = source.dc.value_or(0) + offset;
  const netlist::Waveform::Shape shape = source.waveform.shape;
  if (shape == pulse || shape == exponential || shape == sine || shape == sffm) raise(0);
  if (shape == pulse || shape == exponential) raise(1);
  if (shape == trrandom) {
    if (arguments.size() < 4) arguments.resize(3), arguments.push_back(1);
    raise(4);
  }
  for (std::size_t place = 1; shape == pwl && place < arguments.size(); place += 2) raise(place);
  return source;
}

}  // namespace

BlockSetup offset_setup(const Problem& problem, const Lanes& offsets) {
  const mna::Drive& own = *problem.input_drive();
  mna::LaneEquations lanes;
  for (const double offset : offsets.lane) {
    auto equations = std::make_shared<mna::Equations>(*problem.equations);
    mna::Waveform& waveform = equations->drives[&own - problem.equations->drives.data()].waveform;
    waveform = mna::Waveform(raised(input_source(problem), offset), problem.build.time_scale);
    for (const double share : {0.0, 0.382, 1.0}) {
      const double level = own.waveform.at(share * problem.timing.stop);
      if (std::abs(waveform.at(share * problem.timing.stop) - level - offset) >
          1e-3 * std::abs(offset) + 1e-13 * std::abs(level))
        throw std::invalid_argument(
            "the input's waveform has no level to move; name a DC source in series with it");
    }
    lanes.push_back(std::move(equations));
  }
  return {.circuit = std::make_shared<const mna::LaneCircuit>(problem.circuit->shared_structure,
                                                              std::move(lanes)),
          .start = solver::OwnStart{}};
}

std::vector<double> offset_ladder(const Problem& problem, int rungs) {
  const auto [least, largest] =
      input_unit(problem) == "V" ? std::pair{1e-8, 0.3} : std::pair{3e-14, 1e-3};
  std::vector<double> offsets(rungs);
  for (int k = 0; k < rungs; ++k) offsets[k] = least * std::pow(largest / least, k / (rungs - 1.0));
  return offsets;
}

std::string input_unit(const Problem& problem) {
  return input_source(problem).output == netlist::Output::voltage ? "V" : "A";
}

}  // namespace hiss::analysis
