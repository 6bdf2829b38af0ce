// Whether the noise grid is fine enough: the pilot's block again, on the same Brownian path at
// twice the spacing. If sigma moves, the grid is cutting off noise that the circuit would pass.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/block.hpp"

namespace hiss::solver {

struct BandwidthCheck {
  /// For each probe, the coarse grid's sigma over the fine one's, less 1; nothing for a probe
  /// without noise, or with white noise, which never settles.
  std::vector<std::optional<double>> shifts;
  std::vector<std::string> unsettled;  ///< the worst first
  double worst_shift = 0;
  double suggested_fmax = 0;
  Counters counters;
};

BandwidthCheck check_bandwidth(const Problem& problem, const PilotRun& pilot, BlockSetup setup,
                               const Host& host);

/// For a check with unsettled signals.
std::string warning_of(const BandwidthCheck& check, const Problem& problem);

}  // namespace hiss::solver
