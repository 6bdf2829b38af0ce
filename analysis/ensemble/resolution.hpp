// Whether sigma has settled: the pilot's block again, on the same Brownian path at twice the
// spacing. If sigma moves, the grid or the steps are too coarse. A third run, at a tighter
// tolerance, then tells which.
#pragma once

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {

struct ResolutionCheck {
  /// For each probe, the coarse grid's sigma over the fine one's, less 1; nothing for a probe
  /// without noise, or with white noise, which never settles.
  std::vector<std::optional<double>> shifts;
  std::vector<std::string> unsettled;  ///< the worst first
  double worst_shift = 0;
  /// The remedy, if some signal is unsettled. Just one of them is set.
  std::optional<double> fmax, reltol;
};

ResolutionCheck check_resolution(const Problem& problem, const PilotRun& pilot, BlockSetup setup,
                                 const Host& host);

void warn_if_unsettled(const ResolutionCheck& check, const Problem& problem,
                       netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
