// What all blocks of a run have in common: the circuit, its start, the time axis and the signals to
// record.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "solver/stepping/integrator.hpp"

namespace hiss::solver {

struct Probe {
  std::string name;
  netlist::Signal signal;
  mna::Pair unknowns;
  bool is_direct = false;  ///< it carries white noise

  [[nodiscard]] std::string unit() const { return signal.is_current() ? "A" : "V"; }
};

struct Transient {
  std::shared_ptr<const mna::LaneCircuit> circuit;  ///< at nominal parameters
  Point start;                                      ///< of that circuit
  bool uses_initial_conditions = false;
  bool parameters_vary = false;  ///< from lane to lane

  Method method = Method::bdf2;
  Timing timing;
  Tolerances tolerances;
  double noise_scale = 1;

  std::vector<Probe> probes;    ///< stored in the result
  std::vector<Probe> analysed;  ///< read by measurements, jitter and spectra
  double most_cells = 1e18;     ///< rows times probes; past it, the rows are thinned
  /// Whether a step of the schedule is stored, beside the first and the last; null for all.
  std::function<bool(double time, double last_row)> wants_row;
  bool is_timed = false;  ///< see Counters
};

}  // namespace hiss::solver
