// The step sequence that all paths share, and the times that it must land on.
#pragma once

#include <cstdint>
#include <vector>

#include "mna/lanes/lane_circuit.hpp"
#include "noise/grid.hpp"

namespace hiss::solver {

/// The time axis of a run. All values are in seconds.
struct Timing {
  double stop = 0;
  double first_stored = 0;
  double noise_start = 0;
  double spacing = 0;  ///< of the noise grid
  double longest_step = 0;
  double fixed_step = 0;            ///< 0 for adaptive steps
  noise::ExtraPoints extra_points;  ///< of the noise grid

  /// A step that fails at this length has failed for good.
  [[nodiscard]] double shortest_step() const { return std::max(1e-8 * longest_step, 1e-13 * stop); }
  /// An edge that no charge takes part in is resolved to this.
  [[nodiscard]] double edge_step() const { return longest_step / 512; }
  /// Times that are closer than this are one.
  [[nodiscard]] double resolution() const { return 10 * shortest_step(); }
  [[nodiscard]] bool is_stored(double time) const { return time >= first_stored - resolution(); }
};

struct Step {
  double end = 0;
  bool restart = false;   ///< it follows a corner or an edge
  bool is_edge = false;   ///< it holds a change too sudden to resolve, so its error does not count
  bool is_retry = false;  ///< the pilot has rejected a longer one
};

using Schedule = std::vector<Step>;

/// Multiples of the fixed step, and the stop time.
Schedule fixed_schedule(const Timing& timing);

/// Grid points, the corners of the sources, and the named times, in order.
class Landings {
 public:
  Landings(const mna::LaneCircuit& circuit, const Timing& timing);

  struct Landing {
    double time = 0;
    bool is_corner = false;
  };

  /// The first corner after `time` if it lies well before `end`, else `end`.
  double corner_before(double time, double end);

  /// The first one later than `time`, which must not fall from call to call.
  Landing after(double time);

 private:
  struct Corner {
    double time = 0;
    const mna::Waveform* waveform = nullptr;
    bool operator<(const Corner& other) const { return time > other.time; }
  };

  Timing timing_;
  double resolution_;            ///< closer times are one
  std::vector<Corner> corners_;  ///< a heap: the next of each source
};

}  // namespace hiss::solver
