// How each .measure changes with a small change of the signals along one path.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "netlist/measure.hpp"
#include "results/analyses/path_analysis.hpp"

namespace hiss::results {

/// The sum of weight dy(time) over the samples, and of the integrals of weight(t) dy(t) dt.
struct LinearPart {
  struct Sample {
    double time = 0;
    std::size_t signal = 0;
    double weight = 0;
    double delay = 0;  ///< if the signal's passage sets the time: how far a change moves it
  };
  struct Window {
    std::size_t signal = 0;
    Series time, weight;  ///< linear between the times
  };

  std::vector<Sample> samples;
  std::vector<Window> windows;
  std::string obstacle;  ///< why it has none, if so
};

/// One for each measure. The path holds `signals`.
std::vector<LinearPart> linear_parts(std::span<const netlist::Measure> measures,
                                     std::span<const netlist::Signal> signals,
                                     const PathView& path);

}  // namespace hiss::results
