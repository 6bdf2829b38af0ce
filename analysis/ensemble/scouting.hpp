// What comes before the blocks of an ensemble: the pilot, on a grid and steps that resolve the
// noise.
#pragma once

#include <functional>
#include <optional>

#include "analysis/ensemble/resolution.hpp"

namespace hiss::analysis {

class Scouting {
 public:
  /// It may change the problem's bandwidth and tolerance. `progress` gets the share of a pilot that
  /// is done.
  Scouting(Problem& problem, const Host& host, const std::function<void(double)>& progress,
           netlist::Diagnostics& diagnostics);

  [[nodiscard]] BlockSetup setup_for(std::int64_t block) const;
  /// Whether the pilot has run that block.
  [[nodiscard]] bool has_flown(std::int64_t block) const;
  /// Makes the check, unless that is done or cannot be.
  void check_once();

  PilotRun pilot;
  bool pilot_is_nominal = false;  ///< without noise, or because all its paths have failed
  std::optional<ResolutionCheck> check;

 private:
  [[nodiscard]] bool is_checkable() const;
  void fly_pilot(const std::function<void(double)>& progress);
  void refine_until_settled(const std::function<void(double)>& progress,
                            netlist::Diagnostics& diagnostics);

  Problem& problem_;
  const Host& host_;
  std::optional<noise::NoisePlan> noise_;
};

}  // namespace hiss::analysis
